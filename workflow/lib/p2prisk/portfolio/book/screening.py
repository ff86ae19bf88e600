"""The way of a book: options → table → outcome → screened book."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from p2prisk.checks import InputError
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.book.exposure import Amounts, column_lgd, exposures, fixed_lgd
from p2prisk.portfolio.book.features import Screening, screen, screening_warnings
from p2prisk.portfolio.book.origin import OWN, SIMULATED, is_simulated
from p2prisk.portfolio.book.outcome import outcome_of
from p2prisk.portfolio.book.roles import Flows, read_flows, recoding_for, role_warnings
from p2prisk.portfolio.book.table import LoanTable, read_loan_table
from p2prisk.portfolio.options import Options
from p2prisk.validation.folds import stratified_folds
from p2prisk.wording import counted

_NOT_FEATURES = {
    "target": "it is the outcome",
    "id": "it is the identifier",
    "date": "it orders the test out of time",
    "lgd": "it is the loss given default",
}
_MODEL_ROLES = ("sector", "size", "bureau")


def screened_book(options: Options, divisions: pd.DataFrame, wiod: Flows | None = None) -> Book:
    """Read and screen a file, or say in one sentence what is wrong with it.

    `divisions` maps NACE to the sectors of `wiod`, which serves if the options name no flows.
    """
    options.require_coherent()
    read = read_loan_table(options)
    rows, account, named = read.rows, read.account, read.named
    outcome = outcome_of(
        rows[named["target"]], rows.get(named.get("id")), options.bad, options.good
    )
    stratified_folds(outcome.loans["default"], options.folds)

    flows = read_flows(options.flows) if options.flows else wiod or Flows()
    table = rows[outcome.counted].reset_index(drop=True)
    recoding = recoding_for(table, named, flows.table, divisions)
    table, unknown = recoding.recoded(table)
    warnings = [*account.warnings, *outcome.warnings, *flows.warnings, *unknown]
    warnings += role_warnings(table, named)
    notes = [told for told in account.sentences() if told not in account.warnings]
    notes += [outcome.note, *flows.notes]

    loans = outcome.loans.assign(**{"date": table[named["date"]]} if "date" in named else {})
    default = loans["default"].to_numpy(bool)
    for name, amounts in _amounts(table, read, options.lgd, default):
        loans[name] = amounts.values
        warnings += amounts.warnings
        notes += amounts.notes

    aside = _set_aside(read)
    screening = screen(
        table.drop(columns=list(aside)), default, read.keep, table.get(named.get("date"))
    )
    leaking = {*screening.leaks, *screening.later} - set(read.keep)
    roles = {r: named[r] for r in _MODEL_ROLES if r in named and named[r] not in leaking}
    label = named.get("id") or next(iter(screening.identifiers), None)
    if label and "id" not in named:
        loans["id"] = table[label].astype("str")
    used = table[list(dict.fromkeys([*screening.features, *roles.values()]))]
    return Book(
        table=used,
        loans=loans,
        flows=flows.table,
        recoding=replace(recoding, id=label, hints=account.hints()),
        features=screening.features,
        role_columns=roles,
        origins={"loans": SIMULATED if is_simulated(rows) else OWN, "flows": flows.origin},
        file=account.file,
        rows_read=len(rows),
        columns=_described(table, read, screening, aside),
        notes=notes,
        warnings=[*warnings, *screening_warnings(screening, read.keep), *_repeats(used, loans)],
    )


def _amounts(
    table: pd.DataFrame, read: LoanTable, lgd: str | None, default: Any
) -> Iterator[tuple[str, Amounts]]:
    if "exposure" in read.named:
        yield "exposure", exposures(table[read.named["exposure"]], default)
        if name := read.named.get("lgd"):
            yield "lgd", column_lgd(table[name], read.account.columns[name].unit, default)
        else:
            yield "lgd", fixed_lgd(lgd)


def _set_aside(read: LoanTable) -> dict[str, str]:
    """The columns that the options rule out as features, with the reason."""
    aside = dict.fromkeys(read.drop, "--drop names it")
    aside |= {read.named[role]: why for role, why in _NOT_FEATURES.items() if role in read.named}
    if clash := [name for name in read.keep if name in aside]:
        raise InputError(f"Column {clash[0]!r} cannot be kept (--keep): {aside[clash[0]]}.")
    return aside


def _described(
    table: pd.DataFrame, read: LoanTable, screening: Screening, aside: dict[str, str]
) -> list[dict[str, Any]]:
    left_out = screening.left_out | aside
    return [
        {
            "column": name,
            "type": read.account.columns[name].kind,
            "missing": int(table[name].isna().sum()),
            "distinct": int(table[name].nunique()),
            "auc_alone": screening.auc.get(name),
            "role": ", ".join(role for role, column in read.named.items() if column == name),
            "use": f"left out: {left_out[name]}" if name in left_out else "feature",
        }
        for name in table.columns
    ]


def _repeats(table: pd.DataFrame, loans: pd.DataFrame) -> list[str]:
    # With few columns, or only categories, different loans can look alike by chance.
    copies = table.duplicated().sum() if (table.nunique() > 100).sum() >= 3 else 0
    return [
        f"{counted(count)} repeat the {what} of an earlier row. A borrower who is in both the "
        "training and the test rows flatters the trees and the networks."
        for count, what in ((loans["id"].dropna().duplicated().sum(), "id"), (copies, "values"))
        if count > len(loans) / 100
    ][:1]
