"""Tests between two models of the same outcomes, neither of which contains the other."""

import numpy as np
from scipy.special import bdtr, ndtr

from p2prisk.checks import FloatArray, InputError
from p2prisk.metrics.delong import TestResult
from p2prisk.models.bivgev.estimates import Estimates


def vuong_test(first: Estimates, second: Estimates) -> TestResult:
    """Vuong's (1989) two-sided test. A positive normal statistic favours the first model."""
    gains = _gains(first, second)
    if not gains.any():
        return TestResult(0.0, 1.0)
    with np.errstate(divide="ignore"):
        statistic = float(np.sqrt(len(gains)) * gains.mean() / gains.std(ddof=1))
    return TestResult(statistic, float(2 * ndtr(-abs(statistic))))


def clarke_test(first: Estimates, second: Estimates) -> TestResult:
    """Clarke's (2007) two-sided sign test. The statistic counts the rows that favour the first.

    Tied rows are left out. The test is about the median gain, which for a rare outcome is decided
    by the rows without it, so it can favour the model with the lower likelihood.
    """
    gains = _gains(first, second)
    wins, losses = int((gains > 0).sum()), int((gains < 0).sum())
    return TestResult(wins, min(1.0, 2 * float(bdtr(min(wins, losses), wins + losses, 0.5))))


def _gains(first: Estimates, second: Estimates) -> FloatArray:
    """Each row's difference in log-likelihood, with Schwarz's charge for extra parameters."""
    if not np.array_equal(first.outcomes, second.outcomes, equal_nan=True):
        raise InputError("The two models must be fitted to the same outcomes, in the same order.")
    if not (first.converged and second.converged):
        raise InputError("A fit that has not converged cannot be compared with another.")
    charge = (first.n_params - second.n_params) * np.log(first.nobs) / (2 * first.nobs)
    gains = first.llf_obs - second.llf_obs - charge
    # Two copulas that both end at independence differ by rounding alone.
    return np.where(np.abs(gains) > 1e-10, gains, 0)
