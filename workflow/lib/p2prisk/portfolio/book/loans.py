"""Which rows of a file are loans with an outcome, and what else is known of them."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from p2prisk.checks import BoolArray
from p2prisk.portfolio.book.dates import granting_date
from p2prisk.portfolio.book.exposure import Amounts, column_lgd, exposures, fixed_lgd
from p2prisk.portfolio.book.horizon import loan_dates, outcome_within
from p2prisk.portfolio.book.outcome import Outcome, outcome_of
from p2prisk.portfolio.book.table import LoanTable
from p2prisk.portfolio.book.vintages import default_curves, running_warnings
from p2prisk.portfolio.book.weights import weighted_rows
from p2prisk.portfolio.options import Options


class Loans(NamedTuple):
    """The file's `table` for the loans that count, and their `facts`, as in `Book.loans`.

    `granted` is the column that dates them, and `curves` has the defaults by vintage and age.
    """

    table: pd.DataFrame
    facts: pd.DataFrame
    granted: str | None
    curves: pd.DataFrame | None
    meaning: str
    notes: list[str]
    warnings: list[str]


def counted_loans(read: LoanTable, options: Options) -> Loans:
    named, curves = read.named, None
    warnings: list[str] = []
    if "weight" in named:
        counts, warnings = weighted_rows(read.rows[named["weight"]])
        read = read._replace(rows=read.rows[counts])
    free = read.rows.drop(columns=list({*named.values(), *read.protected}))
    granted = named.get("date") or granting_date(free)
    outcome = _outcome(read, options, granted)
    if "default_date" in named:
        weights = read.rows.get(named.get("weight"))
        curves = default_curves(*loan_dates(read, options.as_of), weights)

    table = read.rows[outcome.counted].reset_index(drop=True)
    facts = outcome.loans.assign(**{r: table[named[r]] for r in ("date", "weight") if r in named})
    notes, warnings = [outcome.note], warnings + outcome.warnings
    for name, amounts in _amounts(table, read, options.lgd, facts["default"].to_numpy(bool)):
        facts[name] = amounts.values
        warnings += amounts.warnings
        notes += amounts.notes
    return Loans(table, facts, granted, curves, outcome.meaning, notes, warnings)


def _outcome(read: LoanTable, options: Options, granted: str | None) -> Outcome:
    if options.horizon is not None:
        return outcome_within(options.horizon, read, options.as_of, options.bad, options.good)
    rows, target = read.rows, read.named["target"]
    outcome = outcome_of(rows[target], rows.get(read.named.get("id")), options.bad, options.good)
    flags = outcome.loans["default"].set_axis(rows.index[outcome.counted]).reindex(rows.index)
    dates = rows[granted] if granted and rows[granted].dtype.kind in "iufM" else None
    running = running_warnings(rows, target, flags, dates)
    return outcome._replace(warnings=[*outcome.warnings, *running])


def _amounts(
    table: pd.DataFrame, read: LoanTable, lgd: str | None, default: BoolArray
) -> Iterator[tuple[str, Amounts]]:
    if "exposure" in read.named:
        yield "exposure", exposures(table[read.named["exposure"]], default)
        if name := read.named.get("lgd"):
            yield "lgd", column_lgd(table[name], read.account.columns[name].unit, default)
        else:
            yield "lgd", fixed_lgd(lgd)
