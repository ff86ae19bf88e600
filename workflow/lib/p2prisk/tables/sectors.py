"""Match the sector codes in a table of firms to those in a table of flows."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from p2prisk.checks import InputError, IntArray, suggestion

_NACE = re.compile(r"(?:[A-U][\s.-]*)?(\d{1,6})((?:[.,\s-]\d{1,2}){0,3})[A-Z]?", re.IGNORECASE)
# The groups of NACE divisions 01 to 09, as they read once the leading zero is lost.
_PRIMARY_GROUPS = re.compile(r"1[1-7]|2[1-4]|[3567][12]|[89][19]|[1-35-9]0+$")


def sector_positions(labels: Any, sectors: Iterable[Any], strict: bool = True) -> IntArray:
    """Where each label stands among `sectors`.

    Letter case and separators do not matter: `c10_c12` finds `C10-C12`. A label that is missing or
    unknown is an error, or has position -1 if `strict` is false.
    """
    known = list(sectors)
    exact = {sector: position for position, sector in enumerate(known)}
    keys = [_key(sector) for sector in known]
    loose = {key: position for position, key in enumerate(keys) if keys.count(key) == 1}
    codes, distinct = _factorised(labels)
    found = [exact.get(label, loose.get(_key(label), -1)) for label in distinct]
    positions = np.array([*found, -1], dtype=np.intp)[codes]
    if strict:
        _require_all(positions >= 0, labels, "a sector of the table of flows", known)
    return positions


def nace_sectors(codes: Any, divisions: pd.DataFrame, strict: bool = True) -> pd.Series:
    """The sector of each NACE Rev. 2 code, from a table with columns `division` and `sector`.

    Codes may be written 4635, "46.35", "G46.3", "46" or "46.35.10". A plain number that reads as a
    class of agriculture or mining without its leading zero is taken as one: 111 is 01.11. A code
    that is missing or unknown is an error, or gives a missing sector if `strict` is false.
    """
    by_division: dict[Any, Any] = dict(
        zip(divisions["division"].astype(int), divisions["sector"], strict=True)
    )
    positions, distinct = _factorised(codes)
    written = [_text(code) for code in distinct]
    _refuse_ambiguous(written, codes)
    found = np.array([*(by_division.get(_division(code)) for code in written), None], dtype=object)
    index = codes.index if isinstance(codes, pd.Series) else None
    sectors = pd.Series(found[positions], index=index, dtype="str", name="sector")
    if strict:
        _require_all(sectors.notna().to_numpy(), codes, "a NACE Rev. 2 code", [])
    return sectors


def match_sectors(
    codes: Any, sectors: Iterable[Any], divisions: pd.DataFrame | None = None, strict: bool = True
) -> pd.Series:
    """Each code as `sectors` spells it, be it one of their labels or, given `divisions`, NACE.

    A code that is neither is an error, or gives a missing sector if `strict` is false.
    """
    known = list(sectors)
    column = codes if isinstance(codes, pd.Series) else pd.Series(codes)
    positions = sector_positions(column, known, strict=False)
    if divisions is not None and (rest := positions < 0).any():
        mapped = nace_sectors(column[rest], divisions, strict=False)
        positions[rest] = sector_positions(mapped, known, strict=False)
    if strict:
        wanted = "a sector of the table of flows"
        wanted += "" if divisions is None else ", or the NACE code of one"
        _require_all(positions >= 0, column, wanted, known)
    labels = np.array([*map(str, known), None], dtype=object)
    return pd.Series(labels[positions], index=column.index, dtype="str", name="sector")


def codes_without_zero() -> list[str]:
    """The plain numbers of up to five digits that are read as codes which have lost a zero."""
    longer = map(str, chain(range(100, 1_000), range(10_000, 100_000)))
    return [*map(str, range(1, 10)), *filter(_lost_zero, longer)]


def check_flows(raw: pd.DataFrame) -> pd.DataFrame:
    """A square table of flows between sectors, from a raw one with the labels in column one."""
    flows = raw.set_index(raw.columns[0]).rename_axis("sector").rename(index=str, columns=str)
    unmatched = sorted(set(flows.index) ^ set(flows.columns))
    if unmatched or flows.index.has_duplicates:
        raise InputError(
            "The table of flows must name each sector once in its first column and once in its "
            f"header, but {(unmatched or flows.index[flows.index.duplicated()])[0]!r} is not."
        )
    flows = flows[flows.index].apply(pd.to_numeric, errors="coerce").astype(float)
    for sector, column in flows.items():
        if not (np.isfinite(column) & (column >= 0)).all():
            raise InputError(f"Column {sector!r} of the flows has a missing or negative value.")
    return flows.rename_axis(columns=None)


def _factorised(labels: Any) -> tuple[IntArray, list[Any]]:
    """Each label's position among the distinct ones, -1 if it is missing."""
    if not isinstance(labels, pd.Series | pd.Index | pd.Categorical | np.ndarray):
        labels = np.asarray(labels, dtype=object)
    if labels.ndim != 1:
        raise InputError(f"sector must hold one code per firm, but has shape {labels.shape}.")
    codes, distinct = pd.factorize(labels)
    return codes, distinct.tolist()


def _text(code: Any) -> str:
    # A column of whole numbers with one empty cell arrives as floats.
    return re.sub(r"^(\d+)\.0$", r"\1", str(code).strip())


@lru_cache(maxsize=4096, typed=True)
def _key(label: Any) -> str:
    return re.sub(r"[\W_]+", "_", _text(label).casefold())


def _lost_zero(digits: str) -> bool:
    return len(digits) in (3, 5) and digits.isdigit() and bool(_PRIMARY_GROUPS.match(digits))


def _division(code: str) -> int | None:
    parts = _NACE.fullmatch(code)
    if parts is None:
        return None
    digits = parts[1]
    # A section letter shows that the code was kept as text, and so kept its zeros.
    return int(digits[0] if code[0].isdigit() and _lost_zero(digits) else digits[:2])


def _refuse_ambiguous(written: list[str], codes: Any) -> None:
    """Among codes that all have three digits, 141 may be group 14.1 as well as class 01.41."""
    plain = [code for code in written if code.isdigit()]
    for length in (3, 5):
        odd = [code for code in plain if len(code) == length]
        doubtful = [code for code in odd if _lost_zero(code)]
        if 0 < len(doubtful) < len(odd) and all(len(code) != length + 1 for code in plain):
            code = doubtful[0]
            raise InputError(
                f"{_name(codes)} holds {code}, which may be NACE {code[:2]}.{code[2:]} or "
                f"0{code[0]}.{code[1:]}. Write the codes with a dot after the division."
            )


def _name(labels: Any) -> str:
    name = getattr(labels, "name", None)
    return "sector" if name in (None, "sector") else f"sector (column {name!r})"


def _require_all(found: Any, labels: Any, wanted: str, known: list[Any]) -> None:
    if found.all():
        return
    first = int(np.argmin(found))
    label = np.asarray(labels, dtype=object)[first]
    where = f"at position {first} ({np.count_nonzero(~found):,} unusable in all)"
    if pd.isna(label):
        raise InputError(f"{_name(labels)} has a missing value {where}.")
    raise InputError(
        f"{_name(labels)} holds the unknown code {_text(label)!r} {where}, which is not {wanted}."
        + suggestion(str(label), map(str, known))
    )
