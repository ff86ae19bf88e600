"""What the workflow must know of a review's options before any file is read."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from p2prisk.files import sha256

# These change nothing that is fitted, so a run with other values refits nothing.
_FOR_LATER = ("correlation", "scenarios", "levels", "grades", "shock", "shock_sector", "shock_firm")
# How zip (and so xlsx), gzip and Parquet files start, and how much more they hold than their size.
_PACKED, _UNPACKING = (b"PK", b"\x1f\x8b", b"PAR1"), 8


def needs_wiod(options: Mapping[str, Any]) -> bool:
    """Whether the WIOD table must supply the flows between sectors."""
    return None not in (options["sector"], options["size"]) and options["flows"] is None


def parts(options: Mapping[str, Any]) -> list[str]:
    """The folds' numbers, followed by "time" if there is a test out of time."""
    return [*map(str, range(1, options["folds"] + 1)), *["time"] * (options["date"] is not None)]


def for_reading(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options on which the checked book depends, with the checksums of the files they name.

    The files are no inputs of a rule, since Snakemake reads braces in a path as wildcards, and
    would miss a file that is replaced by an older one.
    """
    paths = [Path(options[name]).expanduser() for name in ("file", "flows") if options[name]]
    checksums = [sha256(path) for path in paths if path.is_file()]
    return {**options, **dict.fromkeys(_FOR_LATER), "checksums": checksums}


def megabytes(options: Mapping[str, Any], attempt: int) -> int:
    """The memory to ask of a cluster. It grows with the book, and doubles with each attempt."""
    return round((2_000 + 80 * _text_megabytes(options)) * 2 ** (attempt - 1))


def minutes(options: Mapping[str, Any], attempt: int) -> int:
    """The time to ask of a cluster, likewise."""
    return round((30 + _text_megabytes(options)) * 2 ** (attempt - 1))


def _text_megabytes(options: Mapping[str, Any]) -> float:
    """Roughly the size of the book as plain text."""
    path = Path(options["file"] or "").expanduser()
    if not path.is_file():
        return 0
    with path.open("rb") as stream:
        return path.stat().st_size / 1e6 * (_UNPACKING if stream.read(4).startswith(_PACKED) else 1)
