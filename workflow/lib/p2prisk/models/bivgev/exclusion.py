"""Whether a model of sample selection is identified by more than the shapes that it assumes."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import orth

from p2prisk.checks import FloatArray
from p2prisk.models.bivgev.likelihood import Likelihood
from p2prisk.models.bivgev.optimiser import Maximum

# The first is the usual rule of thumb for weak instruments.
LEAST_F, LEAST_SHARE = 10.0, 0.5


@dataclass(frozen=True)
class Exclusion:
    """The `regressors` of acceptance that the outcome's equation leaves out, and their strength.

    `f_statistic` is their Wald statistic per degree of freedom. `information_share` is the part
    of the expected information on the copula's parameter that would be lost without their effect.
    """

    regressors: tuple[str, ...] = ()
    f_statistic: float = np.nan
    information_share: float = 0.0

    @property
    def strong(self) -> bool:
        return self.f_statistic >= LEAST_F and self.information_share >= LEAST_SHARE

    @property
    def warning(self) -> str:
        """What the user of this fit must be told; empty if all is well."""
        if self.strong:
            return ""
        cause = "there is no exclusion restriction, since X1 holds nothing that X2 does not"
        if self.regressors:
            cause = (
                f"the exclusion restriction ({', '.join(self.regressors)}) is weak, with F = "
                f"{self.f_statistic:.1f} and {self.information_share:.0%} of the information on "
                f"the dependence, where {LEAST_F:g} and {LEAST_SHARE:.0%} are needed"
            )
        return (
            f"The selection model is not identified: {cause}. The correction rests on the assumed "
            "margins and copula. Add to X1 a regressor that moves acceptance but not the outcome."
        )


def exclusion_of(likelihood: Likelihood, maximum: Maximum) -> Exclusion:
    """Measure what the first equation's regressors add to those of the second."""
    first, second = likelihood.equations
    rows, point = len(first.outcome), maximum.point
    shared = orth(np.vstack([np.ones(rows), second.basis]).T)
    own = first.matrix - shared @ (shared.T @ first.matrix)
    lengths = np.linalg.norm(first.matrix, axis=0)
    excluded = np.linalg.norm(own, axis=0) > 1e-7 * lengths
    for spline in first.splines:
        excluded[spline.positions] = excluded[spline.column]
    if not excluded.any():
        return Exclusion()

    # The part of the first index that X2 cannot reproduce is directions @ contrasts @ params.
    block = likelihood.blocks[0]
    effect = own[:, excluded] @ first.to_params[excluded]
    directions = orth(own[:, excluded] / lengths[excluded], rcond=1e-7)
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
    share = float(np.clip(1 - left / full, 0, 1)) if full > 0 else 0.0
    names = tuple(first.names[j] for j in np.flatnonzero(excluded[: first.width]))
    return Exclusion(names, float(f_statistic), share)


def _on_copula(information: FloatArray) -> float:
    """The information on the last parameter when all others are estimated too."""
    cross = information[-1, :-1]
    return float(information[-1, -1] - cross @ np.linalg.lstsq(information[:-1, :-1], cross)[0])
