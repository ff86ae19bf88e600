"""Unstated choices that give a paper's printed numbers, and what each of them changes."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import pandas as pd

Followed = frozenset[str]


class Convention(NamedTuple):
    """One choice, in the method as written and as the printed numbers imply it."""

    as_written: str
    as_computed: str


def effects_table(
    conventions: Mapping[str, Convention], change: Callable[[Followed], Mapping[str, Any]]
) -> pd.DataFrame:
    """A row for each convention, with the `change` that comes of following all the others."""
    return pd.DataFrame(
        {"convention": name, **each._asdict(), **change(frozenset(conventions) - {name})}
        for name, each in conventions.items()
    )
