"""Stand-ins for the tables of firms and flows, drawn from known models and from no real row.

Each function returns the table with the raw file's column names, and the true parameters.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from p2prisk.checks import FloatArray
from p2prisk.datasets.firms import LAYOUTS

Truth = dict[str, Any]


class _Ratio(NamedTuple):
    """How a ratio follows one latent trait of a firm; a skewed ratio is positive."""

    trait: str
    centre: float
    spread: float
    skewed: bool = False


_SME_RATIOS = {
    "ratio001": _Ratio("solvency", 4, -8),
    "ratio002": _Ratio("solvency", 0.3, -1.3, skewed=True),
    "ratio003": _Ratio("solvency", 1.3, 0.3, skewed=True),
    "ratio004": _Ratio("liquidity", 1.3, 0.4, skewed=True),
    "ratio005": _Ratio("liquidity", 1, 0.5, skewed=True),
    "ratio006": _Ratio("liquidity", 2, 1, skewed=True),
    "ratio008": _Ratio("profit", 20, 30),
    "ratio011": _Ratio("profit", 0.04, 0.06),
    "ratio012": _Ratio("profit", 0.05, 0.3),
    "ratio017": _Ratio("activity", 1.2, 0.5, skewed=True),
    "ratio018": _Ratio("activity", 1.1, 0.5, skewed=True),
    "ratio019": _Ratio("solvency", 0.2, -0.25),
    "ratio027": _Ratio("profit", 30, 40),
    "ratio029": _Ratio("profit", 0.07, 0.09),
    "ratio030": _Ratio("profit", 0.07, 0.1),
    "DIO": _Ratio("activity", 25, -1.2, skewed=True),
    "DPO": _Ratio("liquidity", 50, -0.7, skewed=True),
    "DSO": _Ratio("activity", 65, -0.7, skewed=True),
    "turnover": _Ratio("size", 1300, 1.1, skewed=True),
}
# Each flag marks a loss: its ratio, blurred by noise, falls below this value.
_SME_FLAGS = {
    "ratio036": ("ratio008", -10),
    "ratio037": ("ratio011", -0.01),
    "ratio039": ("ratio019", 0.7),
    "ratio040": ("ratio012", -0.2),
}
_COMPANY_RATIOS = {
    "leverage_ratio": _Ratio("solvency", 5, -0.6, skewed=True),
    "total_asset_total_liab": _Ratio("solvency", 1.2, 0.15, skewed=True),
    "current_ratio": _Ratio("liquidity", 1.2, 0.3, skewed=True),
    "quick_ratio": _Ratio("liquidity", 0.9, 0.35, skewed=True),
    "ROI": _Ratio("profit", 1, 1.3),
    "ROE": _Ratio("profit", 7, 9),
    "asset_turnover": _Ratio("activity", 1.1, 0.35, skewed=True),
    "ROS": _Ratio("profit", 0.04, 0.02),
    "debt_conversion_ratio": _Ratio("liquidity", 0.02, 0.02),
    "debt_ratio": _Ratio("solvency", 0.8, -0.09),
    "ROCE": _Ratio("profit", 0.2, 0.15),
}
_SME_SLOPES = {"ratio003": -0.8, "ratio005": -0.5, "ratio029": -3.0, "ratio040": 1.0}
_ROWS = {"sme_trade": 1185, "sme_small": 4514, "sme_full": 15045, "companies": 3453}
_WITHOUT_FLOWS = ["T", "U"]


def simulate_flows(divisions: pd.DataFrame, rng: np.random.Generator) -> tuple[pd.DataFrame, Truth]:
    """Log-normal flows between the sectors, heaviest within each sector."""
    sectors = divisions["sector"].unique()
    truth = {"log_mean": 4.0, "log_sd": 1.5, "own_sector_factor": 60.0}
    flows = rng.lognormal(truth["log_mean"], truth["log_sd"], (len(sectors), len(sectors)))
    flows[np.diag_indices_from(flows)] *= truth["own_sector_factor"]
    table = pd.DataFrame(flows.round().astype(int), index=sectors, columns=sectors)
    table.loc[_WITHOUT_FLOWS] = table[_WITHOUT_FLOWS] = 0
    return table.rename_axis("").reset_index(), truth


def simulate_firms(
    name: str, scale: float, divisions: pd.DataFrame, flows: pd.DataFrame, rng: np.random.Generator
) -> tuple[pd.DataFrame, Truth]:
    """A stand-in for the named table, with `scale` times its rows.

    Defaults follow a logit; in `sme_trade` it is a spatial one, on the labelled square `flows`.
    `divisions` maps each NACE `division` to its `sector`.
    """
    trading = divisions[~divisions["sector"].isin(_WITHOUT_FLOWS)]
    popularity = rng.lognormal(size=len(trading))
    picks = rng.choice(len(trading), round(scale * _ROWS[name]), p=popularity / popularity.sum())
    sector = flows.index.get_indexer(pd.Index(trading["sector"].iloc[picks]))
    if name == "companies":
        firms = _ratios(_COMPANY_RATIOS, sector, rng)
        constant, slopes = -4.6, {"ROS": -20.0, "debt_ratio": 3.0, "asset_turnover": -0.4}
    else:
        firms = _ratios(_SME_RATIOS, sector, rng)
        for flag, (ratio, limit) in _SME_FLAGS.items():
            noise = rng.normal(0, abs(_SME_RATIOS[ratio].spread) / 2, len(firms))
            firms[flag] = (firms[ratio] + noise < limit).astype(int)
        constant, slopes = -0.8, _SME_SLOPES
    truth: Truth = {}
    if name == "sme_trade":
        constant, truth["rho"] = 0.4, 0.5
        firms["sector"] = flows.index[sector].str.replace("-", "_")
    index = constant + firms[list(slopes)].to_numpy() @ list(slopes.values())
    if "rho" in truth:
        index = _with_contagion(index, truth["rho"], flows.to_numpy(), sector, firms["turnover"])
    firms["default"] = (rng.random(len(firms)) < expit(index)).astype(int)
    # A class of the division's first group, without its leading zero as in the published files.
    firms["nace"] = 100 * trading["division"].to_numpy()[picks] + rng.integers(10, 20, len(firms))
    raw_names = {ours: theirs for theirs, ours in LAYOUTS[name].renamed.items()}
    return firms.rename(columns=raw_names), {**truth, "const": constant, **slopes}


def _ratios(ratios: dict[str, _Ratio], sector: Any, rng: np.random.Generator) -> pd.DataFrame:
    """Ratios that share traits within a firm and within a sector, with Student's tails."""
    traits = {
        trait: rng.normal(0, 0.5, sector.max() + 1)[sector] + rng.normal(0, 0.6, len(sector))
        for trait in dict.fromkeys(ratio.trait for ratio in ratios.values())
    }
    # One factor for all of a firm's ratios, so that an unusual firm is unusual throughout.
    wildness = np.sqrt(4 / rng.chisquare(4, len(sector))).clip(max=8)
    columns = {}
    for name, ratio in ratios.items():
        draw = (traits[ratio.trait] + rng.normal(0, 0.45, len(sector))) * wildness
        if ratio.skewed:
            columns[name] = ratio.centre * np.exp(ratio.spread * draw.clip(-4, 4))
        else:
            columns[name] = ratio.centre + ratio.spread * draw
    return pd.DataFrame(columns).round(4)


def _with_contagion(
    index: FloatArray, rho: float, flows: FloatArray, sector: Any, size: pd.Series
) -> FloatArray:
    """Solve z = index + ρWz by iteration, apart from the code that estimates ρ."""
    share = (size / size.groupby(sector).transform("sum")).to_numpy()

    def from_others(values: FloatArray) -> FloatArray:
        by_sector = flows @ np.bincount(sector, share * values, len(flows))
        return by_sector[sector] - flows[sector, sector] * share * values

    totals, solution = from_others(np.ones(len(index))), index
    while True:
        previous, solution = solution, index + rho * from_others(solution) / totals
        if np.abs(solution - previous).max() < 1e-10:
            return solution
