"""A test of contagion that does not lean on the normal approximation."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from p2prisk.models import SpatialLogit
from p2prisk.networks import TradeWeights
from p2prisk.tables.sectors import sector_positions


def contagion_check(
    y: Any, X: pd.DataFrame, flows: pd.DataFrame, sector: Any, size: Any, shuffles: int, seed: int
) -> dict[str, Any]:
    """The spatial logit's ρ and Hansen's J, and how its z compares with shuffled sectors'.

    The permutation p-value is one-sided, for contagion: the share of z statistics, the observed
    one included, that are at least as large as it. Fits that do not converge are left out and
    counted. `false_alarms` is the share of the others with z above 1.96, which should be 2.5%.
    """
    design = np.column_stack([np.ones(len(X)), X])
    codes, numbered = sector_positions(sector, flows.index), pd.DataFrame(flows.to_numpy())
    random = np.random.default_rng(seed)

    def fit(sectors: Any) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return SpatialLogit(y, design, TradeWeights(numbered, sectors, size)).fit()

    observed = fit(codes)
    shuffled = (fit(random.permutation(codes)) for _ in range(shuffles))
    z = np.array([each.tvalues[0] for each in shuffled if each.converged])
    pvalue = (1 + np.sum(z >= observed.tvalues[0])) / (1 + len(z))
    return {
        "rho": observed.rho,
        "std_error": observed.bse[0],
        "p_value": observed.pvalues[0],
        "permutation_p_value": pvalue if observed.converged else np.nan,
        "false_alarms": np.mean(z > 1.96) if len(z) else np.nan,
        "shuffles": shuffles,
        "shuffles_not_converged": shuffles - len(z),
        "hansen_j": observed.j_stat,
        "hansen_p_value": observed.j_pvalue,
        "converged": observed.converged,
    }
