"""The exact Euclidean minimum spanning tree, in memory proportional to the number of points."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from p2prisk.checks import FloatArray, InputError, IntArray, as_matrix
from p2prisk.files import PathLike, atomic
from p2prisk.networks.blocks import Blocks, nearest, pack
from p2prisk.networks.lanes import SIZE
from p2prisk.runtime.compiled import compiled

_REMEMBERED = 4


@dataclass(frozen=True, eq=False)
class SpanningTree:
    """`edges` holds n − 1 pairs of row positions, shortest first, and `lengths` their lengths."""

    edges: IntArray
    lengths: FloatArray

    @property
    def n_points(self) -> int:
        return len(self.edges) + 1

    def save(self, path: PathLike) -> None:
        """Write the tree as an .npz file."""
        with atomic(path) as partial, partial.open("wb") as stream:
            np.savez(stream, edges=self.edges, lengths=self.lengths)

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Read a tree written by `save`."""
        with np.load(path) as arrays:
            return cls(arrays["edges"], arrays["lengths"])


def minimum_spanning_tree(points: Any) -> SpanningTree:
    """The shortest tree that joins the rows of `points`, which are used as given.

    Among edges of equal length, that whose later row comes first is preferred. Copies of a point
    therefore hang on its first occurrence, by edges of length zero.
    """
    matrix = measurable(*as_matrix(points, "points"))
    as_bytes = matrix.view(np.dtype((np.void, matrix.strides[0]))).ravel()
    _, first, group = np.unique(as_bytes, return_index=True, return_inverse=True)
    copies = np.flatnonzero(first[group] != np.arange(len(matrix)))
    distinct = np.sort(first)
    edges, lengths = _boruvka(pack(matrix[distinct]))

    edges = np.vstack([np.column_stack([first[group[copies]], copies]), distinct[edges]])
    lengths = np.concatenate([np.zeros(len(copies)), lengths])
    order = np.lexsort((edges[:, 0], edges[:, 1], lengths))
    return SpanningTree(edges[order], lengths[order])


def measurable(matrix: FloatArray, names: list[str]) -> FloatArray:
    """The matrix row by row and without negative zeros, unless its squares would overflow."""
    for name, largest in zip(names, np.abs(matrix).max(axis=0), strict=True):
        if largest > 1e150:
            raise InputError(f"Column {name!r} reaches {largest:.3g}, too far to measure.")
    return np.ascontiguousarray(matrix) + 0.0


@compiled()
def _boruvka(blocks: Blocks) -> tuple[IntArray, FloatArray]:
    """In rounds, join every component but the largest to its nearest outside point."""
    n, rows = len(blocks.points), blocks.rows
    edges, lengths = np.empty((n - 1, 2), np.intp), np.empty(n - 1)
    parent, component = np.arange(n), np.arange(n)
    # Each point remembers its nearest outsiders; any other outsider is at least `floor` away.
    near, near_length = np.full((n, _REMEMBERED), -1), np.empty((n, _REMEMBERED))
    floor = np.zeros(n)
    joined = 0
    while joined < n - 1:
        largest = np.bincount(component).argmax()
        owner = _owners(component)
        best, best_length = np.full((n, 2), n), np.full(n, np.inf)
        # What is remembered goes first: it shrinks the radius of the searches that remain.
        settled = component == largest
        for searching in (False, True):
            for i in np.flatnonzero(~settled):
                own = component[i]
                if searching and floor[i] <= best_length[own]:
                    near_length[i] = best_length[own]
                    nearest(
                        blocks, blocks.points[i], component, owner, own, near[i], near_length[i]
                    )
                    floor[i] = near_length[i, -1]
                for k in range(_REMEMBERED):
                    j = near[i, k]
                    if j >= 0 and component[j] != own:
                        settled[i] = True
                        early, late = min(rows[i], rows[j]), max(rows[i], rows[j])
                        offer = (near_length[i, k], late, early)
                        if offer < (best_length[own], best[own, 1], best[own, 0]):
                            best_length[own], best[own, 1], best[own, 0] = offer
                        break
        for own in np.flatnonzero(best[:, 0] < n):
            first, second = find_root(parent, best[own, 0]), find_root(parent, best[own, 1])
            if first != second:
                parent[second] = first
                edges[joined, 0], edges[joined, 1] = best[own, 0], best[own, 1]
                lengths[joined] = best_length[own]
                joined += 1
        for point in range(n):
            component[point] = find_root(parent, rows[point])
    return edges, lengths


@compiled()
def _owners(component: IntArray) -> IntArray:
    """For each block, the component that holds all of it, or −1."""
    owner = component[::SIZE].copy()
    for i in range(len(component)):
        if component[i] != owner[i // SIZE]:
            owner[i // SIZE] = -1
    return owner


@compiled()
def find_root(parent: IntArray, node: int) -> int:
    """The representative of a node's set in a union-find forest."""
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node
