"""A folder in which one job hands values to the next: tables as Parquet, the rest as JSON."""

from pathlib import Path
from typing import Any

import pandas as pd

from p2prisk.files import PathLike, read_json, write_json, write_parquet


def write_bundle(parts: dict[str, Any], folder: PathLike) -> None:
    tables = {name: part for name, part in parts.items() if isinstance(part, pd.DataFrame)}
    for name, table in tables.items():
        write_parquet(table, Path(folder, f"{name}.parquet"))
    write_json({n: parts[n] for n in parts if n not in tables}, Path(folder, "values.json"))


def read_bundle(folder: PathLike) -> dict[str, Any]:
    tables = {path.stem: pd.read_parquet(path) for path in sorted(Path(folder).glob("*.parquet"))}
    return read_json(Path(folder, "values.json")) | tables
