"""Counts and examples for messages."""

from collections.abc import Iterable
from typing import Any


def counted(count: int, noun: str = "row") -> str:
    """For example "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def examples(values: Iterable[Any], most: int = 3) -> str:
    """The first few distinct values, quoted and cut short."""
    # A column of pandas drops its repeats far faster than a loop over its rows.
    fewer = values.drop_duplicates() if hasattr(values, "drop_duplicates") else values
    distinct = list(dict.fromkeys(fewer))
    shown = [repr(str(value)[:40]) for value in distinct[:most]]
    return ", ".join(shown) + (", …" if len(distinct) > most else "")
