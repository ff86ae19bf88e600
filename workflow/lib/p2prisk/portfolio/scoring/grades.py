"""Rating grades: A, B, C and so on, cut at fixed probabilities of default."""

from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from p2prisk.checks import FloatArray


def graded(probability: FloatArray, limits: Sequence[float]) -> "pd.Categorical[str]":
    """Each probability's grade. One that equals a limit falls in the worse grade."""
    codes = np.searchsorted(limits, probability, side="right")
    letters = pd.Index(list(ascii_uppercase[: len(limits) + 1]))
    return pd.Categorical.from_codes(codes, letters, ordered=True)


def grade_table(
    default: FloatArray, probability: FloatArray, limits: Sequence[float]
) -> pd.DataFrame:
    """Predicted and observed default rates by grade, with Clopper and Pearson's 95% interval."""
    loans = pd.DataFrame(
        {"default": default, "pd": probability, "grade": graded(probability, limits)}
    )
    groups = loans.groupby("grade", observed=False)
    count, defaults = groups.size(), groups["default"].sum().astype(int)
    low = np.where(defaults > 0, betaincinv(defaults, count - defaults + 1, 0.025), 0)
    high = np.where(defaults < count, betaincinv(defaults + 1, count - defaults, 0.975), 1)
    table = {
        "grade": count.index.astype("str"),
        "pd_from": [0, *limits],
        "pd_below": [*limits, 1],
        "loans": count,
        "defaults": defaults,
        "mean_pd": groups["pd"].mean(),
        "default_rate": groups["default"].mean(),
        "low": np.where(count > 0, low, np.nan),
        "high": np.where(count > 0, high, np.nan),
    }
    return pd.DataFrame(table).reset_index(drop=True)
