"""Find columns that come from after a loan was granted, though none alone reveals the outcome."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from p2prisk.checks import BoolArray
from p2prisk.metrics import auc
from p2prisk.portfolio.book.leaks import LEAKING_AUC
from p2prisk.portfolio.book.repayment_names import platform_of, speaks_of_repayment

_MOST_ROWS, _FEWEST_PER_CLASS = 1_000, 20
_SUSPECTS, _PARTNERS = 15, 150
# A ratio must add this much to its stronger column, or chance could lift an honest one too far.
_GAIN = 0.08
_SUSPECT_AUC = {False: 0.8, True: 0.55}


def recorded_later(
    table: pd.DataFrame, granted: pd.Series | None, alone: Mapping[str, float]
) -> dict[str, str]:
    """The columns that their name or their dates place after granting, with the reason.

    A name that may be of the borrower's past counts if the column predicts well `alone`, or a
    little in a file that has others from repayment.
    """
    found = {}
    for name in table.columns:
        if platform := platform_of(name):
            found[name] = f"{platform} fills these in as a loan is repaid"
        elif speaks_of_repayment(name):
            found[name] = "the names are those of repayments"
    least = _SUSPECT_AUC[bool(found)]
    for name in table.columns:
        if alone[name] >= least and speaks_of_repayment(name, doubtful=True):
            found.setdefault(name, "the names may be those of repayments, and they predict well")
    if granted is not None and granted.dtype.kind == "M":
        for dated, dates in table.select_dtypes("datetime").items():
            # Exports often round dates to the month.
            days = (dates - granted.dt.tz_localize(None)).dropna().dt.days
            if (days > 31).mean() > 0.5:
                found[str(dated)] = f"most dates are later than {granted.name!r}"
    return found


def telling_ratios(
    table: pd.DataFrame, default: BoolArray, alone: Mapping[str, float]
) -> dict[str, str]:
    """The columns that reveal the outcome once divided by another, as repaid by lent does.

    `alone` has each column's own AUC. Of the two in a ratio, the stronger is named.
    """
    names = sorted(table.select_dtypes("number").columns, key=lambda name: -alone[name])[:_PARTNERS]
    random = np.random.default_rng(0)
    classes = [random.permutation(np.flatnonzero(default == flag)) for flag in (False, True)]
    if min(map(len, classes)) < _FEWEST_PER_CLASS:
        return {}
    sample = np.concatenate([each[:_MOST_ROWS] for each in classes])
    values, default = table[names].iloc[sample].to_numpy(float).T, default[sample]
    found = {}
    for first, name in enumerate(names[:_SUSPECTS]):
        with np.errstate(all="ignore"):
            ratios = values[first] / values[first + 1 :]
        for partner, ratio in zip(names[first + 1 :], ratios, strict=True):
            known = np.isfinite(ratio)
            if min(known[default].mean(), known[~default].mean()) < 0.8:
                continue
            together = 0.5 + abs(auc(default[known], ratio[known]) - 0.5)
            if together >= max(LEAKING_AUC, alone[name] + _GAIN):
                found[name] = f"divided by {partner!r} it has an AUC of {together:.3f}"
                break
    return found
