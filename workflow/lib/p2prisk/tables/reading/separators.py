"""Find what separates the cells of a text file, and how many a row has."""

import csv
import io
import re
from collections import Counter

from p2prisk.tables.reading.cells import is_figure
from p2prisk.tables.reading.limits import MAX_LINE_BYTES

# Python's own limit on a cell is an eighth of ours. It is the process's, so it is only ever raised.
csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))

# In order of preference: a file with semicolons may well have a decimal comma on every line.
_SEPARATORS = "\t;|,"


def sample_of(content: bytes) -> str:
    """The first few hundred lines."""
    lines = content[: 1 << 20].lstrip(b"\n").split(b"\n", 300)
    whole = lines[:-1] if len(lines) > 300 or len(content) > 1 << 20 else lines
    return b"\n".join(whole or lines).decode(errors="ignore")


def split_rows(text: str, separator: str) -> list[list[str]]:
    """The rows that are not blank, as far as they can be parsed."""
    if separator == " ":
        text = re.sub(r"(?m) +$", "", text)
    rows = []
    try:
        for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True):
            if row:
                rows.append(row)
    except csv.Error:
        # A cell beyond the parser's limit ends the sample.
        pass
    return rows


def find_separator(sample: str) -> str | None:
    """The separator that cuts most lines into equally many clean cells; None for one column."""
    scores = {mark: _score(split_rows(sample, mark)) for mark in _SEPARATORS}
    best = max(scores, key=lambda mark: scores[mark])
    lines = [line.strip() for line in sample.split("\n") if line.strip()]
    if best == "," and best not in lines[0] and all(map(is_figure, lines[1:])):
        return None
    spaced = split_rows(sample, " ")
    width = usual_width(spaced)
    regular = [row for row in spaced if len(row) == width]
    if (
        width > 1
        and len(regular) >= 0.9 * len(spaced)
        and _score(spaced) > scores[best]
        and any(map(is_figure, regular[-1]))
        and not is_figure(lines[-1])
    ):
        return " "
    rows = split_rows(sample, best)
    several = sum(len(row) > 1 for row in rows)
    return best if several > len(rows) / 4 or (several > 1 and len(rows[-1]) > 1) else None


def usual_width(rows: list[list[str]]) -> int:
    """The number of cells in most rows, setting aside lines with a single cell."""
    counts = Counter(len(row) for row in rows if len(row) > 1)
    return max(counts, key=lambda width: (counts[width] * width, width), default=1)


def _score(rows: list[list[str]]) -> float:
    width = usual_width(rows)
    rows = [row for row in rows if len(row) > 1]
    cells = [cell for row in rows for cell in row[:50]]
    if not cells:
        return 0
    clean = sum(not re.search(r"[\t;|]|,\S", cell) or is_figure(cell) for cell in cells)
    return sum(1 if len(row) == width else 0.5 for row in rows) * (0.1 + clean / len(cells))
