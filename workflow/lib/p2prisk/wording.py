"""Counts and examples for messages."""

from collections.abc import Iterable
from typing import Any


def counted(count: int, noun: str = "row") -> str:
    """For example "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def examples(values: Iterable[Any], most: int = 3) -> str:
    """The first few distinct values, quoted and cut short."""
    distinct = list(dict.fromkeys(values))
    shown = [repr(str(value)[:40]) for value in distinct[:most]]
    return ", ".join(shown) + (", …" if len(distinct) > most else "")
