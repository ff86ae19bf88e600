"""Put the studies' scoreboards into one table."""

from p2prisk.files import write_text
from p2prisk.reporting.tables import TextTable
from p2prisk.runtime.jobs import logged
from p2prisk.studies.scoreboard.verdicts import COLUMNS, to_csv

with logged(snakemake):
    rows = [row for path in snakemake.input for row in TextTable.read(path).rows]
    write_text(to_csv(rows, COLUMNS), snakemake.output[0])
