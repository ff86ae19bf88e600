"""The edges that a new point would have in the spanning tree of the old points plus itself.

Call the longest edge on the tree's path between two old points their bottleneck. The new point
links to v unless it has a nearer neighbour w whose bottleneck to v is no longer than that link:
the way round through w would then be cheaper. Each new point costs O(n) at worst.
"""

from typing import NamedTuple

import numpy as np

from p2prisk.checks import FloatArray, IntArray
from p2prisk.networks.blocks import Blocks, nearest, pack, within
from p2prisk.networks.lanes import SIZE
from p2prisk.networks.tree import SpanningTree, find_root
from p2prisk.runtime.compiled import compiled


class Links(NamedTuple):
    """Edges from new points to old ones, by new point and then from the shortest.

    Each but a point's first displaces an edge of the tree; `displaced` is its position, or −1.
    """

    new: IntArray
    old: IntArray
    lengths: FloatArray
    displaced: IntArray


def insertion_links(tree: SpanningTree, points: FloatArray, new_points: FloatArray) -> Links:
    """Insert each of `new_points` on its own into the minimum spanning tree of `points`."""
    blocks = pack(points)
    line, gaps = _single_linkage_line(tree.edges)
    # Edges are sorted by length, so positions compare as lengths do; −1, no edge, has length 0.
    heights = np.append(tree.lengths, 0)
    place = np.argsort(line)[blocks.rows]
    # No bottleneck exceeds the larger of its two points' bottlenecks to the head of the line.
    radii = heights[np.maximum.accumulate(gaps)[place]]
    widest = np.maximum.reduceat(radii, np.arange(0, len(points), SIZE))
    links = _insert(blocks, new_points, place, _range_maxima(gaps), heights, radii, widest)
    new, old, displaced = links.T[[0, 1, 3]].astype(np.intp)
    return Links(new, old, links[:, 2], displaced)


@compiled()
def _single_linkage_line(edges: IntArray) -> tuple[IntArray, IntArray]:
    """Line the points up so that a bottleneck is the last of the edges between two places."""
    n = len(edges) + 1
    parent, tail, size = np.arange(n), np.arange(n), np.ones(n)
    following, gap = np.zeros(n, np.intp), np.full(n, -1)
    head = 0
    for edge in range(n - 1):
        head, other = find_root(parent, edges[edge, 0]), find_root(parent, edges[edge, 1])
        # With the larger cluster in front, the line starts in the dense core.
        if size[other] > size[head]:
            head, other = other, head
        following[tail[head]], gap[other] = other, edge
        parent[other], tail[head] = head, tail[other]
        size[head] += size[other]
    line, gaps = np.empty(n, np.intp), np.empty(n, np.intp)
    for place in range(n):
        line[place], gaps[place], head = head, gap[head], following[head]
    return line, gaps


def _range_maxima(values: IntArray) -> IntArray:
    """Row k holds the maximum of the 2**k values that start at each place."""
    table = np.tile(values, (len(values).bit_length(), 1))
    for k in range(1, len(table)):
        half = 1 << (k - 1)
        table[k, :-half] = np.maximum(table[k - 1, :-half], table[k - 1, half:])
    return table


@compiled()
def _bottleneck(maxima: IntArray, first: int, second: int) -> int:
    start, stop = min(first, second) + 1, max(first, second) + 1
    if start == stop:
        return -1
    k = int(np.log2(stop - start + 0.5))
    return max(maxima[k, start], maxima[k, stop - (1 << k)])


@compiled()
def _insert(
    blocks: Blocks,
    new_points: FloatArray,
    place: IntArray,
    maxima: IntArray,
    heights: FloatArray,
    radii: FloatArray,
    widest: FloatArray,
) -> FloatArray:
    """One row per link, with the columns of `Links`."""
    rows = blocks.rows
    near, lengths = np.empty(len(rows), np.intp), np.empty(len(rows))
    one_group = np.zeros(len(rows), np.intp)
    cheapest = np.empty(len(rows), np.intp)
    links = []
    for i in range(len(new_points)):
        lengths[0] = np.inf
        nearest(blocks, new_points[i], one_group, one_group, np.intp(1), near[:1], lengths[:1])
        neighbour, length, edge = near[0], lengths[0], -1
        left = within(blocks, new_points[i], radii[neighbour], radii, widest, near, lengths)
        cheapest[:left] = len(rows)
        while True:
            links.append((float(i), float(rows[neighbour]), length, float(edge)))
            # Strike out the candidates that this neighbour serves; the nearest left is the next.
            candidates, left, best = left, 0, 0
            for k in range(candidates):
                edge = min(cheapest[k], _bottleneck(maxima, place[neighbour], place[near[k]]))
                if lengths[k] < heights[edge]:
                    near[left], lengths[left], cheapest[left] = near[k], lengths[k], edge
                    if (lengths[left], rows[near[left]]) < (lengths[best], rows[near[best]]):
                        best = left
                    left += 1
            if not left:
                break
            neighbour, length, edge = near[best], lengths[best], cheapest[best]
    return np.array(links)
