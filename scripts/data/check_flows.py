"""Check the table of flows between sectors."""

from p2prisk.datasets.records import write_checked
from p2prisk.runtime.jobs import logged
from p2prisk.tables import read_table
from p2prisk.tables.sectors import check_flows

with logged(snakemake):
    flows = check_flows(read_table(snakemake.input[0]))
    write_checked(flows, {}, snakemake.params.origin, snakemake.input, *snakemake.output)
