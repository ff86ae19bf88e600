"""Compute the main table by the conventions that give its numbers, and without each in turn."""

import pandas as pd

from p2prisk.networks import SpanningTree
from p2prisk.runtime.jobs import logged
from p2prisk.studies.conventions import effects_table
from p2prisk.studies.similarity.as_computed import CONVENTIONS, MainTable, departure

with logged(snakemake) as job:
    settings, firms = snakemake.params, pd.read_parquet(snakemake.input.firms)
    tree, names = SpanningTree.load(snakemake.input.tree), settings.classifiers
    table = MainTable(firms[settings.ratios], firms["default"], tree, settings.seed)
    computed = table.following(names)
    job.write_table(computed, snakemake.output.performance)
    gains = computed["auc"].groupby("classifier", sort=False).diff().dropna()
    job.write_table(gains.to_frame("auc_gain"), snakemake.output.gains)
    effects = effects_table(
        CONVENTIONS, lambda rest: departure(table.following(names, rest), computed)
    )
    job.write_table(effects, snakemake.output.conventions)
