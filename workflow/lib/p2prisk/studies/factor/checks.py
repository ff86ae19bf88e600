"""What the printed numbers imply about each other."""

from collections.abc import Iterator, Mapping

from p2prisk.reporting.tables import TextTable
from p2prisk.studies.scoreboard.checks import Check, follows, rows_of
from p2prisk.studies.scoreboard.printed import Printed


def checks(numbers: list[Printed], tables: Mapping[str, TextTable]) -> Iterator[Check]:
    (summary,) = rows_of(numbers, "network_summary").values()
    for row in rows_of(numbers, "segment_sizes").values():
        whole = row.get("firms", summary["firms"])
        parts = {"defaulted": whole, "active": whole, "firms": summary["firms"]}
        for part in (part for part in parts if part in row):
            words, counts = "the printed counts' ratio in per cent", (row[part], parts[part])
            yield follows(row[f"{part}_per_cent"], words, lambda n, of: 100 * n / of, *counts)
