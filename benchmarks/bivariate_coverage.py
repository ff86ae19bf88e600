"""Bias and coverage of the bivariate GEV's smooth effects and of its model of sample selection.

`python -m benchmarks.bivariate_coverage [SAMPLES]` draws that many samples (default: 400) of each
scenario, and writes results/bench/bivariate_smooth.csv and bivariate_selection.csv.
"""

import sys
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import genextreme

from benchmarks.harness import RESULTS
from p2prisk.checks import FloatArray
from p2prisk.datasets.simulated_outcomes import draw_outcomes
from p2prisk.files import write_text
from p2prisk.models import BivariateGEV, GEVRegression

TAU = (-0.25, -0.15)
LOANS, GRID = (2_000, 8_000), np.linspace(-1.9, 1.9, 39)
CURVES: dict[str, Callable[[FloatArray], FloatArray]] = {
    "bureau:valley": lambda x: 0.2 * x**2,
    "default:wave": lambda x: 0.4 * np.sin(2 * x),
    "default:gentle": lambda x: 0.3 * np.tanh(x),
    "default:line": lambda x: 0.2 * x,
}
APPLICANTS, KENDALL_TAU, SLOPE = 5_000, -0.35, 0.4
# The effect on acceptance of the regressor that is left out of default, and the fitted copula.
SCENARIOS = {
    "strong": (0.8, "gaussian"),
    "moderate": (0.3, "gaussian"),
    "weak": (0.1, "gaussian"),
    "none": (0.0, "gaussian"),
    "strong, wrong copula": (0.8, "frank"),
}


def smooth_sample(loans: int, seed: int) -> Iterator[dict[str, Any]]:
    """For each curve, the share of the grid at which its band holds the truth."""
    random = np.random.default_rng([0, loans, seed])
    names = [term.split(":")[1] for term in CURVES]
    book = pd.DataFrame(random.uniform(-2, 2, (loans, len(names))), columns=names)
    effects = [curve(book[n].to_numpy()) for n, curve in zip(names, CURVES.values(), strict=True)]
    indices = [effects[0] - 1.0, np.sum(effects[1:], axis=0) - 0.5]
    book["bureau"], book["default"] = draw_outcomes(indices, TAU, "gumbel", 0.3, random)
    formulas = "bureau ~ valley", "default ~ wave + gentle + line"
    fit = BivariateGEV.from_formula(*formulas, book, tau=TAU, smooth=True).fit(warn=False)
    for (term, curve), effect in zip(CURVES.items(), effects, strict=True):
        band, truth = fit.curve(term, GRID), curve(GRID) - effect.mean()
        yield {
            "loans": loans,
            "term": term,
            "converged": fit.converged,
            "effective_df": fit.smooth_terms().loc[term, "effective_df"],
            "absolute_error": np.abs(band["effect"] - truth).mean(),
            "covered": ((band["lower"] <= truth) & (truth <= band["upper"])).mean(),
            "kendall_covered": holds(fit.kendall_tau_interval(), 0.3),
        }


def selection_sample(scenario: str, seed: int) -> Iterator[dict[str, Any]]:
    """The errors of the selection model, and of a fit to the accepted alone."""
    random, (strength, copula) = np.random.default_rng([1, seed]), SCENARIOS[scenario]
    debt, income, campaign = draws = random.standard_normal((3, APPLICANTS))
    table = pd.DataFrame(draws.T, columns=["debt", "income", "campaign"]).assign(const=1.0)
    indices = [
        0.6 - 0.5 * debt + 0.3 * income + strength * campaign,
        -0.5 + SLOPE * debt - 0.3 * income,
    ]
    accepted, default = draw_outcomes(indices, TAU, "gaussian", KENDALL_TAU, random)
    truth, X2 = genextreme.cdf(indices[1], -TAU[1]), table.drop(columns="campaign")
    seen, X1 = accepted == 1, table if strength else X2
    hidden = np.where(seen, default, np.nan)
    joint = BivariateGEV(accepted, hidden, X1, X2, copula, TAU, selection=True).fit(warn=False)
    alone = GEVRegression(default[seen], X2[seen], TAU[1]).fit(warn=False)

    def errors(fit: Any, slope: str, bands: pd.DataFrame, if_rejected: Any) -> dict[str, Any]:
        return {
            "scenario": scenario,
            "converged": fit.converged,
            "accepted": seen.mean(),
            "true_pd": truth.mean(),
            "pd_bias": (error := (bands["probability"] - truth).mean()),
            "pd_absolute_error": abs(error),
            "rejected_pd_bias": (if_rejected - default)[~seen].mean(),
            "pd_covered": ((bands["lower"] <= truth) & (truth <= bands["upper"])).mean(),
            "slope_bias": fit.params[slope] - SLOPE,
            "slope_covered": holds(fit.conf_int().loc[slope], SLOPE),
        }

    bands = joint.predict_interval(which="y2")
    yield errors(joint, "y2:debt", bands, joint.predict(given=0)) | {
        "model": "selection",
        "kendall_covered": holds(joint.kendall_tau_interval(), KENDALL_TAU),
        "flagged": not joint.identified,
    }
    bands = alone.predict_interval(X2)
    yield errors(alone, "debt", bands, bands["probability"]) | {"model": "accepted alone"}


def holds(interval: Any, truth: float) -> bool:
    lower, upper = interval
    return bool(lower <= truth <= upper)


def report(name: str, rows: list[dict[str, Any]], keys: list[str]) -> None:
    means = pd.DataFrame(rows).set_index(keys).astype(float).groupby(keys, sort=False).mean()
    table = means.assign(data="simulated")
    write_text(table.to_csv(float_format="%.4g"), RESULTS / f"bench/bivariate_{name}.csv")
    print(table.round(4).to_string(), flush=True)


def main(samples: int) -> None:
    rows = [row for each in product(LOANS, range(samples)) for row in smooth_sample(*each)]
    report("smooth", rows, ["loans", "term"])
    rows = [row for each in product(SCENARIOS, range(samples)) for row in selection_sample(*each)]
    report("selection", rows, ["scenario", "model"])


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400)
