"""A study's finished results, gathered for the report and the documentation."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from p2prisk.files import PathLike
from p2prisk.reporting.tables import TextTable
from p2prisk.studies.scoreboard.catalogue import Study, read_study
from p2prisk.studies.scoreboard.checks import CONSISTENT, INCONSISTENT
from p2prisk.studies.scoreboard.verdicts import VERDICTS

Row = dict[str, str]
_WRITTEN, _COMPUTED = "as written", "as computed"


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
        return tally(self.scores)

    @property
    def claims(self) -> list[Row]:
        return self.tables["claims"].rows if "claims" in self.tables else []

    @property
    def main_claim(self) -> Row | None:
        """The claim that the catalogue names, or the first if the settings leave that one out."""
        named = [row for row in self.claims if row["claim"].startswith(self.study.main_claim)]
        return next(iter(named or self.claims), None)

    @property
    def summary(self) -> str:
        """How the study's printed numbers fared, in a sentence or two."""
        counts, told = self.counts, []
        if judged := sum(counts[name] for name in VERDICTS[:3]):
            more = counts["reproduced"] - counts[_WRITTEN]
            told.append(
                f"Of {judged:,} printed numbers whose data are public, {counts['reproduced']:,} "
                f"reproduce{f' ({more:,} of them only as computed)' * bool(more)}."
            )
        if unjudged := counts["other data"]:
            told.append(
                f"The data behind {unjudged:,} {'others' if judged else 'printed numbers'} are "
                "not public."
            )
        if unjudged > counts["printed"] / 2:
            told.append(
                "The claims are judged on the data that we have, which is no verdict on the "
                "paper's own sample."
            )
        if counts["simulated"]:
            told.append(f"{counts['simulated']:,} numbers are not judged, as ours are simulated.")
        return " ".join(told)

    def counts_by_source(self) -> dict[str, Counter[str]]:
        """The verdicts under each table or figure of the paper."""
        counts = {name: tally(rows) for name, rows in _grouped(self.scores, "source").items()}
        return {name: count for name, count in counts.items() if count}

    def printed_in(self, table: str) -> dict[tuple[int, str], list[Row]]:
        """The scoreboard's rows by the (row, column) of our table; repeated values count once.

        In a table as computed, `verdict` is the one as computed.
        """
        cells: dict[tuple[int, str], dict[str, Row]] = defaultdict(dict)
        for each in self.scores:
            computed = {"row": each["computed_row"], "verdict": each["as_computed_verdict"]}
            row = each | computed if each["computed_table"] == table else each
            if table in (row["table"], row["computed_table"]) and row["row"]:
                cells[int(row["row"]), row["column"]].setdefault(row["published"], row)
        return {place: list(rows.values()) for place, rows in cells.items()}

    def causes(self) -> dict[str, list[Row]]:
        """The numbers that differ either way, or that the conventions miss, by their cause."""
        missed = [
            row
            for row in self.scores
            if row["counted"] == "True"
            and best_verdict(row) in ("differs", "close" if row["as_computed"] else "")
        ]
        return _grouped(missed, "cause")

    @property
    def inconsistent(self) -> list[Row]:
        return [row for row in self.scores if row["check"] == INCONSISTENT]


def answers_by_title(audit: StudyResults, studies: Iterable[StudyResults]) -> dict[str, Row]:
    """The audit's answers under their studies' short titles."""
    titles = {each.study.name: each.study.short_title for each in studies}
    rows = audit.tables["answers"].rows
    return {titles.get(row["study"], row["study"].capitalize()): row for row in rows}


def sources(rows: Iterable[Row]) -> str:
    """The tables and sections in which these numbers are printed."""
    return "; ".join(_grouped(rows, "source"))


def best_verdict(row: Row) -> str:
    """The better of the verdicts as written and as computed."""
    return min(filter(None, [row["verdict"], row["as_computed_verdict"]]), key=VERDICTS.index)


def tally(rows: Iterable[Row]) -> Counter[str]:
    """Of the numbers that count: how many there are, their best verdicts, those that reproduce
    each way, and their checks."""
    counts = Counter[str]()
    for row in rows:
        if row["counted"] == "True":
            ways = {_WRITTEN: row["verdict"], _COMPUTED: row["as_computed_verdict"]}
            counts.update(way for way, verdict in ways.items() if verdict == "reproduced")
            counts.update(filter(None, ["printed", best_verdict(row), row["check"]]))
    return counts


def verdict_table(counts: dict[str, Counter[str]], label: str) -> TextTable:
    """A row for each entry's `tally` and one for all, with a column for each count that occurs."""
    total = sum(counts.values(), Counter[str]())
    ways = (_WRITTEN, _COMPUTED) if total[_COMPUTED] else ()
    order = ("printed", VERDICTS[0], *ways, *VERDICTS[1:], CONSISTENT, INCONSISTENT)
    headings = {name: name for name in order if total[name]}
    headings |= {"reproduced": "reproduced either way"} if ways else {}
    rows = [
        {label: name, **{heading: str(count[key]) for key, heading in headings.items()}}
        for name, count in {**counts, "all": total}.items()
    ]
    origin = "simulated" if total["simulated"] else "published"
    return TextTable([label, *headings.values()], rows, origin)


def headline(studies: Iterable[StudyResults]) -> str:
    """The totals in two sentences; nothing if no number could be judged."""
    rows = [row for each in studies for row in each.scores]
    total, unjudged = tally(rows), tally(row for row in rows if row["verdict"] == "other data")
    if not (judged := sum(total[name] for name in VERDICTS[:3])):
        return ""
    return (
        f"Of the {judged:,} printed numbers whose data are public, {total['reproduced']:,} "
        f"reproduce to the last digit: {total[_WRITTEN]:,} by the methods as written, and "
        f"{total['reproduced'] - total[_WRITTEN]:,} more as computed, by conventions that were "
        f"inferred from the printed numbers. Of the {unjudged['printed']:,} whose data are not, "
        f"{unjudged[CONSISTENT]:,} pass a check against other numbers and "
        f"{unjudged[INCONSISTENT]:,} fail one."
    )


def _grouped(rows: Iterable[Row], column: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return dict(groups)
