"""Draw samples from a known bivariate GEV, fit it to each, and see how close the estimates come."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from p2prisk.datasets.simulated_outcomes import draw_outcomes
from p2prisk.models.bivgev.model import BivariateGEV

SCENARIO = ["copula", "kendall_tau", "size"]
PARAMETERS = ("intercept_1", "slope_1", "intercept_2", "slope_2", "kendall_tau")
_OF_SAMPLE = ["replication", "converged", "at_bound", "ones_1", "ones_2"]
_OF_PARAMETER = ["parameter", "truth", "estimate", "covered"]


@dataclass(frozen=True)
class Experiment:
    """Two equations, each with an intercept and one normal regressor of its own."""

    seed: int
    tau: float
    intercepts: Sequence[float]
    slopes: Sequence[float]
    regressor_mean: float
    regressor_sd: float

    def run(
        self,
        copulas: Iterable[str],
        kendall_taus: Iterable[float],
        sizes: Iterable[int],
        replications: Iterable[int],
    ) -> pd.DataFrame:
        """One row per scenario, replication and parameter.

        Each sample has a random stream of its own, so it is the same in whichever batch it falls.
        """
        samples = product(copulas, kendall_taus, sizes, replications)
        rows = [(*sample, *row) for sample in samples for row in self._replicate(*sample)]
        return pd.DataFrame(rows, columns=[*SCENARIO, *_OF_SAMPLE, *_OF_PARAMETER])

    def draw(
        self, copula: str, kendall_tau: float, size: int, rng: np.random.Generator
    ) -> tuple[Any, Any, Any, Any]:
        """The two outcomes and the two designs."""
        regressors = rng.normal(self.regressor_mean, self.regressor_sd, (2, size))
        X1, X2 = (np.column_stack([np.ones(size), column]) for column in regressors)
        first, second = zip(self.intercepts, self.slopes, strict=True)
        y1, y2 = draw_outcomes([X1 @ first, X2 @ second], [self.tau] * 2, copula, kendall_tau, rng)
        return y1, y2, X1, X2

    def _replicate(self, copula: str, kendall_tau: float, size: int, number: int) -> list[Any]:
        stream = [self.seed, number, size, round(1e6 * (1 + kendall_tau)), *copula.encode()]
        y1, y2, X1, X2 = self.draw(copula, kendall_tau, size, np.random.default_rng(stream))
        truth = np.append(np.column_stack([self.intercepts, self.slopes]), kendall_tau)
        values, converged, at_bound = np.full((len(truth), 3), np.nan), False, False
        if np.ptp(y1) and np.ptp(y2):
            fit = BivariateGEV(y1, y2, X1, X2, copula, self.tau).fit(warn=False)
            converged, at_bound = fit.converged, fit.at_bound
        if converged:
            values[:-1] = np.column_stack([fit.params, fit.conf_int()])
            values[-1] = fit.kendall_tau, *fit.kendall_tau_interval()
        covered = (values[:, 1] <= truth) & (truth <= values[:, 2])
        rows = zip(PARAMETERS, truth, values[:, 0], covered, strict=True)
        return [(converged, at_bound, y1.mean(), y2.mean(), *row) for row in rows]


def fit_counts(draws: pd.DataFrame) -> pd.DataFrame:
    """Per scenario: the samples, the fits that failed, the others that ended at a bound, and each
    outcome's share of ones."""
    fits = draws[draws["parameter"] == PARAMETERS[0]]
    flags = fits.assign(
        replications=1, failed=~fits["converged"], at_bound=fits["converged"] & fits["at_bound"]
    )
    scenarios = flags.groupby(SCENARIO)
    counts = scenarios[["replications", "failed", "at_bound"]].sum()
    return counts.join(scenarios[["ones_1", "ones_2"]].mean())


def accuracy_of_estimates(draws: pd.DataFrame) -> pd.DataFrame:
    """Bias, RMSE and the coverage of 95% intervals, over the fits that converged.

    At a bound or with an empty cell, Kendall's τ has no interval, and that counts as a miss.
    """
    error = draws["estimate"] - draws["truth"]
    covered = draws["covered"].astype(float).where(draws["converged"])
    table = (
        draws.assign(error=error, squared=error**2, covered=covered)
        .groupby([*SCENARIO, "parameter"])
        .agg(
            truth=("truth", "first"),
            fits=("converged", "sum"),
            bias=("error", "mean"),
            rmse=("squared", "mean"),
            coverage=("covered", "mean"),
        )
    )
    return table.assign(rmse=np.sqrt(table["rmse"]))
