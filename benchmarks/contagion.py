"""How often tests of ρ raise false alarms, find contagion, and cover the truth.

`python -m benchmarks.contagion [REPLICATIONS]` simulates that many books (default: 1,000) of each
scenario, prints the tables of docs/api/spatial.md and writes results/bench/contagion.csv.
"""

import sys
import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit
from scipy.stats import genextreme

from benchmarks.harness import RESULTS
from p2prisk.files import write_text
from p2prisk.models import SpatialLogit
from p2prisk.models.spatial.weights import Weights
from p2prisk.networks import LinkWeights, TradeWeights

SECTORS, LEVEL = 56, 0.05
SLOPES = np.array([-0.8, 0.5, -0.3])


class Scenario(NamedTuple):
    """`effects` is the standard deviation of the sectors' own effects, `between` that of their
    mean regressors, and `strength` multiplies the slopes. With `tau` the link is a GEV. With
    `reach` the network is one of observed links, and the test is not told the sectors."""

    name: str
    rho: float = 0.0
    firms: int = 1_200
    effects: float = 0.0
    between: float = 0.5
    strength: float = 1.0
    shuffled: bool = False
    spread: bool = False
    uneven: bool = False
    reach: float | None = None
    sectors: int = SECTORS
    tau: float | None = None


SCENARIOS = [
    Scenario("shuffled sectors", effects=0.5, shuffled=True),
    Scenario("sector effects", effects=0.5),
    Scenario("sector effects", effects=0.5, firms=5_000),
    Scenario("large sector effects", effects=1.0),
    Scenario("uneven sector effects", effects=0.5, uneven=True),
    Scenario("effects of 10 sectors", effects=0.5, sectors=10),
    Scenario("weak instruments, sector effects", between=0.0, strength=0.1, effects=0.5),
    Scenario("links within 200 groups with effects", effects=0.7, sectors=200, reach=0.0),
    Scenario("the same, a fifth of links across groups", effects=0.7, sectors=200, reach=0.2),
    Scenario("no sector effects", 0.5),
    Scenario("no sector effects", 0.5, firms=5_000),
    Scenario("sector effects", 0.5, effects=0.5),
    Scenario("sector effects", 0.8, effects=0.5),
    Scenario("sector effects that spread", 0.5, effects=0.5, spread=True),
    Scenario("weak instruments", 0.5, between=0.0, strength=0.1),
    Scenario("links within 200 groups", 0.3, sectors=200, reach=0.0),
    Scenario("GEV(−0.25), sector effects", effects=0.3, strength=0.5, tau=-0.25),
    Scenario("GEV(−0.25)", 0.5, strength=0.5, tau=-0.25),
    Scenario("GEV(−0.25)", 0.5, strength=0.5, tau=-0.25, firms=5_000),
    Scenario("GEV(0.25)", 0.5, strength=0.5, tau=0.25),
]


def sparse_links(sector: np.ndarray, reach: float, random: np.random.Generator) -> LinkWeights:
    """Two links per firm on average, so that some have none. A share `reach` of them may lead
    to any firm, and the rest stay within the sector."""
    firms = len(sector)
    order = np.lexsort((random.random(firms), sector))
    source = random.integers(firms, size=firms)
    sizes = np.bincount(sector)
    within = order[
        (sizes.cumsum() - sizes)[sector[source]] + random.integers(sizes[sector[source]])
    ]
    target = np.where(random.random(firms) < reach, random.integers(firms, size=firms), within)
    return LinkWeights(pd.DataFrame({"source": source, "target": target}), range(firms))


def simulated_model(
    scenario: Scenario, random: np.random.Generator
) -> tuple[SpatialLogit, np.ndarray]:
    """A book with sectors of very unequal sizes and heavy-tailed regressors, and the true β."""
    firms, sectors, rho, tau = scenario.firms, scenario.sectors, scenario.rho, scenario.tau
    shares = random.lognormal(0, 1.3, sectors)
    sector = random.choice(sectors, firms, p=shares / shares.sum())
    ratios = random.normal(0, scenario.between, (sectors, 3))[sector]
    design = np.column_stack([np.ones(firms), ratios + random.standard_t(5, (firms, 3))])
    weights: Weights
    if scenario.reach is not None:
        weights = sparse_links(sector, scenario.reach, random)
    else:
        flows = random.lognormal(0, 1.5, (sectors, sectors)) * (1 + sectors / 2 * np.eye(sectors))
        named = random.permutation(sector) if scenario.shuffled else sector
        weights = TradeWeights(pd.DataFrame(flows), named, random.lognormal(0, 1.3, firms))
    deviation = scenario.effects * (random.lognormal(-0.25, 0.5, sectors) if scenario.uneven else 1)
    effects = random.normal(0, deviation, sectors)[sector]
    constant = (-2.5 if tau is None else -1.0) * (1 - rho)
    beta, multiplier = np.array([constant, *scenario.strength * SLOPES]), weights.multiplier(rho)
    index = multiplier @ (design @ beta) + (multiplier @ effects if scenario.spread else effects)
    probability = expit(index) if tau is None else genextreme.cdf(index, -tau)
    link: dict[str, Any] = {} if tau is None else {"link": "gev", "tau": tau}
    return SpatialLogit(random.random(firms) < probability, design, weights, **link), beta


def replicate(number: int, seed: int) -> dict[str, float]:
    """What the two tests make of one book. The Wald test is judged where its fit converged."""
    scenario = SCENARIOS[number]
    model, beta = simulated_model(scenario, np.random.default_rng([seed, number]))
    fit = model.fit(first_step="unit-free")
    test = fit.contagion_test()
    at_truth = test.pvalue_at(scenario.rho)
    found = {
        "default rate": model.endog.mean(),
        "converged": fit.converged,
        "undecided": np.isnan(at_truth),
        "score rejects": test.pvalue < LEVEL,
        "score covers": not at_truth < LEVEL,
    }
    if fit.converged:
        lower, upper = fit.conf_int(LEVEL).T
        covered = (lower < [scenario.rho, *beta]) & (upper > [scenario.rho, *beta])
        found |= {"Wald rejects": fit.pvalues[0] < LEVEL, "Wald covers": covered[0]}
        found |= {"mean estimate": fit.rho, "constant": covered[1], "slopes": covered[2:].mean()}
    return found


def main(replications: int) -> None:
    warnings.simplefilter("ignore")
    rows = []
    for number, scenario in enumerate(SCENARIOS):
        books = pd.DataFrame([replicate(number, seed) for seed in range(replications)])
        keys = {"scenario": scenario.name, "firms": scenario.firms, "rho": scenario.rho}
        rows.append(keys | books.astype(float).mean().to_dict())
    table = pd.DataFrame(rows).assign(replications=replications, data="simulated")
    write_text(table.to_csv(index=False, float_format="%.4g"), RESULTS / "bench/contagion.csv")
    print(table.to_markdown(index=False, floatfmt=".3f"))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1_000)
