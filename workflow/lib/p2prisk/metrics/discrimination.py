"""How well scores separate defaults (y = 1) from non-defaults. Higher scores mean more risk.

With sampling `weights`, a row counts as that many loans.
"""

from typing import Any

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.special import betainc

from p2prisk.checks import FloatArray, InputError, as_outcome, as_vector, as_weights


def auc(y: Any, score: Any, *, weights: Any = None) -> float:
    """Area under the ROC curve; ties count a half, and a value below 0.5 is not flipped."""
    false_positive, true_positive = roc_points(y, score, weights=weights)
    return float(np.trapezoid(true_positive, false_positive))


def gini(y: Any, score: Any, *, weights: Any = None) -> float:
    """The accuracy ratio, 2 AUC − 1."""
    return 2 * auc(y, score, weights=weights) - 1


def ks_statistic(y: Any, score: Any, *, weights: Any = None) -> float:
    """The largest gap between the two classes' distribution functions of the score."""
    false_positive, true_positive = roc_points(y, score, weights=weights)
    return float(np.abs(true_positive - false_positive).max())


def aupr(y: Any, score: Any, *, weights: Any = None) -> float:
    """Area under the precision-recall curve, as average precision (no interpolation)."""
    recall, precision = precision_recall_points(y, score, weights=weights)
    return float(np.diff(recall, prepend=0) @ precision)


def accuracy(y: Any, probability: Any, threshold: float = 0.5) -> float:
    """The share of rows classed correctly when a probability above the threshold means default."""
    flags = as_outcome(y)
    return float(np.mean((as_vector(probability, "probability", len(flags)) > threshold) == flags))


def mse_plus(y: Any, probability: Any) -> float:
    """Mean squared error over the defaults alone. Inflating every probability lowers it."""
    flags = as_outcome(y)
    return float(np.mean((1 - as_vector(probability, "probability", len(flags))[flags == 1]) ** 2))


def h_measure(
    y: Any, score: Any, severity_ratio: float | None = 0.01, *, weights: Any = None
) -> float:
    """Hand's (2009) H-measure: the share of a trivial classifier's expected loss that is saved.

    A false alarm costs c and a missed default 1 − c, with c ~ Beta(2, 1 + 1/severity_ratio),
    whose mode has c / (1 − c) = severity_ratio. `None` takes defaults over non-defaults.
    """
    goods, bads = _counts_by_score(y, score, weights)
    if severity_ratio is None:
        severity_ratio = bads.sum() / goods.sum()
    if not 0 < severity_ratio < np.inf:
        raise InputError(f"severity_ratio must be positive, but is {severity_ratio}.")
    a, b = 2, 1 + 1 / severity_ratio

    def loss(rate: FloatArray, goods: FloatArray, bads: FloatArray) -> float:
        # A group is best refused when c is below its default rate, and accepted otherwise.
        refused = a * goods @ betainc(a + 1, b, rate)
        accepted = b * bads @ betainc(b + 1, a, 1 - rate)
        return float(refused + accepted)

    # The faces of the ROC curve's convex hull are the blocks of an isotonic regression.
    hull = isotonic_regression(bads / (goods + bads), weights=goods + bads, increasing=False)
    goods, bads = (np.add.reduceat(counts, hull.blocks[:-1]) for counts in (goods, bads))
    all_goods, all_bads = goods.sum(keepdims=True), bads.sum(keepdims=True)
    trivial = loss(all_bads / (all_goods + all_bads), all_goods, all_bads)
    return 1 - loss(bads / (goods + bads), goods, bads) / trivial


def roc_points(y: Any, score: Any, *, weights: Any = None) -> tuple[FloatArray, FloatArray]:
    """False and true positive rates at every threshold, from (0, 0) to (1, 1)."""
    goods, bads = (
        np.cumulative_sum(c, include_initial=True) for c in _counts_by_score(y, score, weights)
    )
    return goods / goods[-1], bads / bads[-1]


def precision_recall_points(
    y: Any, score: Any, *, weights: Any = None
) -> tuple[FloatArray, FloatArray]:
    """Recall and precision at every threshold, from the highest score down."""
    goods, bads = (np.cumsum(counts) for counts in _counts_by_score(y, score, weights))
    return bads / bads[-1], bads / (goods + bads)


def _counts_by_score(y: Any, score: Any, weights: Any) -> tuple[FloatArray, FloatArray]:
    """Non-defaults and defaults at each distinct score, highest first."""
    flags = as_outcome(y)
    weights = as_weights(weights, len(flags))
    group = np.unique(-as_vector(score, "score", len(flags)), return_inverse=True)[1]
    goods, bads = (np.bincount(group, weights * each).astype(float) for each in (1 - flags, flags))
    return goods, bads
