"""A portfolio's losses under the one-factor Gaussian model (Vasicek 2002)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri, owens_t

from p2prisk.checks import FloatArray, InputError, as_vector, as_weights
from p2prisk.metrics import expected_shortfall, value_at_risk

DRAWN_ONE_BY_ONE = 1_000
_GRID, _BLOCK = 201, 2_000


def simulate_losses(
    probability: Any,
    loss: Any,
    correlation: float,
    scenarios: int = 50_000,
    seed: int = 0,
    *,
    weights: Any = None,
) -> FloatArray:
    """The portfolio's loss in each scenario, given each loan's probability and loss in default.

    A loan defaults if √c Z + √(1 − c) ε falls below Φ⁻¹(probability), where Z is common to all
    and c is the asset `correlation`. Z is drawn once from each of `scenarios` equally likely
    strata. The 1,000 largest loans are drawn one by one. Given Z, the sum of the others is drawn
    from a normal distribution with its mean and variance. A row with a sampling weight stands for
    that many loans, and is among those others; one below 1 stands for that share of a loan.
    """
    chance = as_vector(probability, "probability")
    amount = as_vector(loss, "loss", len(chance))
    if not ((chance >= 0) & (chance <= 1)).all() or (amount < 0).any():
        raise InputError("Each probability must lie from 0 to 1, and no loss may be negative.")
    if not 0 <= correlation < 1:
        raise InputError(f"correlation must be at least 0 and below 1, not {correlation}.")
    random = np.random.default_rng(seed)
    factor = ndtri((np.arange(scenarios) + random.uniform(1e-9, 1, scenarios)) / scenarios)
    shift = factor * np.sqrt(correlation / (1 - correlation))
    threshold = ndtri(chance) / np.sqrt(1 - correlation)
    weights = as_weights(weights, len(chance))
    amount, count = amount * np.minimum(weights, 1), np.maximum(weights, 1)
    drawn = min(DRAWN_ONE_BY_ONE, int(np.sum(count == 1)))
    large, small = np.split(np.lexsort((-amount, count > 1)), [drawn])
    amounts = (count * amount)[small], (count * amount**2)[small]

    losses = np.empty(scenarios)
    for start in range(0, scenarios, _BLOCK):
        common = shift[start : start + _BLOCK, None]
        own = random.standard_normal((len(common), len(large)))
        losses[start : start + _BLOCK] = (own + common < threshold[large]) @ amount[large]
    grid = np.linspace(shift.min(), shift.max(), _GRID)
    moments = np.array([_moments(ndtr(threshold[small] - at), *amounts) for at in grid])
    mean, variance = (np.interp(shift, grid, moment) for moment in moments.T)
    return losses + np.clip(random.normal(mean, np.sqrt(variance)), 0, amounts[0].sum())


def default_correlation(probability: float, correlation: float) -> float:
    """The correlation between the defaults of two loans that an asset correlation implies."""
    apart = 2 * owens_t(ndtri(probability), np.sqrt((1 - correlation) / (1 + correlation)))
    return float(1 - apart / (probability * (1 - probability)))


def loss_table(
    expected: float, losses: FloatArray, exposure: float, levels: Sequence[float]
) -> pd.DataFrame:
    """The expected loss, and the value at risk and expected shortfall at each level."""
    found = [("Expected loss", np.nan, expected)]
    for level in sorted(levels):
        found.append(("Value at risk (VaR)", level, value_at_risk(losses, level)))
        found.append(("Expected shortfall (ES)", level, expected_shortfall(losses, level)))
    table = pd.DataFrame(found, columns=["measure", "level", "loss"])
    return table.assign(share_of_exposure=table["loss"] / exposure)


def _moments(chance: FloatArray, amounts: FloatArray, squares: FloatArray) -> tuple[float, float]:
    return float(chance @ amounts), float((chance * (1 - chance)) @ squares)
