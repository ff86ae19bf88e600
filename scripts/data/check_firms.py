"""Check one table of firms."""

from p2prisk.datasets.firms import LAYOUTS, check_firms
from p2prisk.datasets.records import write_checked
from p2prisk.runtime.jobs import logged
from p2prisk.tables import read_table

with logged(snakemake):
    raw = read_table(snakemake.input[0])
    table, dropped = check_firms(raw, LAYOUTS[snakemake.wildcards.dataset])
    write_checked(table, dropped, snakemake.params.origin, snakemake.input, *snakemake.output)
