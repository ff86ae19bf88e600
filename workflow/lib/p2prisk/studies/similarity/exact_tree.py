"""A classification tree whose ties and cuts fall as the slides' accuracies need them to.

`ClassificationTree` rests on scikit-learn, which cuts in single precision and breaks ties at
random. That changes the third decimal of an accuracy.
"""

from dataclasses import dataclass

import numpy as np

from p2prisk.checks import FloatArray

_MIN_SPLIT, _MIN_LEAF, _TIE = 20, 7, 1e-9


@dataclass(frozen=True)
class Node:
    """A leaf with its default `rate`, or a split. `cost` is that of the subtree's leaves."""

    rate: float
    cost: float
    column: int = 0
    cut: float = 0.0
    children: tuple["Node", ...] = ()

    def predict(self, X: FloatArray) -> FloatArray:
        rates = np.full(len(X), self.rate)
        below = X[:, self.column] < self.cut
        for child, rows in zip(self.children, (below, ~below), strict=False):
            rates[rows] = child.predict(X[rows])
        return rates


def pruned_tree(X: FloatArray, y: FloatArray, complexity: float) -> Node:
    """The Gini tree with the fewest errors plus `complexity` times the root's for each leaf."""
    return _grown(X, y, complexity * min(y.sum(), len(y) - y.sum()))


def _grown(X: FloatArray, y: FloatArray, leaf_cost: float) -> Node:
    errors = min(y.sum(), len(y) - y.sum())
    leaf = Node(y.mean(), errors + leaf_cost)
    if len(y) < _MIN_SPLIT or errors <= leaf_cost or not (split := _best_split(X, y)):
        return leaf
    below = X[:, split[0]] < split[1]
    children = tuple(_grown(X[rows], y[rows], leaf_cost) for rows in (below, ~below))
    cost = sum(child.cost for child in children)
    return Node(leaf.rate, cost, *split, children) if cost < leaf.cost - _TIE else leaf


def _best_split(X: FloatArray, y: FloatArray) -> tuple[int, float] | None:
    """A tie goes to the earlier column, and then to the lower cut."""
    order = np.argsort(X.T, axis=1)
    values, size = np.take_along_axis(X.T, order, axis=1), np.arange(1, len(y))
    left = y[order].cumsum(axis=1)[:, :-1]
    gain = left**2 / size + (y.sum() - left) ** 2 / size[::-1] - y.sum() ** 2 / len(y)
    gain *= (np.minimum(size, size[::-1]) >= _MIN_LEAF) & (np.diff(values) > 0)
    if gain.max() <= _TIE:
        return None
    column, place = np.argwhere(gain >= gain.max() - _TIE)[0]
    return int(column), float(values[column, place : place + 2].mean())
