"""Join the Monte Carlo batches, and measure the estimates against the truth."""

import pandas as pd

from p2prisk.files import write_parquet
from p2prisk.runtime.jobs import logged
from p2prisk.studies.bivgev.monte_carlo import SCENARIO, accuracy_of_estimates, fit_counts

with logged(snakemake) as job:
    draws = pd.concat(map(pd.read_parquet, snakemake.input.batches))
    draws = draws.sort_values([*SCENARIO, "replication", "parameter"], ignore_index=True)
    write_parquet(draws, snakemake.output.draws)
    job.write_table(accuracy_of_estimates(draws), snakemake.output.accuracy, "monte carlo")
    job.write_table(fit_counts(draws), snakemake.output.counts, "monte carlo")
