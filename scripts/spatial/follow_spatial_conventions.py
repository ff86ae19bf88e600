"""Fit both models to the slides' samples, with the sectors coded as in the paper's file."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.conventions import effects_table
from p2prisk.studies.spatial.as_computed import CONVENTIONS, recoded, usable_firms
from p2prisk.studies.spatial.design import compare_in_sample
from p2prisk.tables.sectors import match_sectors

with logged(snakemake) as job:
    files, params, output = snakemake.input, snakemake.params, snakemake.output
    flows, firms, paper = map(pd.read_parquet, (files.flows, files.firms, files.paper))
    firms["sector"] = match_sectors(firms["nace"], flows.index, pd.read_csv(files.divisions))
    paper["sector"] = match_sectors(paper["sector"], flows.index)
    usable = recoded(usable_firms(firms), paper)
    frame = {"sample": "paper", "usable_firms": len(usable), "sectors": usable["sector"].nunique()}
    job.write_table(pd.DataFrame([frame]), output.frame)

    fits = {
        size: compare_in_sample(usable.head(size), params.regressors, flows, params.first_step)
        for size in params.sample_sizes
    }
    estimates = {size: each.estimates.loc["spatial"] for size, each in fits.items()}
    job.write_table(pd.concat(estimates, names=["sample"]), output.samples)
    statistics = pd.DataFrame({"sample": size, **each.statistics} for size, each in fits.items())
    job.write_table(statistics, output.statistics)

    written = pd.read_csv(files.statistics).query("sample != 'all'")
    changes = {
        "usable firms": f"{len(flows)} sectors become {frame['sectors']}.",
        "recoded sectors": " ".join(
            f"Among {size:,} firms, ρ goes from {rho:.3f} to {each.fit.rho:.3f}."
            for (size, each), rho in zip(fits.items(), written["rho"], strict=True)
        ),
    }
    effects = effects_table(
        CONVENTIONS, lambda rest: {"change": changes[min(changes.keys() - rest)]}
    )
    job.write_table(effects, output.conventions)
