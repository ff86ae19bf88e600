"""Tabulate the coefficients, and the variables that each penalty keeps."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.factor.tables import FIT, numbered, selection_tables

with logged(snakemake) as job:
    fits = pd.read_parquet(snakemake.input.fits)
    estimates = pd.read_parquet(snakemake.input.coefficients)
    kept = numbered(estimates).query("estimate_1se != 0").groupby(FIT)["variable"].agg(" ".join)
    job.write_table(fits.join(kept.rename("kept_at_1se"), on=FIT), snakemake.output.penalties)
    for name, table in selection_tables(fits, estimates).items():
        job.write_table(table, snakemake.output[name])
