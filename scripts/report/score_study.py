"""Score one study's printed numbers against its tables, and check them against each other."""

from pathlib import Path

from p2prisk.files import write_text
from p2prisk.reporting.tables import TextTable
from p2prisk.runtime.jobs import logged
from p2prisk.studies.bivgev.checks import checks as bivgev
from p2prisk.studies.centrality.checks import checks as centrality
from p2prisk.studies.factor.checks import checks as factor
from p2prisk.studies.scoreboard.printed import read_printed
from p2prisk.studies.scoreboard.verdicts import COLUMNS, DETAILS, score_study, to_csv
from p2prisk.studies.similarity.checks import checks as similarity
from p2prisk.studies.spatial.checks import checks as spatial

CHECKS = {
    "spatial": spatial,
    "similarity": similarity,
    "centrality": centrality,
    "factor": factor,
    "bivgev": bivgev,
}

with logged(snakemake):
    study, numbers = snakemake.wildcards.study, read_printed(snakemake.input.printed)
    tables = {Path(path).stem: TextTable.read(path) for path in snakemake.input.tables}
    rows = score_study(
        study, numbers, tables, CHECKS[study](numbers, tables) if study in CHECKS else ()
    )
    for row in rows:
        if row["row"] is None:
            print(f"{row['source']}, {row['item']}: no row of {row['table']} has this key.")
    write_text(to_csv(rows, COLUMNS + DETAILS), snakemake.output[0])
