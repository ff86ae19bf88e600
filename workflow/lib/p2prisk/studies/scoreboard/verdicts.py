"""Set our number beside each printed one, and give a verdict."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import NormalDist
from typing import Any

from p2prisk.checks import InputError
from p2prisk.reporting.tables import TextTable
from p2prisk.studies.scoreboard.printed import Printed

COLUMNS = ("study", "source", "item", "published", "ours", "tolerance", "verdict", "data", "note")
LOCATION = ("table", "row", "column")
VERDICTS = ("reproduced", "close", "differs", "other data", "simulated", "not computed")

_ABSOLUTE = {"penalised_coefficient": 0.02, "statistic": 0.25, "count": 1.0}
_RELATIVE = {"standard_error": 0.10, "other": 0.01}
_TAILS = {"p_value": 2, "p_value_one_sided": 1}
_ACCURACY = 0.005


def tolerance(printed: Printed, ours: float, spread: float | None = None) -> float:
    """How far ours may lie from the printed value and be close, in the printed units.

    `spread` is the standard deviation of ours over splits, in the same units.
    """
    kind = printed.kind
    if kind in _ABSOLUTE:
        width = _ABSOLUTE[kind]
    elif kind in _RELATIVE:
        width = _RELATIVE[kind] * abs(printed.value)
    elif kind in _TAILS:
        width = _p_value_width(printed.value, ours, _TAILS[kind])
    elif kind == "accuracy":
        width = _ACCURACY * printed.scale
    elif kind == "coefficient" and printed.standard_error is not None:
        width = printed.standard_error / 4
    elif kind == "accuracy_over_splits" and spread is not None:
        width = spread
    else:
        raise InputError(
            f"{printed.source}, {printed.item}: the kind {kind!r} is unknown, or lacks its "
            "printed standard error or our standard deviation."
        )
    return max(width, printed.unit)


def verdict(printed: Printed, ours: float, allowed: float) -> str:
    """`reproduced` if ours rounds to the printed value, `close` if within `allowed`."""
    # The margin only absorbs the binary representation of decimal fractions.
    distance = abs(ours - printed.value) - 1e-9 * printed.unit
    if distance <= printed.unit / 2:
        return "reproduced"
    return "close" if distance <= allowed else "differs"


def score_study(
    study: str, numbers: Iterable[Printed], tables: Mapping[str, TextTable]
) -> list[dict[str, Any]]:
    """A row for each printed number.

    A Monte Carlo study uses no data set. Its rows say so, and take the origin of the whole run.
    """
    run = "simulated" if any(t.origin == "simulated" for t in tables.values()) else "published"
    rows = []
    for number in numbers:
        table = tables[number.table]
        drawn = table.origin == "monte carlo"
        row = score(study, number, replace(table, origin=run) if drawn else table)
        if drawn:
            row["note"] = f"From the Monte Carlo study's simulated samples. {row['note']}".strip()
        rows.append(row)
    return rows


def score(study: str, printed: Printed, table: TextTable) -> dict[str, Any]:
    """The scoreboard's row for one printed number, with the place of ours in `table`."""
    position = _find_row(printed, table)
    row = {} if position is None else table.rows[position]
    ours = _number(row.get(printed.column), printed.scale)
    spread = _number(row.get(f"{printed.column}_sd"), printed.scale)
    allowed, note = None, printed.note
    if table.origin == "simulated":
        judged, note = "simulated", "Computed from a simulated stand-in."
    elif ours is None:
        judged, note = "not computed", "This configuration does not produce the number."
    elif printed.other_data:
        judged, note = "other data", note or "The paper's sample is not public."
    else:
        allowed = tolerance(printed, ours, spread)
        judged = verdict(printed, ours, allowed)
        note = (note or "The cause is not known.") if judged == "differs" else ""
    if row.get("converged") == "False":
        judged = "differs" if judged in {"reproduced", "close"} else judged
        note = f"Our fit did not converge. {note}".strip()
    what = (study, printed.source, printed.item, printed.text)
    judgement = (ours, allowed, judged, table.origin, note)
    place = (printed.table, position, printed.column)
    return dict(zip(COLUMNS + LOCATION, what + judgement + place, strict=True))


def to_csv(rows: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> str:
    """These columns of the rows, as CSV text."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for row in rows:
        cells = (row[name] for name in columns)
        writer.writerow(f"{cell:.10g}" if isinstance(cell, float) else cell for cell in cells)
    return text.getvalue()


def _p_value_width(printed: float, ours: float, tails: int) -> float:
    """The change in p, towards ours, that moves its normal deviate by a statistic's tolerance."""
    if not 0 < printed / tails < 1:
        return 0.0
    deviate = NormalDist().inv_cdf(printed / tails)
    moved = deviate + math.copysign(_ABSOLUTE["statistic"], ours - printed)
    return abs(tails * math.erfc(-moved / math.sqrt(2)) / 2 - printed)


def _find_row(printed: Printed, table: TextTable) -> int | None:
    found = [
        position
        for position, row in enumerate(table.rows)
        if all(_same(row.get(column, ""), cell) for column, cell in printed.key.items())
    ]
    if len(found) > 1:
        raise InputError(f"{printed.key} matches {len(found)} rows of the table {printed.table}.")
    return found[0] if found else None


def _same(first: str, second: str) -> bool:
    """Equal as text or as numbers, so that 0.10 finds 0.1."""
    try:
        return first == second or float(first) == float(second)
    except ValueError:
        return False


def _number(cell: str | None, scale: float) -> float | None:
    return float(cell) * scale if cell else None
