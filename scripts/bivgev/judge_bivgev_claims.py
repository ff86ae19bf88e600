"""Judge the paper's claims."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.bivgev.claims import judge
from p2prisk.studies.scoreboard.claims import claims_table

with logged(snakemake) as job:
    files = snakemake.input
    names = set(files.keys()) - {"scores", "origin"}
    tables = {name: pd.read_csv(files[name], index_col=0) for name in names}
    job.write_table(claims_table(judge(tables, pd.read_parquet(files.scores))), snakemake.output[0])
