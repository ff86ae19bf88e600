"""Check the firms with observed links: the published files, or the two tables of a stand-in."""

import pandas as pd

from p2prisk.datasets.linked_firms import check_linked_firms, read_linked_firms
from p2prisk.datasets.records import write_checked
from p2prisk.files import write_parquet
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    files, output, origin = list(snakemake.input), snakemake.output, snakemake.params.origin
    firms, links = map(pd.read_csv, files) if origin == "simulated" else read_linked_firms(files)
    write_parquet(links, output.links)
    write_checked(*check_linked_firms(firms), origin, files, output.table, output.record)
