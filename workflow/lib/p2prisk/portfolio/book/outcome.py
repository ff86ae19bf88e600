"""Which loans of a book defaulted, which were repaid, and which have no outcome yet."""

from typing import NamedTuple

import pandas as pd

from p2prisk.checks import InputError
from p2prisk.tables import default_flags
from p2prisk.wording import counted, examples


class Outcome(NamedTuple):
    """Which rows are `counted`, and the `id` and `default` of those. `meaning` says in a
    sentence what a PD then is."""

    counted: pd.Series
    loans: pd.DataFrame
    note: str
    warnings: list[str]
    meaning: str


def outcome_of(status: pd.Series, ids: pd.Series | None, bad: object, good: object) -> Outcome:
    """From the column that marks defaults."""
    target, flags, label = status.name, flags_of(status, bad, good), "row" if ids is None else "id"
    known, warnings = flags.notna(), []
    ids = _or_numbers(ids, status)
    if flags.nunique() < 2:
        raise InputError(
            f"Column {target!r} has one class only ({examples(status[known])}); "
            "both defaults and repaid loans are needed."
        )
    empty = status.isna()
    other = ~known & ~empty
    for unused, state in ((empty, "empty"), (other, examples(status[other], 8))):
        if unused.any():
            warnings.append(
                f"Left out {counted(unused.sum())} in which {target!r} is {state} "
                f"({label} {examples(ids[unused], 5)})."
            )
    bad_ones, good_ones = (examples(status[flags == flag], 8) for flag in (1, 0))
    note = f"In {target!r}, a default is {bad_ones}, and a good loan is {good_ones}."
    if flags.mean() > 0.5:
        warnings.append(
            f"{flags.mean():.0%} of the loans count as defaults ({bad_ones}). If these are the "
            "good ones, name the other value with --bad."
        )
    if good is None and status[flags == 0].nunique() > 2:
        warnings.append(
            f"All of {good_ones} count as good loans. To leave out those that are still running, "
            "name the repaid ones with --good."
        )
    meaning = (
        f"A PD is the chance that {target!r} is {bad_ones}, over however long this book's loans "
        "were watched: it has no fixed horizon."
    )
    return Outcome(known, loans_of(flags, ids), note, warnings, meaning)


def loans_of(flags: pd.Series, ids: pd.Series | None) -> pd.DataFrame:
    """The `id` and `default` of the rows that have a flag. Without `ids`, rows count from 1."""
    loans = pd.DataFrame({"id": _or_numbers(ids, flags), "default": flags})[flags.notna()]
    return loans.astype({"default": int}).reset_index(drop=True)


def _or_numbers(ids: pd.Series | None, rows: pd.Series) -> pd.Series:
    return pd.Series(rows.index + 1, rows.index).astype("str") if ids is None else ids


def flags_of(column: pd.Series, bad: object, good: object) -> pd.Series:
    """1 for a default, 0 for a good loan, and NaN for neither."""
    if good is None:
        return default_flags(column, bad)
    flags = default_flags(column, bad)
    try:
        repaid = default_flags(column, good)
    except InputError as error:
        raise InputError(str(error).replace("(--bad)", "(--good)")) from None
    if len(both := column[flags + repaid == 2]):
        raise InputError(f"Both --bad and --good name {examples(both)}.")
    return flags.where(flags + repaid == 1)
