"""Compare the single and the segmented models on their test firms."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.factor.tables import accuracy_tables, mean_gains

with logged(snakemake) as job:
    files = snakemake.input
    tables = accuracy_tables(pd.read_parquet(files.fits), pd.read_parquet(files.scores))
    for name, table in {**tables, "gain": mean_gains(tables["tests"])}.items():
        job.write_table(table, snakemake.output[name])
