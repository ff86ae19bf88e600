"""How far loans heap up in a few grades, by the Herfindahl index."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.special import ndtr

from p2prisk.checks import FloatArray
from p2prisk.portfolio.scoring.drift import FEWEST_ROWS
from p2prisk.portfolio.scoring.grades import graded
from p2prisk.sampling import effective_borrowers


class GradeShares(NamedTuple):
    """The share of the loans in each grade, and how many independent ones they are worth."""

    shares: list[float]
    size: float

    @classmethod
    def of(
        cls,
        probability: FloatArray,
        limits: Sequence[float],
        weights: Any = None,
        borrowers: Any = None,
    ) -> Self:
        totals = np.bincount(graded(probability, limits).codes, weights, len(limits) + 1)
        size = effective_borrowers(len(probability), weights, borrowers)
        return cls((totals / totals.sum()).tolist(), size)

    @property
    def herfindahl(self) -> float:
        """The sum of the squared shares: 1 if one grade has all loans, 1/K if K share equally."""
        return float(np.sum(np.square(self.shares)))


def rise_p_value(before: GradeShares, after: GradeShares) -> float:
    """Of the one-sided test that the index has not risen. It is missing for few loans."""
    if round(min(before.size, after.size)) < FEWEST_ROWS:
        return np.nan
    (first, first_variance), (second, second_variance) = _unbiased(before), _unbiased(after)
    return float(ndtr((first - second) / np.sqrt(max(first_variance + second_variance, 1e-24))))


def _unbiased(grades: GradeShares) -> tuple[float, float]:
    """The chance that two different loans share a grade, and the variance of that estimate."""
    size, squares, cubes = grades.size, grades.herfindahl, np.sum(np.power(grades.shares, 3))
    variance = 4 * (size - 2) * (cubes - squares**2) + 2 * squares * (1 - squares)
    return (size * squares - 1) / (size - 1), variance / (size * (size - 1))
