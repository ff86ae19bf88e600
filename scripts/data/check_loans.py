"""Check Lending Club's loans."""

import pandas as pd

from p2prisk.datasets.lending_club import check_loans, read_loans
from p2prisk.datasets.records import write_checked
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    table, dropped = check_loans(pd.concat(map(read_loans, snakemake.input)))
    write_checked(table, dropped, snakemake.params.origin, snakemake.input, *snakemake.output)
