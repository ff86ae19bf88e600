"""From a grid of cells to named columns: the header, the rows, and the row numbers."""

import re
import statistics

import numpy as np
import pandas as pd

from p2prisk.checks import InputError
from p2prisk.tables.reading.account import Account
from p2prisk.tables.reading.grid import Grid
from p2prisk.tables.reading.header import find_header
from p2prisk.tables.reading.options import Options
from p2prisk.tables.reading.rows import check_widths, count_filled, keep_rows

_NO_NAME = re.compile(r"|Unnamed: \d+(\.\d+)?|\.\.\.\d+")
_COUNTER = re.compile(r"#|row(\W?(number|num|no|names?))?|index|no?\.?|nr\.?|n[°º]|obs|x", re.I)


def cut_to_table(grid: Grid, options: Options, account: Account) -> list[str]:
    """Leave only the table's rows in the grid. Returns the header, empty where it has no name."""
    filled = count_filled(grid)
    if not filled.any():
        raise InputError(f"{account.file} is empty.")
    header = find_header(grid, filled, options, account.file)
    account.named = header is not None
    width = len(grid.columns)
    names = None
    if header is not None:
        account.header_line = int(grid.lines[header])
        names = grid.rows([header])[0]
        width = grid.widths.get(account.header_line, width)
    keep_rows(grid, filled, header, account)
    if not len(grid):
        return names or []
    if names is None and grid.widths:
        usual = statistics.mode(grid.widths.get(line, width) for line in grid.lines[:500])
        width = width if options.header == 0 else usual
    if names and width == len(names) - 1 and _has_row_names(grid):
        names, width = ["", *names[:-1]], width + 1
    check_widths(grid, names, width, account)
    return names or [""] * len(grid.columns)


def _has_row_names(grid: Grid) -> bool:
    """R writes a name before each row, and no cell for it in the header."""
    first, last = grid.columns[0], grid.columns[-1]
    regular = not np.isin(grid.lines, list(grid.widths)).any()
    return regular and last.null_count < len(grid) and len(first.unique()) == len(grid) > 1


def drop_unnamed_blanks(header: list[str], grid: Grid) -> list[str]:
    """Remove the columns that have neither a name nor a value, as margins do."""
    used = [
        j for j, column in enumerate(grid.columns) if header[j] or column.null_count < len(grid)
    ]
    if not any(header):
        # Without names a column is known by its position, so only the right margin can go.
        used = list(range(used[-1] + 1))
    grid.columns = [grid.columns[j] for j in used]
    grid.stored = {new: grid.stored[old] for new, old in enumerate(used) if old in grid.stored}
    grid.declared = {new: grid.declared[j] for new, j in enumerate(used) if j in grid.declared}
    return [header[j] for j in used]


def row_number_columns(table: pd.DataFrame, header: list[str]) -> list[str]:
    """The leading columns that only number the rows, and the index that pandas puts last."""
    found: list[str] = []
    for position, (name, written) in enumerate(zip(table.columns, header, strict=True)):
        leading = position == len(found)
        values = table[name]
        if values.dtype.kind != "i" or not (leading or (not written and name == table.columns[-1])):
            continue
        steps = np.diff(values.to_numpy())
        if _NO_NAME.fullmatch(written):
            labels = set(map(str, values[:100])) <= set(header)
            counts = values.is_unique and values.min() >= 0 and not labels
            counts = counts and (leading or bool((steps > 0).all()))
        elif found and written in ("X", "X1", "X.1"):
            # R's name for the row numbers of a file that it read and saved again.
            counts = len(values) > 10 and (steps > 0).all()
        else:
            counts = bool(_COUNTER.fullmatch(written)) and len(values) > 2
            counts = counts and values.iloc[0] in (0, 1) and (steps == 1).all()
        if counts:
            found.append(name)
    return found if len(found) < len(header) else []
