"""Write CSV that is safe to open in a spreadsheet."""

import io
import os
from collections.abc import Iterator
from typing import IO, Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from p2prisk.files import PathLike, atomic
from p2prisk.tables.scanning import end_to_end, may_hold, may_start

_FORMULA = r"^(\s*[-=+@＝＋－＠]|[\t\r])"
_NUMBER = r"^-[0-9]*[.]?[0-9]+([eE][-+]?[0-9]+)?$"
# The first bytes of all that `_FORMULA` matches.
_RISKY = b"-=+@ \f\xef"
# Rows written at a time, few enough to stay in the cache.
_BATCH = 10_000


def write_csv(table: pd.DataFrame, target: PathLike | IO[Any]) -> None:
    """Write UTF-8 CSV, without the index, to a path (atomically) or to an open stream.

    A name or a text that a spreadsheet would run as a formula gets an apostrophe in front. All
    other text is written as it is, and floats with the digits needed to read them back exactly.
    """
    if isinstance(target, str | os.PathLike):
        with atomic(target) as partial, partial.open("wb") as stream:
            stream.writelines(_pieces(table))
    elif isinstance(target, io.TextIOBase) and not hasattr(target, "buffer"):
        target.writelines(str(piece, "utf-8") for piece in _pieces(table))
    else:
        target.flush()
        getattr(target, "buffer", target).writelines(_pieces(table))
        target.flush()


def _pieces(table: pd.DataFrame) -> Iterator[memoryview]:
    names = _guarded(pa.array([str(name) for name in table.columns], pa.string()))
    yield memoryview((",".join(names.to_pylist()) + "\n").encode())
    # A line with nothing on it would not count as a row.
    blank = '""' if table.shape[1] == 1 else ""
    joining = pc.JoinOptions("replace", blank)
    labels: dict[int, pa.Array] = {}
    columns = [_batches(column, labels) for _, column in table.items()]
    for *others, last in zip(*columns, strict=True):
        ended = pc.binary_join_element_wise(last, "", "\n", options=joining)
        yield end_to_end(pc.binary_join_element_wise(*others, ended, ",", options=joining))


def _batches(column: pd.Series, labels: dict[int, pa.Array]) -> Iterator[pa.Array]:
    """The column's cells as they are written.

    `labels` keeps the written categories by their identity, since columns may share them.
    """
    starts = range(0, len(column), _BATCH)
    if isinstance(column.dtype, pd.CategoricalDtype) and len(known := column.cat.categories):
        if id(known) not in labels:
            labels[id(known)] = _cells(known.to_series())
        codes = column.cat.codes.to_numpy()
        places = pa.array(codes, mask=codes < 0)
        return (labels[id(known)].take(places[start : start + _BATCH]) for start in starts)
    return (_cells(column.iloc[start : start + _BATCH]) for start in starts)


def _cells(column: pd.Series) -> pa.Array:
    numeric = column.dtype.kind in "iufb"
    cells = pa.array(column if numeric else column.astype("str"), from_pandas=True)
    if isinstance(cells, pa.ChunkedArray):
        cells = cells.combine_chunks()
    cells = cells.cast(pa.string())
    if numeric:
        return cells
    if not may_start(cells, _RISKY).any() and not may_hold(cells, b'",;\t\r\n'):
        return cells
    coded = cells.dictionary_encode()
    return _guarded(coded.dictionary).take(coded.indices)


def _guarded(text: pa.Array) -> pa.Array:
    formula = pc.match_substring_regex(text, _FORMULA)
    if pc.any(formula).as_py():
        formula = pc.and_not(formula, pc.match_substring_regex(text, _NUMBER))
        text = pc.if_else(formula, pc.binary_join_element_wise("'", text, ""), text)
    # Where the list separator is a semicolon, a spreadsheet starts a new cell after one even
    # within quotation marks that opened in mid-line.
    if pc.any(pc.match_substring_regex(text, r"[;\t\r\n]")).as_py():
        text = pc.replace_substring_regex(
            text, r'([;\t\r\n])([ "]*[=@]|[ "]*[-+][^ 0-9])', r"\1'\2"
        )
    special = pc.match_substring_regex(text, r'[",;\t\r\n]')
    if pc.any(special).as_py():
        quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
        text = pc.if_else(special, quoted, text)
    return text
