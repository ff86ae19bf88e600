"""Jeffreys' test of the PDs against the default rates, for each grade and for all loans."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import betainc, ndtr, ndtri

from p2prisk.checks import FloatArray
from p2prisk.portfolio.scoring.grades import grade_table, graded, observed
from p2prisk.sampling import borrowers_by_class, effective_loans, of_rows
from p2prisk.validation.inference import holm

ALL = "all"
TOO_LOW, TOO_HIGH, NO_MISS = "PD too low", "PD too high", "no clear miss"
TOO_FEW, NO_LOANS = "too few to tell", "no loans"
# PDs that are too high are the lesser fault, so it takes more to be told of them.
LEVEL, _LEVEL_TOO_HIGH = 0.05, 0.01
# Jeffreys' p-value is small for one default, or even none, if few enough are expected.
_FEWEST_DEFAULTS = 2
# If fewer defaults than this are expected, a PD that is several times off would pass.
_FEWEST_EXPECTED = 3
_BAD_YEAR = 0.95


def jeffreys_p_value(loans: float, defaults: float, probability: float) -> float:
    """The chance, under Jeffreys' prior, that the true default rate is at most the PD."""
    return float(betainc(defaults + 0.5, loans - defaults + 0.5, probability))


def calibration_table(
    default: FloatArray,
    probability: FloatArray,
    limits: Sequence[float],
    correlation: float,
    **sample: Any,
) -> pd.DataFrame:
    """`grade_table`, with a last row for all loans, and each row's test.

    `p_value` is small if the PD is too low. The `verdict` follows `holm_p_value`, which allows for
    the number of grades with loans. `bad_year_rate` is what correct PDs give in the worst year of
    twenty, at an asset `correlation`. `sample` has the `weights` and the `borrowers`, if any.
    """
    whole = {"grade": ALL, "pd_from": 0.0, "pd_below": 1.0, "loans": len(default)}
    whole |= {"defaults": int(default.sum())} | observed(default, probability, **sample)._asdict()
    by_grade = grade_table(default, probability, limits, **sample)
    table = pd.concat([by_grade, pd.DataFrame([whole])], ignore_index=True)
    grades = graded(probability, limits)
    parts = [
        *(np.asarray(grades == each) for each in grades.categories),
        np.full(len(grades), True),
    ]
    tests = pd.DataFrame(
        _tested(default[rows], probability[rows], correlation, **of_rows(rows, **sample))
        for rows in parts
    )
    p_values = tests["p_value"].to_numpy()
    under, over = (np.append(holm(each[:-1])[0], each[-1]) for each in (p_values, 1 - p_values))
    expected = tests["effective_loans"] * table["mean_pd"]
    verdicts: dict[str, Any] = {
        NO_LOANS: table["loans"] == 0,
        TOO_LOW: (under < LEVEL) & (tests.pop("defaulters") >= _FEWEST_DEFAULTS),
        TOO_HIGH: (over < _LEVEL_TOO_HIGH) & (expected >= _FEWEST_EXPECTED),
        TOO_FEW: (expected < _FEWEST_EXPECTED) | (under < LEVEL),
    }
    verdict = np.select(list(verdicts.values()), [np.array(v) for v in verdicts], NO_MISS)
    return table.join(tests).assign(holm_p_value=under, verdict=verdict)


def _tested(
    default: FloatArray,
    probability: FloatArray,
    correlation: float,
    weights: Any = None,
    borrowers: Any = None,
) -> dict[str, float]:
    if not len(default):
        return {"bad_year_rate": np.nan, "effective_loans": 0, "p_value": np.nan, "defaulters": 0}
    size = effective_loans(default, weights, borrowers)
    rate, mean_pd = (np.average(each, weights=weights) for each in (default, probability))
    threshold = ndtri(probability) + np.sqrt(correlation) * ndtri(_BAD_YEAR)
    return {
        "bad_year_rate": np.average(ndtr(threshold / np.sqrt(1 - correlation)), weights=weights),
        "effective_loans": size,
        "p_value": jeffreys_p_value(size, size * rate, mean_pd),
        "defaulters": borrowers_by_class(default, borrowers)[0],
    }
