"""Read dates, and find whether the day or the month comes first."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from p2prisk.checks import BoolArray

# Fixed, so that a file means the same in any year. Credit lines go back to the 1940s.
FIRST_YEAR = 1940

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "jan fev mrz abr mei jun jul ago set out nov dez",
)
_MONTHS = {
    name[:length]: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), start=1)
    for length in (3, 4, 10)
    if name[:length] != "jui"
} | {"mrt": 3}
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAME = r"(?P<name>[a-zäéû]{3,10})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_TIME = (
    r"(?:(?:T|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<part>\d+))?)?"
    r"\s?(?P<half>[ap]m)? ?(?:Z|UTC|[-+]\d\d(?::?\d\d)?)?)?"
)
_FORMS = [
    re.compile(form + _TIME, re.IGNORECASE)
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        rf"(?P<one>\d\d?)(?P<mark>[-/])(?P<two>\d\d?)(?P=mark){_YEAR}",
        # With points the day is first everywhere. 1.2.10 is more likely a code than a date.
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
        r"(?P<day>\d\d)\.(?P<month>\d\d)\.(?P<year>\d\d)",
        rf"{_NAME}[-/ ]{_YEAR}",
        rf"{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_NAME}[-/ ]{_DAY},?[-/ ]{_YEAR}",
        r"(?P<year>(?:19|20)\d\d)[-/](?P<month>\d\d)",
        r"(?P<month>\d\d?)[-/](?P<year>(?:19|20)\d\d)",
        r"(?P<year>(?:19|20)\d\d)[-/ ]?Q(?P<quarter>[1-4])",
        r"Q(?P<quarter>[1-4])[-/ ]?(?P<year>(?:19|20)\d\d)",
        r"(?P<year>\d{4}) ?[年년] ?(?P<month>\d\d?) ?[月월](?: ?(?P<day>\d\d?) ?[日일])?",
    )
]


@dataclass
class Dates:
    """A column's dates with the day first ("dmy") and with the month first ("mdy").

    They differ only in the `doubtful` cells. `orders` has the orders that other cells prove.
    """

    values: dict[str, NDArray[np.datetime64]]
    doubtful: BoolArray
    orders: set[str] = field(default_factory=set)
    short_years: bool = False


def parse_date(cell: str) -> dict[str, datetime]:
    """The cell's meaning under each order that gives a date. A time is taken as written."""
    if not re.search(r"\d\d", cell):
        return {}
    match = next(filter(None, (form.fullmatch(cell) for form in _FORMS)), None)
    if match is None:
        return {}
    parts = match.groupdict()
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year = FIRST_YEAR + (year - FIRST_YEAR) % 100
    hour = int(parts["hour"] or 0)
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"].lower() == "pm")
    microsecond = int((parts["part"] or "").ljust(6, "0")[:6])
    time = hour, int(parts["minute"] or 0), int(parts["second"] or 0), microsecond
    days: dict[str, tuple[int | str, int | str]]
    if "one" in parts:
        days = {"dmy": (parts["two"], parts["one"]), "mdy": (parts["one"], parts["two"])}
    elif "quarter" in parts:
        days = dict.fromkeys(("dmy", "mdy"), (3 * int(parts["quarter"]) - 2, 1))
    else:
        month = parts.get("month") or _MONTHS.get(parts["name"].lower(), 0)
        days = dict.fromkeys(("dmy", "mdy"), (month, parts.get("day") or 1))
    meanings = {}
    for order, (month, day) in days.items():
        with suppress(ValueError):
            meanings[order] = datetime(year, int(month), int(day), *time)
    return meanings


def _from_digits(cell: str) -> dict[str, datetime]:
    """A date written 20240131, 202401, or as a spreadsheet's count of days."""
    if digits := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)?", cell):
        return parse_date("-".join(filter(None, digits.groups())))
    if re.fullmatch(r"[1-6]\d{4}(\.\d+)?", cell):
        return dict.fromkeys(("dmy", "mdy"), datetime(1899, 12, 30) + timedelta(float(cell)))
    return {}


def read_dates(cells: pa.ChunkedArray) -> Dates:
    """NaT where a cell is not a date."""
    with suppress(pa.ArrowInvalid):
        cells.slice(0, 500).cast(pa.timestamp("us"))
        iso = cells.cast(pa.timestamp("us")).to_numpy()
        return Dates({"dmy": iso, "mdy": iso}, np.zeros(len(iso), dtype=bool))
    coded = cells.combine_chunks().dictionary_encode(null_encoding="encode")
    distinct = coded.dictionary.to_pylist()
    meanings = [parse_date(cell or "") or _from_digits(cell or "") for cell in distinct]
    values = {
        order: pa.array([m.get(order) or m.get(other) for m in meanings], pa.timestamp("us"))
        .take(coded.indices)
        .to_numpy(zero_copy_only=False)
        for order, other in (("dmy", "mdy"), ("mdy", "dmy"))
    }
    dated = [cell for cell, meaning in zip(distinct, meanings, strict=True) if meaning]
    return Dates(
        values,
        doubtful=(values["dmy"] != values["mdy"]) & ~np.isnat(values["dmy"]),
        orders={order for meaning in meanings if len(meaning) == 1 for order in meaning},
        short_years=any(not re.search(r"\d{4}", cell) for cell in dated),
    )
