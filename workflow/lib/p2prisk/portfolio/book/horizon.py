"""Default within so many months of granting, for the loans that are old enough to tell."""

import pandas as pd

from p2prisk.checks import InputError
from p2prisk.portfolio.book.outcome import Outcome, flags_of, loans_of
from p2prisk.portfolio.book.table import LoanTable
from p2prisk.wording import counted, examples

# Exports often round a date to its month.
_ROUNDING = pd.Timedelta(days=31)
_MOST_FAULTS = 0.2


def loan_dates(read: LoanTable, as_of: str | None) -> tuple[pd.Series, pd.Series, pd.Timestamp]:
    """The days of granting and of default, and the day up to which defaults are known."""
    granted, defaulted = (_days(read, role) for role in ("date", "default_date"))
    if unread := read.account.columns[str(defaulted.name)].examples:
        raise InputError(
            f"Column {defaulted.name!r} (--default-date) must be a date or empty, but has "
            f"{examples(unread.values())} (line {next(iter(unread))})."
        )
    # A date that is yet to come, such as 9999-12-31, stands for no default.
    today = pd.Timestamp.today()
    latest = pd.concat([granted, defaulted[defaulted <= today]]).max()
    if as_of is None:
        return granted, defaulted.where(defaulted <= latest), latest
    day = pd.to_datetime(pd.Series([as_of]), format="%Y-%m-%d", errors="coerce").iloc[0]
    if pd.isna(day):
        raise InputError(f"--as-of must be a date such as 2024-12-31, not {as_of!r}.")
    return granted, defaulted.where(defaulted <= max(latest, day)), day


def outcome_within(
    months: int, read: LoanTable, as_of: str | None, bad: object, good: object, fit: bool = True
) -> Outcome:
    """A loan counts only if the whole horizon has passed.

    That holds for a young loan that has defaulted already, too: to count those alone would
    overstate the rate, as to count the others as good would understate it. Loans to `fit` a
    model to must be of both classes.
    """
    granted, defaulted, day = loan_dates(read, as_of)
    end = granted + pd.DateOffset(months=months)
    faults = {
        f"{granted.name!r} is empty": granted.isna(),
        f"{defaulted.name!r} lies before {granted.name!r}": defaulted < granted - _ROUNDING,
    }
    if target := read.named.get("target"):
        undated = (flags_of(read.rows[target], bad, good) == 1) & defaulted.isna()
        faults[f"{target!r} marks a default but {defaulted.name!r} is empty"] = undated
    counts, warnings = end <= day, []
    for (fault, rows), whole in zip(faults.items(), (granted, defaulted, defaulted), strict=False):
        told = f"{counted(rows.sum())} in which {fault} (row {examples(rows.index[rows] + 1)})"
        if rows.sum() > _MOST_FAULTS * whole.count():
            raise InputError(f"There are {told}. Correct them, or leave them out.")
        warnings += [f"Left out {told}."] * bool(rows.any())
        counts &= ~rows
    flags = (defaulted <= end).where(counts).astype(float)
    if fit and flags.nunique() < 2:
        raise InputError(
            f"{counted(counts.sum(), 'loan')} were granted {months} months or more before "
            f"{day.date()}, and {flags.sum():.0f} of them defaulted within that time. Both "
            "defaults and good loans are needed: try another --horizon or --as-of."
        )
    note = (
        f"Left out {counted((end > day).sum(), 'loan')} that had not run for {months} months by "
        f"{day.date()}" + (", the latest date in the file (--as-of)." if as_of is None else ".")
    )
    meaning = f"A PD is the chance of default within {counted(months, 'month')} of granting."
    loans = loans_of(flags, read.rows.get(read.named.get("id")))
    return Outcome(counts, loans, note, warnings, meaning)


def _days(read: LoanTable, role: str) -> pd.Series:
    column = read.rows[read.named[role]]
    if column.dtype.kind != "M":
        found = examples(column.dropna()) or "nothing"
        flag = role.replace("_", "-")
        raise InputError(f"Column {column.name!r} (--{flag}) must hold dates, but has {found}.")
    return column.dt.tz_localize(None).dt.normalize()
