"""Judge what the paper and the slides claim in words."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.scoreboard.claims import claims_table
from p2prisk.studies.spatial.claims import judge

with logged(snakemake) as job:
    tables = {name: pd.read_csv(path) for name, path in snakemake.input.items() if name != "origin"}
    job.write_table(claims_table(judge(tables)), snakemake.output[0])
