"""Check Lending Club's loans."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.tables.lending_club import check_loans, read_loans
from p2prisk.tables.records import write_checked

with logged(snakemake):
    table, dropped = check_loans(pd.concat(map(read_loans, snakemake.input)))
    write_checked(table, dropped, snakemake.params.origin, snakemake.input, *snakemake.output)
