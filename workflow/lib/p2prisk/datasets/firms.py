"""The layouts of the published tables of firms, and their checks."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from p2prisk.checks import InputError, suggestion

_NUMBERS = (1, 2, 3, 4, 5, 6, 8, 11, 12, 17, 18, 19, 27, 29, 30)
SME_RATIOS = (*(f"ratio{number:03d}" for number in _NUMBERS), "DIO", "DPO", "DSO", "turnover")
SME_FLAGS = ("ratio036", "ratio037", "ratio039", "ratio040")
COMPANY_RATIOS = (
    "leverage_ratio",
    "total_asset_total_liab",
    "current_ratio",
    "quick_ratio",
    "ROI",
    "ROE",
    "asset_turnover",
    "ROS",
    "debt_conversion_ratio",
    "debt_ratio",
    "ROCE",
)


@dataclass(frozen=True)
class Layout:
    """The columns that a checked table has, by type, and their other names in the raw file."""

    numbers: tuple[str, ...]
    flags: tuple[str, ...] = ()
    text: tuple[str, ...] = ()
    renamed: dict[str, str] = field(default_factory=dict)


_SME = Layout((*SME_RATIOS, "nace"), SME_FLAGS, renamed={"status": "default"})
LAYOUTS = {
    "sme_trade": Layout(
        _SME.numbers, _SME.flags, ("sector",), {**_SME.renamed, "WIOT_CODE": "sector"}
    ),
    "sme_small": _SME,
    "sme_full": _SME,
    "companies": Layout(
        (*COMPANY_RATIOS, "nace"),
        renamed={"Default": "default", "debt_coversion_ratio": "debt_conversion_ratio"},
    ),
}


def check_firms(raw: pd.DataFrame, layout: Layout) -> tuple[pd.DataFrame, dict[str, int]]:
    """The typed table, and the number of rows dropped for each reason."""
    raw = raw.rename(columns=layout.renamed)
    flags = [*layout.flags, "default"]
    for name in (*layout.numbers, *flags, *layout.text):
        if name not in raw:
            raise InputError(f"The column {name!r} is missing.{suggestion(name, raw.columns)}")
    table = raw[[*layout.numbers, *flags]].apply(pd.to_numeric, errors="coerce").astype(float)
    faults = {
        "a number is missing or not finite": ~np.isfinite(table).all(axis=1),
        "a flag is neither 0 nor 1": ~table[flags].isin([0, 1]).all(axis=1),
    }
    for name in layout.text:
        faults[f"{name} is missing"] = raw[name].isna()
    table, dropped = drop_faulty(table.join(raw[list(layout.text)]), faults)
    return table.astype(dict.fromkeys([*flags, "nace"], "int64")), dropped


def drop_faulty(
    table: pd.DataFrame, faults: dict[str, pd.Series]
) -> tuple[pd.DataFrame, dict[str, int]]:
    """Drop the rows that have a fault, counting each under the first reason that applies."""
    kept = pd.Series(True, index=table.index)
    dropped = {}
    for reason, faulty in faults.items():
        dropped[reason] = int((kept & faulty).sum())
        kept &= ~faulty
    if not kept.any():
        raise InputError(f"No usable row is left. Dropped: {dropped}.")
    return table[kept].reset_index(drop=True), dropped
