"""Run one repeat of the cross-validation on one data set."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.audit.lineup import read_lineup
from p2prisk.validation import evaluate, stratified_folds

with logged(snakemake):
    files, settings = snakemake.input, snakemake.params
    table = pd.read_parquet(files.table)
    flows, links = (
        pd.read_parquet(each[0]) if each else None for each in (files.flows, files.links)
    )
    lineup = read_lineup(files.lineup, snakemake.wildcards.dataset, flows, links)
    # A small stand-in may have too few defaults for the folds asked for.
    folds = max(min(settings.folds, table["default"].sum() // 2), 2)
    repeats = int(snakemake.wildcards.repeat)
    splits = stratified_folds(table["default"], folds, repeats, settings.seed)[-folds:]
    found = evaluate(
        table, table["default"], lineup.roles, lineup.candidates, splits, settings.seed
    )
    found.save(snakemake.output.predictions, snakemake.output.fits)
