"""Points packed into compact blocks, and blocks into shelves, so that a search can skip most.

Searches screen in single precision, many points per instruction, with a margin for rounding.
Whatever passes the screen is measured again in double precision, so the results are exact.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from p2prisk.checks import FloatArray, IntArray
from p2prisk.networks.lanes import SIZE, take_lowest, to_boxes, to_points
from p2prisk.runtime.compiled import compiled

Singles = NDArray[np.float32]


class Blocks(NamedTuple):
    """Points in block order, and their single-precision images."""

    rows: IntArray  # each point's row in the caller's array
    points: FloatArray
    centre: FloatArray  # an image is (point − centre) × scale
    scale: float
    images: Singles  # block × coordinate × member
    shelves: IntArray  # the first block of each shelf, and then the number of blocks
    boxes: Singles  # shelf × lowest and highest of each coordinate × block of the shelf
    shelf_boxes: Singles  # likewise for the shelves, SIZE to a row


def pack(points: FloatArray) -> Blocks:
    """Split the points along their widest coordinate, again and again, into blocks of SIZE."""
    rows, shelves = _block_order(points)
    ordered = points[rows]
    centre = ordered[len(ordered) // 2]
    scale = 1 / max(float(np.abs(ordered - centre).max()), 1e-150)
    singles = ((ordered - centre) * scale).astype(np.float32)
    images = _side_by_side(singles, _steps(len(points)))
    block_bounds = _bounds(images, images)
    boxes = _side_by_side(block_bounds, shelves)
    shelf_bounds = _bounds(boxes[:, ::2], boxes[:, 1::2])
    shelf_boxes = _side_by_side(shelf_bounds, _steps(len(boxes)))
    return Blocks(rows, ordered, centre, scale, images, shelves, boxes, shelf_boxes)


def _steps(count: int) -> IntArray:
    return np.append(np.arange(0, count, SIZE), count)


def _side_by_side(items: Singles, starts: IntArray) -> Singles:
    """Each run of items as SIZE columns. A short run repeats its last item."""
    members = np.minimum(starts[:-1, None] + np.arange(SIZE), starts[1:, None] - 1)
    return items[members].transpose(0, 2, 1).copy()


def _bounds(low: Singles, high: Singles) -> Singles:
    return np.stack([low.min(axis=2), high.max(axis=2)], axis=2).reshape(len(low), -1)


@compiled()
def _block_order(points: FloatArray) -> tuple[IntArray, IntArray]:
    rows, width = np.arange(len(points)), points.shape[1]
    pending, shelves = [(0, len(points))], [0]
    while pending:
        start, stop = pending.pop()
        size = stop - start
        if start == shelves[-1] * SIZE and size <= SIZE * SIZE:
            shelves.append(-(-stop // SIZE))
        if size <= SIZE:
            continue
        total, squares, first = np.zeros(width), np.zeros(width), points[rows[start]]
        for row in rows[start:stop]:
            for j in range(width):
                offset = points[row, j] - first[j]
                total[j] += offset
                squares[j] += offset * offset
        values = points[:, np.argmax(squares - total * total / size)][rows[start:stop]]
        # Cutting at the mean, not the median, peels off the tails, whose boxes are wide.
        below = min(max((values < values.mean()).sum(), size // 16), size - size // 16)
        cut = start + SIZE * min(max(round(below / SIZE), 1), (size - 1) // SIZE)
        rows[start:stop] = rows[start:stop][np.argsort(values)]
        pending.append((cut, stop))
        pending.append((start, cut))
    return rows, np.array(shelves)


@compiled()
def nearest(
    blocks: Blocks,
    point: FloatArray,
    group: IntArray,
    owner: IntArray,
    excluded: int,
    near: IntArray,
    lengths: FloatArray,
) -> None:
    """Fill `near` and `lengths` with the nearest points outside one group, the nearest first.

    `lengths` comes filled with the radius to search, and `near` is −1 where too few lie within it.
    `owner` names the group that holds all of a block, if one does. Ties go to the earlier row.
    """
    points, rows, images, shelves = blocks.points, blocks.rows, blocks.images, blocks.shelves
    width, last = images.shape[1], len(near) - 1
    image, rounding, to_shelves = _locate(blocks, point)
    to_blocks, squares = np.empty(SIZE, np.float32), np.empty(SIZE, np.float32)
    near[:] = -1
    limit = _screen(lengths[last], blocks.scale, rounding, width)
    # The nearest shelves and blocks go first, since they tighten the limit soonest.
    for _ in range(len(shelves) - 1):
        shelf = _smallest(to_shelves)
        if to_shelves[shelf] > limit:
            break
        to_shelves[shelf] = np.inf
        pending: Any = to_boxes(image, blocks.boxes, shelf, limit, to_blocks)
        first, count = shelves[shelf], shelves[shelf + 1] - shelves[shelf]
        home = _smallest(to_blocks) if pending else 0
        pending = pending >> np.uint64(home) | pending << np.uint64(-home % SIZE)
        while pending:
            step, pending = take_lowest(pending)
            place = (home + step) % SIZE
            block = first + place
            if place >= count or to_blocks[place] > limit or owner[block] == excluded:
                continue
            passed = to_points(image, images, block, limit, squares)
            while passed:
                member, passed = take_lowest(passed)
                j = block * SIZE + member
                if j >= len(points) or squares[member] > limit or group[j] == excluded:
                    continue
                length, k = _distance(point, points, j), last
                while k >= 0 and length <= lengths[k]:
                    if length == lengths[k] and near[k] >= 0 and rows[near[k]] < rows[j]:
                        break
                    if k < last:
                        near[k + 1], lengths[k + 1] = near[k], lengths[k]
                    near[k], lengths[k] = j, length
                    k -= 1
                limit = _screen(lengths[last], blocks.scale, rounding, width)


@compiled()
def _smallest(squares: Singles) -> int:
    """Like `argmin`, but in integers, whose order is that of positive floats, so it vectorises."""
    bits, best = squares.view(np.uint32), np.int64(2**62)
    for position in range(len(bits)):
        best = min(best, np.int64(bits[position]) << 31 | position)
    return int(best & (2**31 - 1))


@compiled()
def within(
    blocks: Blocks,
    point: FloatArray,
    radius: float,
    radii: FloatArray,
    widest: FloatArray,
    near: IntArray,
    lengths: FloatArray,
) -> int:
    """List the points that are within `radius`, or within their own `radii`; return how many.

    `widest` holds the largest of each block's radii.
    """
    points, images, shelves, scale = blocks.points, blocks.images, blocks.shelves, blocks.scale
    image, rounding, to_shelves = _locate(blocks, point)
    to_blocks, squares = np.empty(SIZE, np.float32), np.empty(SIZE, np.float32)
    found, width = 0, len(image)
    for shelf in range(len(to_shelves)):
        first, stop = shelves[shelf], shelves[shelf + 1]
        reach = max(radius, widest[first:stop].max())
        limit = _screen(reach, scale, rounding, width)
        if to_shelves[shelf] > limit:
            continue
        to_boxes(image, blocks.boxes, shelf, limit, to_blocks)
        for block in range(first, stop):
            limit = _screen(max(radius, widest[block]), scale, rounding, width)
            if to_blocks[block - first] > limit:
                continue
            passed = to_points(image, images, block, limit, squares)
            while passed:
                member, passed = take_lowest(passed)
                j = block * SIZE + member
                if j >= len(points):
                    break
                reach = max(radius, radii[j])
                if squares[member] <= _screen(reach, scale, rounding, width):
                    near[found], lengths[found] = j, _distance(point, points, j)
                    found += lengths[found] <= reach
    return found


@compiled()
def _distance(point: FloatArray, points: FloatArray, row: int) -> float:
    """The Euclidean distance. Every comparison uses this one routine, so ties stay ties."""
    total = 0.0
    for j in range(len(point)):
        total += (point[j] - points[row, j]) ** 2
    return np.sqrt(total)


@compiled()
def _locate(blocks: Blocks, point: FloatArray) -> tuple[Singles, float, Singles]:
    """A point's image, a bound on its rounding, and its squared distance to each shelf's box."""
    image, norm = np.zeros(blocks.images.shape[1], np.float32), 0.0
    for j in range(len(point)):
        # Clipping only brings the point nearer to the blocks, which lie within ±1.
        exact = min(max((point[j] - blocks.centre[j]) * blocks.scale, -1e12), 1e12)
        norm += exact * exact
        image[j] = exact
    to_shelves = np.empty((len(blocks.shelf_boxes), SIZE), np.float32)
    for row in range(len(to_shelves)):
        to_boxes(image, blocks.shelf_boxes, row, np.float32(0), to_shelves[row])
    return image, 2e-7 * np.sqrt(norm) + 1e-18, to_shelves.ravel()[: len(blocks.boxes)]


@compiled()
def _screen(radius: float, scale: float, rounding: float, width: int) -> np.float32:
    """A squared distance between images that no point within `radius` can exceed."""
    return np.float32(((radius * scale + rounding) * (1 + 2e-7 * (width + 8))) ** 2)
