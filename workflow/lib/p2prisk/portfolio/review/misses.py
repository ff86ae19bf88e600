"""Warn where a model's PDs miss the default rates, by more than chance and by enough to matter."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from p2prisk.portfolio.scoring.grades import Rates, graded, observed
from p2prisk.sampling import of_rows

# The chance of a warning, at most, where the PDs are right.
_LEVEL = 0.002
# The ratio between the observed and the predicted odds from which a miss matters.
_GRADE_MISS, _LEVEL_MISS = 1.5, 1.25


def sample_of(tested: pd.DataFrame, rows: Any = slice(None)) -> dict[str, Any]:
    """The weights and the borrowers among an evaluation's predictions."""
    return of_rows(rows, weights=tested.get("weight"), borrowers=tested.get("borrower"))


def grade_warnings(tested: pd.DataFrame, model: str, limits: Sequence[float]) -> list[str]:
    """`tested` has the predictions out of fold."""
    grades, missed = graded(tested[model].to_numpy(), limits), []
    used = grades.remove_unused_categories().categories
    for grade in used:
        rates = _rates(tested, model, np.asarray(grades == grade), _LEVEL / len(used))
        if _misses(rates, _GRADE_MISS):
            missed.append(f"{grade} {rates.mean_pd:.1%} against {rates.default_rate:.1%}")
    return [
        f"The recommended model's PDs miss the observed default rates in some grades: "
        f"{'; '.join(missed)}. Go by the observed rates there, or try other --models."
    ] * bool(missed)


def level_warnings(tested: pd.DataFrame, model: str, since: str) -> list[str]:
    """`tested` has the predictions out of time."""
    if tested[model].isna().any():
        return []
    rates = _rates(tested, model, slice(None), _LEVEL)
    return [
        f"For the loans from {since} on, the recommended model, fitted to the earlier ones, "
        f"predicted a default rate of {rates.mean_pd:.1%}, and {rates.default_rate:.1%} was "
        "observed. The level of its PDs may be as far off for new applicants."
    ] * _misses(rates, _LEVEL_MISS)


def _rates(tested: pd.DataFrame, model: str, rows: Any, alpha: float) -> Rates:
    default, probability = tested[["default", model]].to_numpy(float)[rows].T
    return observed(default, probability, 1 - alpha, **sample_of(tested, rows))


def _misses(rates: Rates, ratio: float) -> bool:
    predicted, seen = rates.mean_pd, rates.default_rate
    odds = seen * (1 - predicted), predicted * (1 - seen)
    return not rates.low <= predicted <= rates.high and max(odds) > ratio * min(odds)
