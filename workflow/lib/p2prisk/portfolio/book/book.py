"""A lender's loans, checked and ready for the models."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd

from p2prisk.checks import IntArray
from p2prisk.files import PathLike
from p2prisk.networks.links import Links
from p2prisk.portfolio.book.origin import SIMULATED
from p2prisk.portfolio.book.recoding import Recoding
from p2prisk.sampling import borrowers_by_class, in_proportion, of_rows
from p2prisk.tables.bundles import read_bundle, write_bundle
from p2prisk.validation.candidates import CANDIDATES, Roles
from p2prisk.validation.folds import Split, out_of_time, stratified_folds
from p2prisk.validation.preprocessing import Preprocessor

# Folds are repeated until they have tested this many of the rarer class, or this many loans.
_ENOUGH_DEFAULTS, _ENOUGH_LOANS, _MOST_REPEATS = 600, 20_000, 4


@dataclass(frozen=True)
class Book:
    """`table` holds what models may see. `loans` has, row for row, `id` and `default`, and where
    they are known `borrower`, `weight`, `date`, `exposure` and `lgd`.

    `role_columns` names the columns for `Roles`. `origins` are those of the loans, the flows and
    the links. `curves` has the defaults by vintage and age, `special` each column's codes, and
    `meaning` what a PD is. `columns` describes every column of the file, `reading` how it was
    read, and `notes` what was made of it. `outcome_rule` has the fields of an `OutcomeRule`, and
    `groups` each loan's group in each protected column.
    """

    table: pd.DataFrame
    loans: pd.DataFrame
    flows: pd.DataFrame | None
    links: pd.DataFrame | None
    curves: pd.DataFrame | None
    recoding: Recoding
    features: list[str]
    special: dict[str, list[float]]
    role_columns: dict[str, str]
    origins: dict[str, str]
    file: str
    rows_read: int
    meaning: str
    columns: list[dict[str, Any]]
    reading: list[str]
    notes: list[str]
    warnings: list[str]
    outcome_rule: dict[str, Any] = field(default_factory=dict)
    groups: pd.DataFrame | None = None

    @property
    def roles(self) -> Roles:
        links = None if self.links is None else Links(self.links)
        return Roles(self.features, flows=self.flows, links=links, **self.role_columns)

    def origin(self, *models: str) -> str:
        """`simulated` if the book is, or if one of these models uses simulated flows or links."""
        used = {"loans", *(role for name in models for role in CANDIDATES[name].needs)}
        return SIMULATED if SIMULATED in map(self.origins.get, used) else self.origins["loans"]

    def sample(self, rows: Any = slice(None)) -> dict[str, Any]:
        """The `weights` and `borrowers` of some rows, as far as the book has them."""
        return of_rows(rows, weights=self.loans.get("weight"), borrowers=self.loans.get("borrower"))

    @property
    def preprocessor(self) -> Preprocessor:
        return Preprocessor(special=self.special, bounded=True)

    def repeats(self, asked: int | None = None) -> int:
        """How often the folds are repeated. One set of them is too noisy if defaults are few."""
        flags = self.loans["default"].to_numpy(float)
        rarer = min(borrowers_by_class(flags, self.loans.get("borrower")))
        most = min(_MOST_REPEATS, max(_ENOUGH_LOANS // len(flags), 1))
        return asked or min(-(-_ENOUGH_DEFAULTS // rarer), most)

    def splits(self, part: str, folds: int, seed: int, repeats: int | None = None) -> list[Split]:
        """A fold by its number from 1, in each repeat; or the split by "time"."""
        default, borrowers = self.loans["default"], self.loans.get("borrower")
        if part == "time":
            return [out_of_time(default, self.loans["date"], borrowers=borrowers)]
        every = stratified_folds(default, folds, self.repeats(repeats), seed, borrowers=borrowers)
        return every[int(part) - 1 :: folds]

    def like_applicants(self) -> IntArray:
        """Positions of rows, each as often as its sampling weight asks."""
        if "weight" not in self.loans:
            return np.arange(len(self.loans))
        return in_proportion(self.loans["weight"].to_numpy(float), len(self.loans))

    def typical_rows(self, most: int, seed: int) -> pd.DataFrame:
        """A random part of `table` that stands for the applicants."""
        rows = self.table.iloc[self.like_applicants()]
        return rows.sample(min(len(rows), most), random_state=seed)

    def save(self, folder: PathLike) -> None:
        write_bundle(vars(self) | {"recoding": vars(self.recoding)}, folder)

    @classmethod
    def load(cls, folder: PathLike) -> Self:
        parts = read_bundle(folder)
        return cls(recoding=Recoding(**parts.pop("recoding")), **parts)
