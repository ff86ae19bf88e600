"""Find the sector or the firm that a user wants to shock."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from p2prisk.checks import InputError
from p2prisk.portfolio.book.book import Book
from p2prisk.wording import examples


def chosen_shock(
    book: Book, models: Collection[str], sector: str | None, firm: str | None
) -> dict[str, dict[str, Any]]:
    """The shock's name with its arguments for `stress_test`, or nothing if none was chosen."""
    if sector is None and firm is None:
        return {}
    if "spatial_logit" not in models:
        raise InputError("A shock needs the model spatial_logit, and so --sector and --size.")
    if firm is not None:
        found = np.flatnonzero(book.loans["id"].str.strip() == firm.strip())
        if len(found) != 1:
            raise InputError(
                f"--shock-firm must be the id of one loan ({examples(book.loans['id'])}), "
                f"but {len(found)} have the id {firm!r}."
            )
        return {f"firm {firm}": {"firm": int(found[0])}}
    column = book.role_columns["sector"]
    name = book.recoding.recoded(pd.DataFrame({column: [sector]}))[0][column].iloc[0]
    if not (book.table[column] == name).any():
        known = examples(book.table[column].dropna(), 8)
        raise InputError(f"No loan is in the sector {sector!r} (--shock-sector): try {known}.")
    return {f"sector {name}": {"sector": name}}
