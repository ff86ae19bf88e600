"""Fit the bivariate GEV with one copula at every pair of shapes."""

import pandas as pd

from p2prisk.files import write_parquet
from p2prisk.runtime.jobs import logged
from p2prisk.studies.bivgev.design import loan_model, tau_table

with logged(snakemake) as job:
    settings, training = snakemake.params, pd.read_parquet(snakemake.input.training)
    model = loan_model(training, settings.regressors, copula=snakemake.wildcards.copula)
    first, second = ({*settings.tau_grid, shape} for shape in settings.tau)
    grid = tau_table(model, first, second)
    write_parquet(grid, snakemake.output.grid)
    extract = grid[grid["tau_1"] == settings.tau[0]]
    job.write_table(extract.drop(columns="copula"), snakemake.output.extract)
