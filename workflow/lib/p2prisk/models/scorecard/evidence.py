"""Weight of evidence and information value."""

from dataclasses import dataclass

import numpy as np

from p2prisk.checks import FloatArray, IntArray
from p2prisk.models.scorecard.bins import sums

FEWEST_LOANS = 10


@dataclass(frozen=True)
class Evidence:
    """The rows of each bin, and the weight of its good and of its defaulted loans.

    `totals` has the book's good and defaulted weight, and `units` that of one such loan.
    """

    loans: FloatArray
    good: FloatArray
    bad: FloatArray
    totals: FloatArray
    units: FloatArray

    @classmethod
    def counted(
        cls, rows: IntArray, size: int, flags: FloatArray, weights: FloatArray
    ) -> "Evidence":
        """Count the loans of a column, given the bin of each."""
        good, bad = (sums(rows, weights * each, size) for each in (1 - flags, flags))
        totals = np.array([good.sum(), bad.sum()])
        units = totals / [len(flags) - flags.sum(), flags.sum()]
        return cls(np.bincount(rows, minlength=size).astype(np.float64), good, bad, totals, units)

    @property
    def default_rate(self) -> FloatArray:
        """NaN in an empty bin."""
        weight = self.good + self.bad
        return self.bad / np.where(weight > 0, weight, np.nan)

    @property
    def woe(self) -> FloatArray:
        """The log of a bin's share of good loans over its share of defaults; 0 if it is too thin.

        An absent class counts as half a loan, or as less if that would turn the sign.
        """
        good, bad = self.good / self.totals[0], self.bad / self.totals[1]
        half = self.units / self.totals / 2
        above = np.where(good > 0, good, np.minimum(half[0], bad))
        below = np.where(bad > 0, bad, np.minimum(half[1], good))
        enough = self.loans >= FEWEST_LOANS
        return np.log(np.where(enough, above, 1) / np.where(enough, below, 1))

    @property
    def information_value(self) -> float:
        """The sum over the bins of their WoE times the difference of their two shares."""
        return float((self.good / self.totals[0] - self.bad / self.totals[1]) @ self.woe)
