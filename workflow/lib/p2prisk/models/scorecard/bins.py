"""The bins of one column: which value goes where, and what each bin is called."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal
from itertools import pairwise

import numpy as np

from p2prisk.checks import FloatArray, IntArray

FINE_BINS = 50


@dataclass(frozen=True)
class Bins:
    """Ranges or groups of categories come first; there are `ordered` of them. Then come special
    codes, and last the bin of gaps or of any other category. There are `size` in all."""

    edges: FloatArray
    exact: FloatArray
    exact_bin: IntArray
    ordered: int
    size: int
    categorical: bool

    def of(self, values: FloatArray) -> IntArray:
        """The bin of each value."""
        return locate(values, self.edges, self.exact, self.exact_bin, self.size, self.categorical)

    def merged(self, groups: IntArray) -> tuple["Bins", IntArray]:
        """The bins after ordered bin k has joined `groups[k]`, and the new place of each bin."""
        ordered = int(groups.max(initial=-1)) + 1
        place = np.concatenate([groups, ordered + np.arange(self.size - self.ordered)])
        edges = self.edges if self.categorical else self.edges[np.diff(groups) > 0]
        size = int(place[-1]) + 1
        return Bins(
            edges, self.exact, place[self.exact_bin], ordered, size, self.categorical
        ), place


def locate(
    values: FloatArray,
    edges: FloatArray,
    exact: FloatArray,
    exact_bin: IntArray,
    size: int,
    categorical: bool,
) -> IntArray:
    """The bin of each value. `exact` is in ascending order."""
    if categorical:
        found = np.full(len(values), size - 1)
    else:
        found = np.where(np.isnan(values), size - 1, np.searchsorted(edges, values, side="left"))
    if len(exact):
        nearest = np.minimum(np.searchsorted(exact, values), len(exact) - 1)
        found = np.where(exact[nearest] == values, exact_bin[nearest], found)
    return found


def sums(rows: IntArray, values: FloatArray, size: int) -> FloatArray:
    """The sum of the values in each bin, given the bin of each row."""
    return np.asarray(np.bincount(rows, values, size), dtype=np.float64)


def fine_categories(values: FloatArray, labels: int) -> Bins:
    """A bin for each category that occurs.

    Listed categories that do not occur go to the last bin, unless rare ones have taught it
    something. Then they share an empty bin, and so stay neutral.
    """
    codes = np.arange(labels, dtype=np.float64)
    seen = np.isin(codes, values)
    ordered = int(seen.sum())
    place = np.where(seen, np.cumsum(seen) - 1, ordered)
    if seen.all() or np.isin(values, codes).all():
        return Bins(np.empty(0), codes[seen], place[seen], ordered, ordered + 1, True)
    return Bins(np.empty(0), codes, place, ordered, ordered + 2, True)


def fine_ranges(values: FloatArray, special: FloatArray) -> Bins:
    """About `FINE_BINS` ranges with equally many loans, and a bin for each special code."""
    edges = _round_quantiles(np.sort(values[~np.isnan(values) & ~np.isin(values, special)]))
    ordered = len(edges) + 1
    own = ordered + np.arange(len(special))
    return Bins(edges, special, own, ordered, ordered + len(special) + 1, False)


def _round_quantiles(ascending: FloatArray) -> FloatArray:
    """Cuts at the roundest numbers near the quantiles, and on both sides of a frequent value."""
    distinct, counts = np.unique(ascending, return_counts=True)
    if len(distinct) <= FINE_BINS:
        lows = highs = np.arange(len(distinct) - 1)
    else:
        quantiles = np.arange(1, FINE_BINS) + np.array([[-0.4], [0.4]])
        near = np.searchsorted(np.cumsum(counts), quantiles * len(ascending) / FINE_BINS)
        frequent = np.flatnonzero(counts >= len(ascending) / FINE_BINS)
        lows, highs = (np.concatenate([each, frequent - 1, frequent]) for each in near)
    cuts = np.unique(
        [
            _roundest(distinct[low], distinct[high], distinct[high + 1])
            for low, high in zip(lows, np.minimum(highs, len(distinct) - 2), strict=True)
            if 0 <= low <= high
        ]
    )
    return cuts[np.unique(np.searchsorted(distinct, cuts, side="right"), return_index=True)[1]]


def _roundest(low: float, high: float, following: float) -> float:
    """The roundest number from `low` up to, and without, the value that follows `high`."""
    if low == high and float(f"{low:.2g}") == low:
        return float(low) + 0.0
    if low <= 0 < following:
        return 0.0
    start = Decimal(repr(float(low)))
    largest = Decimal(max(abs(low), abs(following))).adjusted()
    for power in range(largest + 1, largest - 17, -1):
        for digit in (10, 5):
            step = Decimal(digit).scaleb(power - 1)
            cut = float((start / step).to_integral_value(ROUND_CEILING) * step)
            if cut < following:
                return cut
    return float(low)


def range_names(edges: FloatArray, special: FloatArray) -> list[str]:
    """What the bins of a numeric column are called."""
    cuts = [_written(edge) for edge in edges]
    between = [f"over {low} to {high}" for low, high in pairwise(cuts)]
    ranges = [f"up to {cuts[0]}", *between, f"over {cuts[-1]}"] if cuts else ["any value"]
    return [*ranges, *(f"code {_written(code)}" for code in special), "(missing)"]


def group_names(labels: Sequence[str], codes: FloatArray, bins: IntArray, size: int) -> list[str]:
    """What the bins of a categorical column are called."""
    groups = (codes[bins == each] for each in range(size - 1))
    return [*(", ".join(str(labels[int(code)]) for code in group) for group in groups), "(other)"]


def _written(number: float) -> str:
    return f"{number:,}".removesuffix(".0")
