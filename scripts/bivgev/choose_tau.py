"""Find each copula's best shapes, and set them beside those of the settings."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.bivgev.design import best_tau

with logged(snakemake) as job:
    grid = pd.concat(map(pd.read_parquet, snakemake.input.grids), ignore_index=True)
    job.write_table(grid, snakemake.output.grid)

    at_settings = grid[
        (grid[["tau_1", "tau_2"]] == snakemake.params.tau).all(axis=1) & grid["converged"]
    ]
    choice = best_tau(grid).set_index("copula")[["tau_1", "tau_2", "mse_plus", "converged"]]
    choice.insert(3, "mse_plus_at_settings", at_settings.set_index("copula")["mse_plus"])
    choice.insert(4, "failed_fits", (~grid["converged"]).groupby(grid["copula"]).sum())
    job.write_table(choice, snakemake.output.choice)
