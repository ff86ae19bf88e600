"""A study's finished results, gathered for the report and the documentation."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from p2prisk.files import PathLike
from p2prisk.reporting.tables import TextTable
from p2prisk.studies.scoreboard.catalogue import Study, read_study
from p2prisk.studies.scoreboard.verdicts import VERDICTS

Row = dict[str, str]


@dataclass(frozen=True)
class StudyResults:
    """A study's description, its tables by name, and its rows of the scoreboard."""

    study: Study
    folder: Path
    tables: dict[str, TextTable]
    scores: list[Row]

    @classmethod
    def read(cls, catalogue: PathLike, results: PathLike) -> "StudyResults":
        study = read_study(catalogue)
        folder = Path(results, study.name)
        names = [exhibit.name for exhibit in study.of_kind("table")]
        tables = {name: TextTable.read(folder / f"{name}.csv") for name in names}
        scoreboard = folder / "scoreboard.csv"
        scores = TextTable.read(scoreboard).rows if scoreboard.is_file() else []
        return cls(study, folder, tables, scores)

    @property
    def counts(self) -> Counter[str]:
        return Counter(row["verdict"] for row in self.scores)

    @property
    def claims(self) -> list[Row]:
        return self.tables["claims"].rows if "claims" in self.tables else []

    def counts_by_source(self) -> dict[str, Counter[str]]:
        """The verdicts under each table or figure of the paper."""
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for row in self.scores:
            counts[row["source"]][row["verdict"]] += 1
        return dict(counts)

    def printed_in(self, table: str) -> dict[tuple[int, str], list[Row]]:
        """The scoreboard's rows by the (row, column) of our table; repeated values count once."""
        cells: dict[tuple[int, str], dict[str, Row]] = defaultdict(dict)
        for row in self.scores:
            if row["table"] == table and row["row"]:
                cells[int(row["row"]), row["column"]].setdefault(row["published"], row)
        return {place: list(rows.values()) for place, rows in cells.items()}

    def causes(self) -> dict[str, list[Row]]:
        """The numbers that differ, grouped by their note."""
        groups = defaultdict(list)
        for row in self.scores:
            if row["verdict"] == "differs":
                groups[row["note"]].append(row)
        return dict(groups)


def verdict_table(counts: dict[str, Counter[str]], label: str) -> TextTable:
    """A row of counts for each entry and one for all, with a column per verdict that occurs."""
    total = sum(counts.values(), Counter[str]())
    verdicts = [verdict for verdict in VERDICTS if total[verdict]]
    rows = [
        {label: name, "printed": str(count.total()), **{v: str(count[v]) for v in verdicts}}
        for name, count in {**counts, "all": total}.items()
    ]
    origin = "simulated" if total["simulated"] else "published"
    return TextTable([label, "printed", *verdicts], rows, origin)
