"""Find columns that come from after a loan was granted, though none alone reveals the outcome."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from p2prisk.checks import BoolArray
from p2prisk.metrics import auc
from p2prisk.portfolio.book.leaks import LEAKING_AUC

_LENDING_CLUB = re.compile(
    r"(?i)(out_prncp|total_pymnt|total_rec_|last_pymnt_|next_pymnt_|last_fico_|hardship_"
    r"|debt_settlement_|settlement_)\w*|recoveries|collection_recovery_fee|last_credit_pull_d"
    r"|pymnt_plan|deferral_term|payment_plan_start_date|orig_projected_additional_accrued_interest"
)
_MOST_ROWS, _FEWEST_PER_CLASS = 1_000, 20
_SUSPECTS, _PARTNERS = 15, 150
# A ratio must add this much to its stronger column, or chance could lift an honest one too far.
_GAIN = 0.08


def recorded_later(table: pd.DataFrame, granted: pd.Series | None) -> dict[str, str]:
    """The columns that their name or their dates place after granting, with the reason."""
    found = {}
    if granted is not None and granted.dtype.kind == "M":
        for name, dates in table.select_dtypes("datetime").items():
            # Exports often round dates to the month.
            days = (dates - granted.dt.tz_localize(None)).dropna().dt.days
            if (days > 31).mean() > 0.5:
                found[str(name)] = f"most dates are later than {granted.name!r}"
    if "loan_amnt" in table.columns.str.lower():
        serviced = filter(_LENDING_CLUB.fullmatch, table.columns)
        found |= dict.fromkeys(serviced, "Lending Club fills these in as a loan is repaid")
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
