"""Check the columns that fill roles, and the flows that go with the sectors."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from p2prisk.checks import InputError
from p2prisk.portfolio.book.origin import OWN, SIMULATED, is_simulated
from p2prisk.portfolio.book.recoding import Recoding
from p2prisk.tables import read_with_account
from p2prisk.tables.sectors import check_flows, match_sectors
from p2prisk.wording import counted, examples


class Flows(NamedTuple):
    """Sales between sectors, if there are any, and what to tell of their reading."""

    table: pd.DataFrame | None = None
    origin: str = OWN
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_flows(path: str) -> Flows:
    raw, account = read_with_account(Path(path).expanduser())
    flows = check_flows(raw.drop(columns="data") if is_simulated(raw) else raw)
    note = f"Read the flows between {len(flows)} sectors from {account.file}."
    warnings = tuple(f"{account.file}: {warning}" for warning in account.warnings)
    return Flows(flows, SIMULATED if is_simulated(raw) else OWN, (note,), warnings)


def recoding_for(
    table: pd.DataFrame, named: dict[str, str], flows: pd.DataFrame | None, divisions: pd.DataFrame
) -> Recoding:
    """How the bureau's flag and the sectors' codes are to be translated."""
    flag = named.get("bureau")
    flag = flag if flag and table[flag].dtype.kind not in "iuf" else None
    target = named.get("target") or named["default_date"]
    if "sector" not in named or flows is None:
        return Recoding(target=target, flag=flag)
    sector, sectors = named["sector"], list(map(str, flows.index))
    codes = table[sector].dropna()
    unknown = match_sectors(codes, sectors, divisions, strict=False).isna()
    if not len(codes) or unknown.mean() > 0.5:
        raise InputError(
            f"Column {sector!r} (--sector) must hold NACE codes or sectors of the flows "
            f"({examples(sectors)}), but has {examples(codes[unknown]) or 'nothing'}."
        )
    nace = dict(zip(map(str, divisions["division"]), divisions["sector"], strict=True))
    return Recoding({}, target, None, flag, sector, sectors, nace)


def role_warnings(table: pd.DataFrame, named: dict[str, str]) -> Iterator[str]:
    """What is amiss in the size and the date. A column that cannot fill its role is refused."""
    if size := named.get("size"):
        require_numbers(table[size], "--size")
        if count := (~(table[size] > 0)).sum():
            yield (
                f"The size {size!r} is empty or not positive in {counted(count)}; the spatial "
                "logit gives those firms the median."
            )
    if (bureau := named.get("bureau")) and (table[bureau] > 0).nunique() < 2:
        raise InputError(
            f"Column {bureau!r} (--bureau) must be yes or positive for borrowers with a record, "
            "and no or 0 for the others, and both must occur."
        )
    if date := named.get("date"):
        if table[date].dtype.kind not in "iufM":
            found = examples(table[date].dropna())
            raise InputError(f"Column {date!r} (--date) must hold dates or years, but has {found}.")
        if count := table[date].isna().sum():
            yield f"The test out of time omits {counted(count)} without a date."


def require_numbers(column: pd.Series, option: str) -> None:
    """Refuse a column that has no positive number."""
    if column.dtype.kind not in "iuf":
        found = examples(column.dropna())
        raise InputError(f"Column {column.name!r} ({option}) must hold numbers, but has {found}.")
    if not (column > 0).any():
        raise InputError(f"Column {column.name!r} ({option}) has no positive value.")
