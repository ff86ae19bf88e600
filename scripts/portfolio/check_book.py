"""Read and screen a lender's loans."""

import sys

import pandas as pd

from p2prisk.portfolio.book import OWN, SIMULATED
from p2prisk.portfolio.preparing import prepare_book
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    flows = pd.read_parquet(snakemake.input.flows[0]) if snakemake.input.flows else None
    origin = SIMULATED if job.records and job.origin == SIMULATED else OWN
    divisions = pd.read_csv(snakemake.input.divisions)
    book = prepare_book(snakemake.params.options, divisions, flows, origin)
    print(
        f"{snakemake.output[0]} holds a copy of the loans until the review is written.",
        file=sys.__stderr__,
    )
    book.save(snakemake.output[0])
