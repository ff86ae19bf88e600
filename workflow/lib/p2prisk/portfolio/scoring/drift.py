"""How far a batch of applicants has moved from the loans that a model was fitted to."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd

from p2prisk.checks import FloatArray, InputError, IntArray, as_vector
from p2prisk.validation.preprocessing import categories, numbers

_FLOOR = 1e-4
FEWEST_ROWS = 30
_SHIFTED = 0.25
_CATEGORIES = 20


def population_stability(expected: Any, actual: Any) -> float:
    """The population stability index Σ (a − e) ln(a / e), from two sets of counts by bin.

    No share counts as less than 0.01%, so the index stays finite when a bin is empty.
    """
    before = as_vector(expected, "expected")
    counts = np.stack([before, as_vector(actual, "actual", len(before))])
    if (counts < 0).any() or not counts.any(axis=1).all():
        raise InputError("expected and actual must be counts, and neither may be all zeros.")
    e, a = np.maximum(counts / counts.sum(axis=1, keepdims=True), _FLOOR)
    return float((a - e) @ np.log(a / e))


@dataclass
class Bins:
    """A column's distribution in the book.

    Numbers fall between the deciles `edges`, and span `ends`. Text has a bin for each of the
    commonest of its `categories`, and one for the rest. Empty cells come last in `counts`.
    """

    edges: FloatArray | None = None
    ends: list[float] = field(default_factory=list)
    categories: list[str] = field(default_factory=list)
    counts: IntArray = field(default_factory=lambda: np.zeros(0, dtype=np.intp))

    @classmethod
    def of(cls, column: pd.Series) -> Self:
        bins = cls()
        if column.dtype.kind in "iufbM":
            known = numbers(column.dropna())
            known = known if len(known) else np.zeros(1)
            bins.ends = [float(known.min()), float(known.max())]
            deciles = np.quantile(known, np.arange(1, 10) / 10, method="lower")
            bins.edges = np.unique(deciles)
            if bins.edges[0] == bins.ends[1] > bins.ends[0]:
                # A flag that is nearly always at its top still needs a bin for its other value.
                bins.edges = known[known < bins.ends[1]].max(keepdims=True)
        else:
            bins.categories = pd.Series(categories(column.dropna())).value_counts().index.tolist()
        bins.counts = bins.count(column)
        return bins

    def count(self, column: pd.Series) -> IntArray:
        """The rows of a column in each bin."""
        empty = int(column.isna().sum())
        if self.edges is not None:
            values = numbers(column)
            below = [np.count_nonzero(values <= edge) for edge in (*self.edges, np.inf)]
            return np.diff([0, *below, len(values)])
        found = self._frequencies(column)
        common = [found.get(name, 0) for name in self.categories[:_CATEGORIES]]
        return np.array([*common, len(column) - empty - sum(common), empty])

    def unseen(self, column: pd.Series) -> pd.Series:
        """The rows in each category that the book did not have."""
        found = self._frequencies(column)
        return found[~found.index.isin(self.categories)]

    def far_out(self, column: pd.Series) -> int:
        """How many numbers lie beyond the book's range by more than that range."""
        (low, high), values = self.ends, numbers(column)
        return int(np.count_nonzero((values < 2 * low - high) | (values > 2 * high - low)))

    @staticmethod
    def _frequencies(column: pd.Series) -> pd.Series:
        found = column.value_counts()
        return found.groupby(categories(found.index.to_series()), sort=False).sum()


def drift_table(bins: dict[str, Bins], table: pd.DataFrame) -> pd.DataFrame:
    """Each column's `psi`, and whether it has `shifted` by more than a batch this small explains.

    Chance alone gives an index of about bins / rows, so three times that is added to the
    customary limit of 0.25.
    """
    found = []
    for name, each in bins.items():
        index = population_stability(each.counts, each.count(table[name]))
        chance = np.count_nonzero(each.counts) / len(table)
        found.append((name, index, len(table) >= FEWEST_ROWS and index > _SHIFTED + 3 * chance))
    return pd.DataFrame(found, columns=["column", "psi", "shifted"])
