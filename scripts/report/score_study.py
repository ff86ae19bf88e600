"""Score one study's printed numbers against its tables."""

from pathlib import Path

from p2prisk.files import write_text
from p2prisk.reporting.tables import TextTable
from p2prisk.runtime.jobs import logged
from p2prisk.studies.scoreboard.printed import read_printed
from p2prisk.studies.scoreboard.verdicts import COLUMNS, LOCATION, score_study, to_csv

with logged(snakemake):
    tables = {Path(path).stem: TextTable.read(path) for path in snakemake.input.tables}
    rows = score_study(snakemake.wildcards.study, read_printed(snakemake.input.printed), tables)
    for row in rows:
        if row["row"] is None:
            print(f"{row['source']}, {row['item']}: no row of {row['table']} has this key.")
    write_text(to_csv(rows, COLUMNS + LOCATION), snakemake.output[0])
