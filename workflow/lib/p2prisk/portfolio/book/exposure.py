"""Each loan's exposure and loss given default, from the columns or the number that a user names."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from p2prisk.checks import BoolArray, InputError
from p2prisk.portfolio.book.leaks import examine
from p2prisk.portfolio.book.roles import require_numbers
from p2prisk.wording import counted, examples

# The Basel foundation approach's figure for senior unsecured claims, as set in 2004.
USUAL_LGD = 0.45


class Amounts(NamedTuple):
    """A value for each loan, or one for all, and what to tell of it."""

    values: pd.Series | float
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()


def exposures(column: pd.Series, default: BoolArray) -> Amounts:
    """The amounts at risk. An empty cell gets the median, and a negative amount is zero."""
    require_numbers(column, "--exposure")
    warnings = []
    if evidence := examine(column, default).evidence:
        warnings.append(
            f"The exposure {column.name!r} depends on the outcome ({evidence}), so the losses "
            "are no forecast. Name the amount lent instead."
        )
    for count, fault, remedy in (
        (column.isna().sum(), "empty", "the median"),
        ((column < 0).sum(), "negative", "zero"),
    ):
        if count:
            warnings.append(
                f"The exposure {column.name!r} is {fault} in {counted(count)}; losses use {remedy}."
            )
    return Amounts(column.fillna(column.median()).clip(lower=0).astype(float), warnings)


def fixed_lgd(written: str | None) -> Amounts:
    """One loss given default for all loans, from a share such as 0.45 or 45%."""
    if written is None:
        note = f"The loss given default is assumed to be {USUAL_LGD:.0%} (--lgd)."
        return Amounts(USUAL_LGD, notes=[note])
    text = written.strip().replace(",", ".")
    share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    if not 0 < share <= 1:
        raise InputError(f"--lgd must be a column, or a share such as 0.45 or 45%, not {written}.")
    return Amounts(share)


def column_lgd(column: pd.Series, unit: str, default: BoolArray) -> Amounts:
    """Each loan's loss given default, as a share."""
    require_numbers(column, "--lgd")
    shares = column / (100 if unit == "%" else 1)
    if len(outside := column[(shares < 0) | (shares > 1)]):
        raise InputError(
            f"Column {column.name!r} (--lgd) must hold shares from 0 to 1, or percentages with "
            f"their sign, but has {examples(outside)}."
        )
    if examine(shares, default).evidence and shares[default].notna().any():
        # Realised losses would give every repaid loan nothing to lose.
        mean = shares[default].mean()
        told = (
            f"holds realised losses, so every loan gets their mean among the defaults, {mean:.1%}."
        )
        return Amounts(mean, [f"Column {column.name!r} (--lgd) {told}"])
    empty = shares.isna().sum()
    told = f"Column {column.name!r} (--lgd) is empty in {counted(empty)}; losses use the mean."
    return Amounts(shares.fillna(shares.mean()), [told] if empty else [])
