"""Whether a model of sample selection is identified by more than the shapes that it assumes."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import orth

from p2prisk.checks import FloatArray
from p2prisk.models.bivgev.likelihood import BivariateLikelihood
from p2prisk.models.bivgev.optimiser import Maximum

# Rules of thumb: the usual one for instruments, most of the information, and Kendall's τ to ±0.25.
LEAST_F, LEAST_SHARE, GREATEST_ERROR = 10.0, 0.5, 0.125
# Above the rounding of a column that was stored in single precision.
_ROUNDING = 1e-6


class IdentificationWarning(UserWarning):
    """A selection model has no exclusion restriction, or too weak a one."""


@dataclass(frozen=True)
class Exclusion:
    """The `regressors` of acceptance that the outcome's equation leaves out, and their strength.

    `f_statistic` is their Wald statistic per degree of freedom. `information_share` is the part
    of the expected information on the copula's parameter that would be lost without their effect.
    `kendall_error` is the standard error that this information gives Kendall's τ.
    """

    regressors: tuple[str, ...] = ()
    f_statistic: float = np.nan
    information_share: float = 0.0
    kendall_error: float = np.nan

    @property
    def strong(self) -> bool:
        return (
            self.f_statistic >= LEAST_F
            and self.information_share >= LEAST_SHARE
            and self.kendall_error <= GREATEST_ERROR
        )

    @property
    def warning(self) -> str:
        """What the user of this fit must be told; empty if all is well."""
        if self.strong:
            return ""
        cause = "there is no exclusion restriction, since X1 holds nothing that X2 does not"
        if self.regressors:
            cause = (
                f"the exclusion restriction ({', '.join(self.regressors)}) is too weak. Its F is "
                f"{self.f_statistic:.1f} (at least {LEAST_F:g} is needed), it gives "
                f"{self.information_share:.0%} of the information on the dependence (at least "
                f"{LEAST_SHARE:.0%}), and Kendall's tau has an error of {self.kendall_error:.3f} "
                f"(at most {GREATEST_ERROR:g})"
            )
        return (
            f"The selection model is not identified: {cause}. The correction rests on the assumed "
            "margins and copula. Add to X1 a regressor that moves acceptance but not the outcome."
        )


def exclusion_of(likelihood: BivariateLikelihood, maximum: Maximum) -> Exclusion:
    """Measure what the first equation's regressors add to those of the second."""
    first, second = likelihood.equations
    left_over = np.linalg.norm(_beyond(first.regressors, second.regressors), axis=0)
    excluded = np.zeros(len(first.names), dtype=bool)
    excluded[: first.width] = left_over > _ROUNDING
    for spline in first.splines:
        excluded[spline.positions] = excluded[spline.column]
    if not excluded.any():
        return Exclusion()

    # The part of the first index that X2 cannot reproduce is directions @ contrasts @ params.
    block, point, columns = likelihood.blocks[0], maximum.point, first.matrix[:, excluded]
    own = _beyond(columns, second.matrix)
    effect = own * np.linalg.norm(columns, axis=0) @ first.to_params[excluded]
    directions = orth(own, rcond=_ROUNDING)
    contrasts = directions.T @ effect
    estimate = contrasts @ point.params[block]
    covariance = contrasts @ maximum.covariance[block, block] @ contrasts.T
    f_statistic = np.nan
    if np.isfinite(covariance).all():
        shrunk = (likelihood.penalty * maximum.covariance.diagonal())[block][excluded].sum()
        freedom = max(len(estimate) - shrunk, 1)
        f_statistic = estimate @ np.linalg.lstsq(covariance, estimate)[0] / freedom

    indices = [point.indices[0] - directions @ estimate, *point.indices[1:]]
    without = point._replace(indices=indices, rows=likelihood.rows(indices))
    full, left = (_on_copula(likelihood.expected_information(each)) for each in (point, without))
    share, error = 0.0, np.inf
    if full > 0:
        share = float(np.clip(1 - left / full, 0, 1))
        error = _kendall_slope(likelihood, point.params[-1]) / full**0.5
    names = tuple(first.names[j] for j in np.flatnonzero(excluded[: first.width]))
    return Exclusion(names, float(f_statistic), share, error)


def _kendall_slope(likelihood: BivariateLikelihood, working: float) -> float:
    """The slope of Kendall's τ in the copula's working parameter."""
    copula = likelihood.copula
    ends = np.clip([working - 1e-4, working + 1e-4], likelihood.lower[-1], likelihood.upper[-1])
    low, high = (copula.kendall_tau(copula.from_working(end)[0]) for end in ends)
    return float(abs(high - low) / np.ptp(ends))


def _beyond(columns: FloatArray, others: FloatArray) -> FloatArray:
    """What is left of each column, scaled to length 1, after regressing it on 1 and the others."""
    others = np.column_stack([np.ones(len(others)), others])
    span = orth(others / np.linalg.norm(others, axis=0))
    unit = columns / np.linalg.norm(columns, axis=0)
    return np.asarray(unit - span @ (span.T @ unit))


def _on_copula(information: FloatArray) -> float:
    """The information on the last parameter when all others are estimated too."""
    cross = information[-1, :-1]
    return float(information[-1, -1] - cross @ np.linalg.lstsq(information[:-1, :-1], cross)[0])
