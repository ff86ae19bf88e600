"""What a review found, in the form that its figures and its report read."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import pandas as pd

from p2prisk.files import PathLike, read_json, write_json
from p2prisk.tables import write_csv
from p2prisk.tables.bundles import read_bundle, write_bundle

# The most important columns, which the figure draws and the page lists.
DRIVERS = 15
# What a simpler model may lack of the best AUC, and add to the least log loss as a share of it.
AUC_MARGIN, LOG_LOSS_MARGIN = 0.01, 0.02


@dataclass(frozen=True)
class Review:
    """`tables` are results for the lender, each row with its origin in a column `data`.

    `points` hold what the figures need besides. `facts` are single numbers and names. Each section
    of a review is one of these, and `|` joins them.
    """

    facts: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    points: dict[str, pd.DataFrame] = field(default_factory=dict)

    def __or__(self, other: "Review") -> "Review":
        facts, warnings = self.facts | other.facts, self.warnings + other.warnings
        return Review(facts, warnings, self.tables | other.tables, self.points | other.points)

    @property
    def recommended(self) -> pd.Series:
        """The recommended model's row of the leaderboard."""
        board = self.tables["leaderboard"]
        return board[board["model"] == self.facts["recommended"]].iloc[0]

    def save(self, folder: PathLike) -> None:
        for name in ("facts", "tables", "points"):
            write_bundle(getattr(self, name), Path(folder, name))
        write_json(self.warnings, Path(folder, "warnings.json"))

    @classmethod
    def load(cls, folder: PathLike) -> Self:
        parts = {name: read_bundle(Path(folder, name)) for name in ("facts", "tables", "points")}
        return cls(warnings=read_json(Path(folder, "warnings.json")), **parts)

    def export(self, leaderboard: PathLike, folder: PathLike) -> None:
        """Write the tables as CSV."""
        for name, table in self.tables.items():
            path = leaderboard if name == "leaderboard" else Path(folder, f"{name}.csv")
            export_table(table, path)


def export_table(table: pd.DataFrame, path: PathLike) -> None:
    """Write a table as CSV, to ten significant digits."""
    floats = table.select_dtypes("float").map(lambda value: float(f"{value:.10g}"))
    write_csv(table.assign(**floats), path)


def marked(tables: dict[str, pd.DataFrame], origin: str) -> dict[str, pd.DataFrame]:
    """The tables, each with its origin in a column `data`."""
    return {name: table.assign(data=origin) for name, table in tables.items()}
