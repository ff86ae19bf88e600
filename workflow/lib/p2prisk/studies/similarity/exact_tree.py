"""A classification tree whose ties and cuts fall as the slides' accuracies need them to.

`ClassificationTree` rests on scikit-learn, which cuts in single precision and breaks ties at
random. That changes the third decimal of an accuracy.
"""

from dataclasses import dataclass

import numpy as np

from p2prisk.checks import FloatArray, IntArray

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
    columns = np.ascontiguousarray(X.T)
    return _grown(columns, y, columns.argsort(axis=1), complexity * min(y.sum(), len(y) - y.sum()))


def _grown(columns: FloatArray, flags: FloatArray, order: IntArray, leaf_cost: float) -> Node:
    """`order` has the node's rows, sorted by each of the `columns`."""
    y = flags[order[0]]
    errors = min(y.sum(), len(y) - y.sum())
    leaf = Node(y.mean(), errors + leaf_cost)
    if len(y) < _MIN_SPLIT or errors <= leaf_cost:
        return leaf
    if not (split := _best_split(np.take_along_axis(columns, order, axis=1), flags[order])):
        return leaf
    below = (columns[split[0]] < split[1])[order]
    sides = (order[side].reshape(len(order), -1) for side in (below, ~below))
    children = tuple(_grown(columns, flags, side, leaf_cost) for side in sides)
    cost = sum(child.cost for child in children)
    return Node(leaf.rate, cost, *split, children) if cost < leaf.cost - _TIE else leaf


def _best_split(values: FloatArray, flags: FloatArray) -> tuple[int, float] | None:
    """A tie goes to the earlier column, and then to the lower cut."""
    y = flags[0]
    left, size = flags.cumsum(axis=1)[:, :-1], np.arange(1.0, len(y))
    gain = left**2 / size + (y.sum() - left) ** 2 / size[::-1] - y.sum() ** 2 / len(y)
    gain *= (np.minimum(size, size[::-1]) >= _MIN_LEAF) & (np.diff(values) > 0)
    if gain.max() <= _TIE:
        return None
    column, place = np.argwhere(gain >= gain.max() - _TIE)[0]
    return int(column), float(values[column, place : place + 2].mean())
