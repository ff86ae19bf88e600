"""A test of contagion that does not lean on the normal approximation."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from p2prisk.models import SpatialLogit
from p2prisk.networks import TradeWeights
from p2prisk.tables.sectors import sector_positions


def contagion_check(
    y: Any, X: pd.DataFrame, flows: pd.DataFrame, sector: Any, size: Any, shuffles: int, seed: int
) -> dict[str, Any]:
    """The spatial logit's ρ and Hansen's J, and how its z compares with those of random networks.

    Shuffling the firms' sectors asks whether sectors matter at all. Scrambling the flows keeps
    each sector's firms together, and deals the sectors' places in the table of flows out afresh:
    it asks whether trade matters. `false_alarms` is the share of shuffles with z above 1.96, which
    should be 2.5%.

    The `robust` columns are from `contagion_test`, which is two-sided. Its false alarms are the
    share of all shuffles, converged or not, with p below 0.05.
    """
    design = np.column_stack([np.ones(len(X)), X])
    codes, numbered = sector_positions(sector, flows.index), pd.DataFrame(flows.to_numpy())
    present, members = np.unique(codes, return_inverse=True)
    random = np.random.default_rng(seed)

    def fit(sectors: Any) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return SpatialLogit(y, design, TradeWeights(numbered, sectors, size)).fit()

    observed = fit(codes)
    robust, alarms = observed.contagion_test(), []

    def tested(sectors: Any) -> Any:
        found = fit(sectors)
        alarms.append(found.contagion_test().pvalue < 0.05)
        return found

    shuffled = _statistics(tested(random.permutation(codes)) for _ in range(shuffles))
    scrambled = _statistics(fit(random.permutation(present)[members]) for _ in range(shuffles))
    return {
        "rho": observed.rho,
        "std_error": observed.bse[0],
        "p_value": observed.pvalues[0],
        "permutation_p_value": _rank(observed, shuffled),
        "scrambled_flows_p_value": _rank(observed, scrambled),
        "false_alarms": np.mean(shuffled > 1.96) if len(shuffled) else np.nan,
        "robust_p_value": robust.pvalue,
        "robust_lower": robust.lower,
        "robust_upper": robust.upper,
        "robust_false_alarms": np.mean(alarms) if alarms else np.nan,
        "shuffles": shuffles,
        "shuffles_not_converged": shuffles - len(shuffled),
        "scrambles_not_converged": shuffles - len(scrambled),
        "hansen_j": observed.j_stat,
        "hansen_p_value": observed.j_pvalue,
        "converged": observed.converged,
    }


def _statistics(fits: Iterable[Any]) -> Any:
    """The z of ρ in the fits that converged."""
    return np.array([each.tvalues[0] for each in fits if each.converged])


def _rank(observed: Any, others: Any) -> float:
    """One-sided, for contagion: the share of z, the observed one included, as large as that."""
    rank = (1 + np.sum(others >= observed.tvalues[0])) / (1 + len(others))
    return rank if observed.converged else np.nan
