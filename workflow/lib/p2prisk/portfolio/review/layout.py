"""A table of results as the cells of a page."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from p2prisk.reporting.tables import TextTable, p_value


@dataclass(frozen=True)
class _Formatted(TextTable):
    """Cells that are shown as they are, so that a name such as 2019 stays a name."""

    numeric: frozenset[str] = frozenset()

    def is_numeric(self, column: str) -> bool:
        return column in self.numeric

    def shown(self) -> list[list[str]]:
        return [list(row.values()) for row in self.rows]


def laid_out(table: pd.DataFrame, patterns: dict[str, str]) -> TextTable:
    """A table for a page, with a column for each pattern whose first field it has."""
    layout = {key: pattern for key, pattern in patterns.items() if _source(pattern) in table}
    if table["data"].nunique() > 1:
        layout["data"] = "{data}"
    rows = [
        {key: _cell(pattern, row) for key, pattern in layout.items()}
        for row in table.to_dict("records")
    ]
    origin = "simulated" if (table["data"] == "simulated").all() else "own"
    numeric = frozenset(key for key, pattern in layout.items() if ":" in pattern)
    return _Formatted(list(layout), rows, origin, numeric)


def _source(pattern: str) -> str:
    return pattern[1:].partition("}")[0].partition(":")[0]


def _cell(pattern: str, row: dict[Any, Any]) -> str:
    if pd.isna(row[source := _source(pattern)]):
        return ""
    return p_value(pattern.format_map(row)) if "p_value" in source else pattern.format_map(row)
