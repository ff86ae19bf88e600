"""Read a file of applicants for a stored model, and say what in it needs a look."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from p2prisk.checks import InputError, suggestion
from p2prisk.files import PathLike
from p2prisk.portfolio.book.origin import SIMULATED, is_simulated
from p2prisk.portfolio.scoring.credit_model import CreditModel
from p2prisk.portfolio.scoring.spellings import as_flags, flag_columns, respelt
from p2prisk.tables import Account, find_column, read_with_account
from p2prisk.tables.reading.names import match_column
from p2prisk.validation.columns import numbers
from p2prisk.wording import counted, examples


class Applicants(NamedTuple):
    """The model's columns, the ids as written (or row numbers from 1), and what to look at."""

    table: pd.DataFrame
    ids: pd.Series
    warnings: list[str]
    simulated: bool


def read_applicants(
    path: PathLike, model: CreditModel, id: str | None = None, **reading: Any
) -> Applicants:
    """Read a file as the model's book was read. `reading` has options of `read_table`.

    Columns may come in any order, and others are ignored. `id` replaces the book's identifier.
    """
    label = id or model.intake.id
    table, account = _read(path, model, label, reading)
    names = list(table.columns)
    found = {name: match_column(names, name) for name in model.columns}
    if step := model.scorer.link_step:
        found[step.id] = found[step.id] or (match_column(names, id) if id else None)
        found |= {step.date: own} if step.date and (own := match_column(names, step.date)) else {}
    if missing := [name for name, own in found.items() if own is None]:
        spare = [name for name in names if name not in found.values()]
        raise InputError(
            f"{account.file} lacks the column{'s' * (len(missing) > 1)} {examples(missing, 30)}, "
            f"which the model needs.{suggestion(missing[0], spare) if account.named else ''}"
        )
    warnings = list(account.warnings)
    if not any(warning.startswith("Skipped") for warning in warnings):
        warnings += [
            f"Line {line.line} of {account.file} is not scored ({line.reason}): {line.text!r}."
            for line in [each for each in account.skipped if _among_rows(each, account)][:10]
        ]
    own_id = find_column(names, id, "--id") if id else label and match_column(names, label)
    ids = table[own_id] if own_id else pd.Series(np.arange(1, len(table) + 1), name="row")
    if label and not own_id:
        warnings.append(f"There is no column {label!r}, so the rows are numbered instead.")
    needed = pd.DataFrame({name: table[own] for name, own in found.items()}, copy=False)
    for name in [name for name in model.columns if not step or name != step.id]:
        warnings += _gaps(needed[name], model)
    for name in flag_columns(model):
        needed[name], unread = as_flags(needed[name])
        warnings += unread
    needed, unknown = model.intake.recoded(needed)
    for name in model.scorer.columns_:
        if model.bins[name].edges is None:
            needed[name] = respelt(needed[name], model.bins[name])
        warnings += _novelties(needed[name], model)
    simulated = model.origin == SIMULATED or is_simulated(table)
    return Applicants(needed, ids, warnings + unknown, simulated)


def _read(
    path: PathLike, model: CreditModel, label: str | None, reading: dict[str, Any]
) -> tuple[pd.DataFrame, Account]:
    def read(names: dict[str, str]) -> tuple[pd.DataFrame, Account]:
        """`names` gives each column's name in this file."""
        like = dict(model.intake.hints)
        like["kinds"] = like["kinds"] | dict.fromkeys(flag_columns(model), "text")
        used = [*model.columns, step.date] if (step := model.scorer.link_step) else model.columns
        for topic in ("kinds", "units"):
            like[topic] = {names[n]: v for n, v in like[topic].items() if n in used}
        text = [names.get(label, label)] if label and label not in model.columns else []
        return read_with_account(path, like=like, text=text, **reading)

    book = list(model.intake.hints["kinds"])
    table, account = read(dict(zip(book, book, strict=True)))
    if account.named or model.intake.hints["named"] or table.shape[1] == len(book):
        return table, account
    # Without names, all depends on positions, and applicants have no outcome yet.
    others = [name for name in book if name != model.intake.target]
    if table.shape[1] != len(others):
        raise InputError(
            f"{account.file} has no header, so it needs the book's {len(book)} columns in their "
            f"order, or the {len(others)} without the outcome, but it has {table.shape[1]}."
        )
    if others != book[:-1]:
        table, account = read(dict(zip(others, book, strict=False)))
    return table.set_axis(others, axis=1), account


def _among_rows(skipped: Any, account: Account) -> bool:
    return skipped.line > (account.header_line or 0) and bool(skipped.text.strip())


def _gaps(column: pd.Series, model: CreditModel) -> list[str]:
    gaps = ~np.isfinite(column.to_numpy()) if column.dtype.kind == "f" else column.isna()
    if not (empty := int(np.count_nonzero(gaps))):
        return []
    treated = "scored with the book's typical value"
    if column.name in model.scorer.native_.columns_:
        treated = "scored like the book's empty cells, or neutrally if it had none"
    elif column.name in model.scorer.preprocessor_.implied_.columns_:
        treated = "scored with the value that related columns imply"
    elif f"{column.name} = (missing)" in model.scorer.features_:
        treated = "scored like the book's empty cells"
    return [f"Column {column.name!r} is empty in {counted(empty)}, {treated}."]


def _novelties(column: pd.Series, model: CreditModel) -> list[str]:
    name, preprocessor = str(column.name), model.scorer.preprocessor_
    bins = model.bins[name]
    if bins.edges is None:
        unseen = bins.unseen(column)
        return [
            f"Column {name!r} has an unseen or very rare category in {counted(unseen.sum())} "
            f"({examples(unseen.index)}), scored like the book's rare ones."
        ] * bool(len(unseen))
    (low, high), values = preprocessor.ranges_.get(name, bins.ends), numbers(column)
    far = (values < 2 * low - high) | (values > 2 * high - low)
    if name in preprocessor.ranges_ and low >= 0 and name not in model.intake.dates:
        # Such as a special code that the book did not have.
        far |= values <= -1
    if count := int(np.sum(far & ~np.isin(values, preprocessor.codes(name)))):
        treated = ", scored as at its end" * (preprocessor.bounded and name in preprocessor.ranges_)
        return [f"Column {name!r} is far outside the book's range in {counted(count)}{treated}."]
    return []
