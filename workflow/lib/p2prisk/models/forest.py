"""Trees as plain arrays: their predictions, and their Shapley values.

A node has a `feature` (-1 in a leaf) and a `number`: its threshold or, in a leaf, its value. A row
goes to the first of the node's `children` if it does not exceed the threshold, and with a gap to
the child `gap_child`. A node that splits categories names in `subset` (else -1) the row of
`subsets` which flags the codes that go to the first child; other codes and gaps go to the second.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import beta

from p2prisk.checks import BoolArray, FloatArray, IntArray
from p2prisk.runtime.compiled import compiled


class Forest(NamedTuple):
    """Trees whose leaves add up. Children come after their parents."""

    roots: IntArray
    feature: IntArray
    number: FloatArray
    children: IntArray
    gap_child: IntArray
    subset: IntArray
    subsets: BoolArray

    def sum_of_leaves(self, X: FloatArray) -> FloatArray:
        """For each row, the sum of the leaves that it reaches."""
        self.require_sound(X.shape[1])
        return _descend(np.ascontiguousarray(X), self)

    def shapley(self, X: FloatArray, reference: FloatArray, group: IntArray) -> FloatArray:
        """Each group of columns' share in how a row's sum differs from the reference row's.

        These are the exact Shapley values of the game in which absent groups take the reference's
        values (Lundberg et al. 2020). `group` gives each column's row in the result.
        """
        self.require_sound(X.shape[1])
        sizes = np.arange(group.max() + 2)
        # The chance that one of a groups comes last among them, and before all of b others.
        chance = beta(np.maximum(sizes, 1)[:, None], sizes + 1)
        return _shapley(np.ascontiguousarray(X), reference, group, chance, self).T

    def scaled(self, factor: float) -> "Forest":
        """The trees, with every leaf multiplied."""
        return self._replace(number=np.where(self.feature < 0, factor * self.number, self.number))

    def require_sound(self, columns: int) -> None:
        """The compiled loops check no index, and these arrays may have come from a file."""
        nodes, splits = len(self.feature), np.flatnonzero(self.feature >= 0)
        by_node = self.number, self.children, self.gap_child, self.subset
        if not (
            all(len(each) == nodes for each in by_node)
            and self.children.shape[1:] == (2,)
            and self.feature.max() < columns
            and (reached := np.append(self.roots, self.children[splits])).min() >= 0
            and reached.max() < nodes
            and (self.children[splits] > splits[:, None]).all()
            and 0 <= self.gap_child.min() <= self.gap_child.max() <= 1
            and self.subset.max() < len(self.subsets)
        ):
            raise ValueError("The arrays of this model do not describe trees. Fit it again.")


def joined(forests: list[Forest]) -> Forest:
    """The trees of several forests, as one."""
    width, moved, nodes, sets = max(each.subsets.shape[1] for each in forests), [], 0, 0
    for each in forests:
        subsets = np.zeros((len(each.subsets), width), dtype=bool)
        subsets[:, : each.subsets.shape[1]] = each.subsets
        subset = np.where(each.subset < 0, -1, each.subset + sets)
        roots, children = each.roots + nodes, each.children + nodes
        moved.append(each._replace(roots=roots, children=children, subset=subset, subsets=subsets))
        nodes, sets = nodes + len(each.feature), sets + len(subsets)
    return Forest(*map(np.concatenate, zip(*moved, strict=True)))


@compiled()
def _side(value: float, threshold: float, gap_child: int, subset: int, subsets: BoolArray) -> int:
    side = gap_child if np.isnan(value) else int(value > threshold)
    if subset >= 0:
        side = 1 - int(subsets[subset, int(value)]) if 0 <= value < subsets.shape[1] else 1
    return side


@compiled()
def _descend(X: FloatArray, forest: Forest) -> FloatArray:
    roots, feature, number, children, gap_child, subset, subsets = forest
    total = np.zeros(len(X))
    # A block of rows and one tree fit in the cache together.
    for start in range(0, len(X), 256):
        for root in roots:
            for row in range(start, min(start + 256, len(X))):
                node = root
                while feature[node] >= 0:
                    value = X[row, feature[node]]
                    side = _side(value, number[node], gap_child[node], subset[node], subsets)
                    node = children[node, side]
                total[row] += number[node]
    return total


@compiled()
def _shapley(
    X: FloatArray, reference: FloatArray, group: IntArray, chance: FloatArray, forest: Forest
) -> FloatArray:
    roots, feature, number, children, gap_child, subset, subsets = forest
    usual = np.zeros(len(feature), dtype=np.intp)
    for node in np.flatnonzero(feature >= 0):
        value = reference[feature[node]]
        usual[node] = _side(value, number[node], gap_child[node], subset[node], subsets)
    groups = group.max() + 1
    found = np.zeros((len(X), groups))
    # Where row and reference part, a group first follows the row (1), then the reference (-1).
    follows, parted = np.zeros(groups, dtype=np.intp), np.zeros(groups, dtype=np.intp)
    other_way = np.zeros(groups, dtype=np.intp)
    for row in range(len(X)):
        for root in roots:
            node, depth, own = root, 0, 0
            while True:
                while feature[node] >= 0:
                    value, which = X[row, feature[node]], group[feature[node]]
                    side = _side(value, number[node], gap_child[node], subset[node], subsets)
                    if side != usual[node] and follows[which] == 0:
                        parted[depth], other_way[depth] = which, children[node, usual[node]]
                        follows[which], depth, own = 1, depth + 1, own + 1
                    node = children[node, usual[node] if follows[which] < 0 else side]
                gain = number[node] * chance[own, depth - own]
                loss = number[node] * chance[depth - own, own]
                for step in range(depth):
                    found[row, parted[step]] += gain if follows[parted[step]] > 0 else -loss
                while depth and follows[parted[depth - 1]] < 0:
                    follows[parted[depth - 1]], depth = 0, depth - 1
                if not depth:
                    break
                follows[parted[depth - 1]], own, node = -1, own - 1, other_way[depth - 1]
    return found
