"""Fit both models to the slides' samples, to the full table, and to seeded samples of it."""

import numpy as np
import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.spatial.as_computed import usable_firms
from p2prisk.studies.spatial.design import Comparison, compare_in_sample
from p2prisk.tables.sectors import match_sectors


def compare(firms: pd.DataFrame, specification: str = "slides") -> Comparison:
    return compare_in_sample(firms, params.regressors[specification], flows, params.first_step)


with logged(snakemake) as job:
    params, output = snakemake.params, snakemake.output
    flows, firms = pd.read_parquet(snakemake.input.flows), pd.read_parquet(snakemake.input.firms)
    divisions = pd.read_csv(snakemake.input.divisions)
    firms["sector"] = match_sectors(firms["nace"], flows.index, divisions)

    samples = {size: compare(usable_firms(firms).head(size)) for size in params.sample_sizes}
    estimates = {size: each.estimates.loc["spatial"] for size, each in samples.items()}
    job.write_table(pd.concat(estimates, names=["sample"]), output.samples)

    full = {name: compare(firms, name) for name in params.regressors}
    estimates = {name: each.estimates for name, each in full.items()}
    job.write_table(pd.concat(estimates, names=["specification"]), output.full)

    fits = [(size, "slides", each) for size, each in samples.items()]
    fits += [("all", name, each) for name, each in full.items()]
    rows = [{"sample": size, "specification": name, **each.statistics} for size, name, each in fits]
    job.write_table(pd.DataFrame(rows), output.statistics)

    rows = []
    for size in params.sample_sizes:
        rng, count = np.random.default_rng(params.seed + size), min(size, len(firms))
        draws = [compare(firms.sample(count, random_state=rng)) for _ in range(params.draws)]
        found = pd.DataFrame([each.statistics for each in draws]).query("converged")
        rows.append(
            {"sample": size, "draws": len(draws), "converged_draws": len(found)}
            | {f"rho_q{q:02d}": found["rho"].quantile(q / 100) for q in (5, 50, 95)}
            | {"high_and_significant": len(found.query("rho > 0.5 and p_value < 0.05"))}
            | {"higher_auc": len(found.query("auc_spatial > auc_logit"))}
        )
    job.write_table(pd.DataFrame(rows), output.draws)
