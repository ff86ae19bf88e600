"""What the printed numbers imply about each other."""

from collections.abc import Iterator, Mapping

from p2prisk.reporting.tables import TextTable
from p2prisk.studies.scoreboard.checks import Check, rows_of, wald_p_values
from p2prisk.studies.scoreboard.printed import Printed


def checks(numbers: list[Printed], tables: Mapping[str, TextTable]) -> Iterator[Check]:
    for table in ("logit_estimates", "spatial_estimates"):
        yield from wald_p_values(rows_of(numbers, table).values())
