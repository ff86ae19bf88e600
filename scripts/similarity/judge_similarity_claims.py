"""Describe the three samples, and judge the slides' claims."""

import pandas as pd

from p2prisk.networks import SpanningTree
from p2prisk.runtime.jobs import logged
from p2prisk.studies.scoreboard.claims import claims_table
from p2prisk.studies.similarity.claims import judge

with logged(snakemake) as job:
    samples, gains = [], {}
    for i, dataset in enumerate(snakemake.params.datasets):
        flags = pd.read_parquet(snakemake.input.firms[i])["default"]
        samples.append(
            {
                "dataset": dataset,
                "firms": len(flags),
                "defaults": flags.sum(),
                "default_rate": flags.mean(),
                "tree_length": SpanningTree.load(snakemake.input.trees[i]).lengths.sum(),
                "communities": pd.read_parquet(snakemake.input.places[i])["community"].nunique(),
            }
        )
        gains[dataset] = pd.read_csv(snakemake.input.gains[i])
    job.write_table(pd.DataFrame(samples), snakemake.output.samples)
    claims = judge(gains, pd.read_csv(snakemake.input.computed))
    job.write_table(claims_table(claims), snakemake.output.claims)
