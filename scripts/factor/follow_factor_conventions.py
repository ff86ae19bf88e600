"""Compute Tables 4 to 7 by the conventions that give their printed numbers."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.factor.as_computed import holdouts_as_computed
from p2prisk.studies.factor.design import estimators, segmentations
from p2prisk.studies.factor.tables import accuracy_tables, selection_tables

with logged(snakemake) as job:
    settings, firms = snakemake.params, pd.read_parquet(snakemake.input.firms)
    fits, estimates, scores = holdouts_as_computed(
        firms[settings.variables],
        firms["default"],
        segmentations(pd.read_parquet(snakemake.input.segments)),
        estimators(**settings.methods),
        **settings.split,
    )
    tables = {"penalties": fits} | selection_tables(fits, estimates) | accuracy_tables(fits, scores)
    for name, table in tables.items():
        job.write_table(table, snakemake.output[name])
