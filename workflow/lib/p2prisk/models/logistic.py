"""The two sums over rows that take most of the time of any logit's fit."""

import numpy as np

from p2prisk.checks import FloatArray

_CACHED_CELLS = 100_000
# One logarithm serves so many factors. Their product overflows only if one exceeds 1e19.
_FACTORS = 16


def weighted_products(design: FloatArray, weights: FloatArray) -> FloatArray:
    """D diag(w) D′, for a design D with one row per regressor. It works on what fits the cache."""
    total, roots = np.zeros((len(design), len(design))), np.sqrt(weights)
    size = max(_CACHED_CELLS // len(design), 1_000)
    for start in range(0, len(roots), size):
        block = design[:, start : start + size] * roots[start : start + size]
        total += block @ block.T
    return total


def summed_loss(odds: FloatArray) -> float:
    """Σ log(1 + odds): minus the log-likelihood, given the odds against what happened."""
    whole = len(odds) - len(odds) % _FACTORS
    with np.errstate(over="ignore"):
        products = (1 + odds[:whole]).reshape(_FACTORS, -1).prod(axis=0)
    total = float(np.log(products).sum() + np.log1p(odds[whole:]).sum())
    # Near separation, adding 1 would round away the little that is left.
    return total if 0.05 * len(odds) < total < np.inf else float(np.log1p(odds).sum())


def loss_at(margins: FloatArray, weights: FloatArray | float = 1.0) -> float:
    """The same with weights, given the log-odds in favour of what happened."""
    if np.ptp(weights) == 0 and margins.min() > -700:
        return float(np.ravel(weights)[0]) * summed_loss(np.exp(-margins))
    curved, straight = np.log1p(np.exp(-np.abs(margins))), np.minimum(margins, 0)
    return float((weights * curved).sum() - (weights * straight).sum())
