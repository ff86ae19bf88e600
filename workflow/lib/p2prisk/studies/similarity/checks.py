"""What the printed numbers imply about each other."""

from collections.abc import Iterator, Mapping

from p2prisk.reporting.tables import TextTable
from p2prisk.studies.scoreboard.checks import Check, follows, rows_of
from p2prisk.studies.scoreboard.printed import Printed


def checks(numbers: list[Printed], tables: Mapping[str, TextTable]) -> Iterator[Check]:
    for row in rows_of(numbers, "performance_sme_small").values():
        yield follows(row["gini"], "Gini, as 2 AUC − 100,", lambda auc: 2 * auc - 100, row["auc"])
