"""ROC and precision-recall curves."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from p2prisk.metrics import auc, aupr, precision_recall_points, roc_points
from p2prisk.reporting.style import GREY, LINE_STYLES

Predictions = Mapping[str, tuple[Any, Any]]


def draw_roc(axes: Axes, predictions: Predictions, weights: Any = None) -> None:
    """One ROC curve per entry of `predictions`, which maps a label to (outcomes, scores)."""
    axes.plot([0, 1], [0, 1], color=GREY, linewidth=0.8)
    for (label, (y, score)), style in zip(predictions.items(), cycle(LINE_STYLES)):
        points, area = roc_points(y, score, weights=weights), auc(y, score, weights=weights)
        axes.plot(*points, style, label=f"{label} (AUC {area:.3f})")
    axes.set(xlabel="False positive rate", ylabel="True positive rate", xlim=(0, 1), ylim=(0, 1.01))
    axes.legend(loc="lower right")


def draw_precision_recall(axes: Axes, predictions: Predictions) -> None:
    """One curve per entry of `predictions`, above a line at the first one's default rate."""
    axes.axhline(float(np.mean(next(iter(predictions.values()))[0])), color=GREY, linewidth=0.8)
    for (label, (y, score)), style in zip(predictions.items(), cycle(LINE_STYLES)):
        points = precision_recall_points(y, score)
        axes.plot(*points, style, drawstyle="steps", label=f"{label} (AUPR {aupr(y, score):.3f})")
    axes.set(xlabel="Recall", ylabel="Precision", xlim=(0, 1), ylim=(0, None))
    axes.legend(loc="upper right")
