"""Numbers as a paper prints them, each tied to a cell of one of our tables."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import yaml

from p2prisk.checks import InputError
from p2prisk.files import PathLike

_BLOCK_KEYS = {
    "source",
    "table",
    "kinds",
    "values",
    "label",
    "scale",
    "other_data",
    "note",
    "notes",
}


@dataclass(frozen=True)
class Printed:
    """One printed number. Ours stands in `table`, in `column` of the row that matches `key`."""

    source: str
    item: str
    text: str
    kind: str
    table: str
    key: dict[str, str]
    column: str
    scale: float = 1.0
    standard_error: float | None = None
    other_data: bool = False
    note: str = ""

    @property
    def value(self) -> float:
        return float(self.text)

    @property
    def unit(self) -> float:
        """One unit of the last printed digit."""
        return 10.0 ** int(Decimal(self.text).as_tuple().exponent)


def read_printed(path: PathLike) -> list[Printed]:
    """The legible numbers in a file of blocks; resources/printed/README.md gives the format."""
    blocks = yaml.safe_load(Path(path).read_text(encoding="utf-8"))
    return [number for block in blocks for number in _numbers(block)]


def _numbers(block: dict[str, Any]) -> Iterator[Printed]:
    kinds = block["kinds"]
    rows = list(csv.DictReader(block["values"].strip().splitlines(), skipinitialspace=True))
    if unknown := (set(block) - _BLOCK_KEYS) | (set(kinds) - set(rows[0])):
        raise InputError(f"A block for {block['source']} has unknown names: {sorted(unknown)}.")
    notes = {str(place): note for place, note in block.get("notes", {}).items()}
    errors = [column for column, kind in kinds.items() if kind == "standard_error"]
    for row in rows:
        if None in row or None in row.values():
            raise InputError(f"A row for {block['source']} does not fit its header: {row}.")
        key = {column: cell for column, cell in row.items() if column not in kinds}
        place = ", ".join(key.values())
        cells = {column: row[column].replace(",", "").replace("−", "-") for column in kinds}
        legible = {column: cell for column, cell in cells.items() if cell not in {"", "?"}}
        error = float(legible[errors[0]]) if len(errors) == 1 and errors[0] in legible else None
        for column, text in legible.items():
            note = notes.get(f"{place}: {column}") or notes.get(place) or block.get("note", "")
            yield Printed(
                source=block["source"],
                item=": ".join(filter(None, [block.get("label"), place, column])),
                text=text,
                kind=kinds[column],
                table=block["table"],
                key=key,
                column=column,
                scale=block.get("scale", 1.0),
                standard_error=error,
                other_data=block.get("other_data", False),
                note=" ".join(note.split()),
            )
