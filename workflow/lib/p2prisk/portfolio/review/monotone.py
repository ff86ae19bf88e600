"""Columns with which risk may only rise, or only fall."""

from collections.abc import Sequence

from p2prisk.checks import InputError
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.book.table import items
from p2prisk.tables import find_column

_DIRECTIONS = {"up": 1, "+1": 1, "1": 1, "+": 1, "down": -1, "-1": -1, "-": -1}


def directions(book: Book, given: Sequence[str]) -> dict[str, int]:
    """For each column that `--monotone` names, +1 if risk rises with it, and -1 if it falls."""
    found = {}
    for item in items(given):
        written, _, word = item.rpartition("=")
        if not written or (sign := _DIRECTIONS.get(word.strip().casefold())) is None:
            raise InputError(f"--monotone takes COLUMN=up or COLUMN=down, not {item!r}.")
        name = find_column([each["column"] for each in book.columns], written, "--monotone")
        if name not in book.features:
            raise InputError(f"--monotone names {name!r}, which no model uses.")
        if book.table[name].dtype.kind not in "iufb":
            raise InputError(f"--monotone names {name!r}, which holds categories, not numbers.")
        # A later date is a smaller age.
        found[name] = -sign if name in book.recoding.dates else sign
    return found
