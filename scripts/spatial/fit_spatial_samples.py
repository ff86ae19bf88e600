"""Fit both models to seeded samples of the full table, and to all of it."""

import numpy as np
import pandas as pd

from p2prisk.networks import TradeWeights
from p2prisk.runtime.jobs import logged
from p2prisk.studies.spatial.design import Comparison, compare_with_logit
from p2prisk.tables.sectors import match_sectors


def compare(firms: pd.DataFrame, specification: str) -> Comparison:
    weights = TradeWeights(flows, firms["sector"], firms["turnover"])
    design = firms[["const", *params.regressors[specification]]]
    return compare_with_logit(firms["default"], design, weights, first_step=params.first_step)


def draw(size: int) -> list[Comparison]:
    rng, rows = np.random.default_rng(params.seed + size), min(size, len(firms))
    return [compare(firms.sample(rows, random_state=rng), "slides") for _ in range(params.draws)]


with logged(snakemake) as job:
    params, output = snakemake.params, snakemake.output
    flows = pd.read_parquet(snakemake.input.flows)
    firms = pd.read_parquet(snakemake.input.firms).assign(const=1.0)
    divisions = pd.read_csv(snakemake.input.divisions)
    firms["sector"] = match_sectors(firms["nace"], flows.index, divisions)

    samples = {size: draw(size) for size in params.sample_sizes}
    first = {size: draws[0].estimates.loc["spatial"] for size, draws in samples.items()}
    job.write_table(pd.concat(first, names=["sample"]), output.samples)

    full = {name: compare(firms, name) for name in params.regressors}
    estimates = {name: each.estimates for name, each in full.items()}
    job.write_table(pd.concat(estimates, names=["specification"]), output.full)

    fits = [(size, "slides", draws[0]) for size, draws in samples.items()]
    fits += [("all", name, each) for name, each in full.items()]
    rows = [{"sample": size, "specification": name, **each.statistics} for size, name, each in fits]
    job.write_table(pd.DataFrame(rows), output.statistics)

    rows = []
    for size, draws in samples.items():
        found = pd.DataFrame([each.statistics for each in draws]).query("converged")
        rows.append(
            {"sample": size, "draws": len(draws), "converged_draws": len(found)}
            | {f"rho_q{q:02d}": found["rho"].quantile(q / 100) for q in (5, 50, 95)}
            | {"high_and_significant": len(found.query("rho > 0.5 and p_value < 0.05"))}
            | {"higher_auc": len(found.query("auc_spatial > auc_logit"))}
        )
    job.write_table(pd.DataFrame(rows), output.draws)
