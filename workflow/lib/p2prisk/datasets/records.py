"""Store a checked table beside a record of where it came from and what was dropped."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from p2prisk.files import PathLike, sha256, write_json, write_parquet


def write_checked(
    table: pd.DataFrame,
    dropped: dict[str, int],
    origin: str,
    raw_files: Iterable[PathLike],
    table_path: PathLike,
    record_path: PathLike,
) -> None:
    """Write the table as Parquet and its record as JSON."""
    write_parquet(table, table_path)
    record = {
        "origin": origin,
        "files": {Path(path).name: sha256(path) for path in raw_files},
        "rows_read": len(table) + sum(dropped.values()),
        "rows_kept": len(table),
        "dropped": dropped,
    }
    write_json(record, record_path)
