"""Test ρ against shuffled sectors, with the sector codes as published and as NACE implies them."""

from itertools import product

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.audit.contagion import contagion_check
from p2prisk.studies.audit.lineup import column_sets
from p2prisk.tables.sectors import match_sectors

with logged(snakemake) as job:
    files, settings = snakemake.input, snakemake.params
    firms, flows = pd.read_parquet(files.firms), pd.read_parquet(files.flows)
    published = match_sectors(firms["sector"], flows.index)
    implied = match_sectors(firms["nace"], flows.index, pd.read_csv(files.divisions), strict=False)
    codings = {"as published": published, "corrected": implied.fillna(published)}
    rows = [
        {
            "specification": name,
            "sectors": coding,
            "recoded": (codings[coding] != published).sum(),
            **contagion_check(
                firms["default"],
                firms[column_sets(files.lineup)[name]],
                flows,
                codings[coding],
                firms["turnover"],
                settings.shuffles,
                settings.seed,
            ),
        }
        for name, coding in product(["paper", "slides"], codings)
    ]
    job.write_table(pd.DataFrame(rows), snakemake.output[0])
