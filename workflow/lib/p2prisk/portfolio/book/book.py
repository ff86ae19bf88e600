"""A lender's loans, checked and ready for the models."""

from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from p2prisk.files import PathLike
from p2prisk.portfolio.book.origin import SIMULATED
from p2prisk.portfolio.book.recoding import Recoding
from p2prisk.tables.bundles import read_bundle, write_bundle
from p2prisk.validation.candidates import CANDIDATES, Roles
from p2prisk.validation.folds import Split, out_of_time, stratified_folds


@dataclass(frozen=True)
class Book:
    """`table` holds what models may see. `loans` has, row for row, `id` and `default`, and where
    they were given `date`, `exposure` and `lgd`.

    `role_columns` names the sector, size and bureau. `origins` are those of the loans and of the
    flows. `columns` describes every column of the file, and `notes` how it was read.
    """

    table: pd.DataFrame
    loans: pd.DataFrame
    flows: pd.DataFrame | None
    recoding: Recoding
    features: list[str]
    role_columns: dict[str, str]
    origins: dict[str, str]
    file: str
    rows_read: int
    columns: list[dict[str, Any]]
    notes: list[str]
    warnings: list[str]

    @property
    def roles(self) -> Roles:
        return Roles(self.features, flows=self.flows, **self.role_columns)

    def origin(self, *models: str) -> str:
        """`simulated` if the book is, or if one of these models uses simulated flows."""
        trading = any("flows" in CANDIDATES[name].needs for name in models)
        return (
            SIMULATED if trading and self.origins["flows"] == SIMULATED else self.origins["loans"]
        )

    def split(self, part: str, folds: int, seed: int) -> Split:
        """A fold by its number from 1, or the split by "time"."""
        if part == "time":
            return out_of_time(self.loans["default"], self.loans["date"])
        return stratified_folds(self.loans["default"], folds, seed=seed)[int(part) - 1]

    def save(self, folder: PathLike) -> None:
        write_bundle(vars(self) | {"recoding": vars(self.recoding)}, folder)

    @classmethod
    def load(cls, folder: PathLike) -> Self:
        parts = read_bundle(folder)
        return cls(recoding=Recoding(**parts.pop("recoding")), **parts)
