"""Sampling weights: the column that a user names, and those that look like one."""

import re
from collections.abc import Iterator

import pandas as pd

from p2prisk.checks import BoolArray, InputError
from p2prisk.portfolio.book.names import compact
from p2prisk.portfolio.book.roles import require_numbers
from p2prisk.wording import counted, examples

_NAME = re.compile(
    r"(sample|sampling|samp|smpl|survey|case|row|obs|observation|design|final|fnl|freq|frequency"
    r"|population|pop|inverse|ip|p|f|stichproben)?(weights?|wgt|wght|wt|gewicht|poids|peso)(var)?"
)
_MOST_STRATA = 12


def weighted_rows(column: pd.Series) -> tuple[pd.Series, list[str]]:
    """Which rows count, and a warning if some have a weight of zero."""
    require_numbers(column, "--weight")
    if len(wrong := column[~(column >= 0)]):
        raise InputError(
            f"Column {column.name!r} (--weight) is empty or negative in {counted(len(wrong))} "
            f"(row {examples(wrong.index + 1)})."
        )
    zeros = int((column == 0).sum())
    return column > 0, [f"Left out {counted(zeros)} with a weight of zero."] * bool(zeros)


def likely_weights(table: pd.DataFrame, default: BoolArray) -> Iterator[tuple[str, str]]:
    """Each column that looks like a sampling weight, with the warning to give."""
    for name, column in table.select_dtypes("number").items():
        if not (column > 0).all() or column.nunique() < 2:
            continue
        bad, good = column[default], column[~default]
        if bad.max() < good.min() and column.nunique() <= _MOST_STRATA:
            sign = "it is higher for every good loan than for any default"
        elif _NAME.fullmatch(compact(str(name))):
            sign = "so it is named"
        else:
            continue
        rate = column[default].sum() / column.sum()
        yield (
            str(name),
            f"Column {name!r} looks like a sampling weight: {sign}. If it is, name it with "
            f"--weight: the default rate is then {rate:.1%}, not {default.mean():.1%}, and the "
            "PDs and losses change with it. It is left out; --keep makes it a feature.",
        )
