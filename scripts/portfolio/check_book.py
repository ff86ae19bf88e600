"""Read and screen a lender's loans, and choose the models for them."""

import sys
from pathlib import Path

import pandas as pd

from p2prisk.files import write_json
from p2prisk.portfolio.book.origin import OWN, SIMULATED
from p2prisk.portfolio.book.roles import Flows
from p2prisk.portfolio.book.screening import screened_book
from p2prisk.portfolio.book.table import items
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.lineup import choose_models
from p2prisk.portfolio.review.summary import summary
from p2prisk.portfolio.risk.shocks import chosen_shock
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    options, files, output = Options.of(snakemake.params.options), snakemake.input, snakemake.output
    wiod = None
    if files.flows:
        wiod = Flows(pd.read_parquet(files.flows[0]), SIMULATED if job.origin == SIMULATED else OWN)
    book = screened_book(options, pd.read_csv(files.divisions), wiod)
    lineup = choose_models(book, items(options.models), options.monotone)
    # What a later rule would refuse is refused before any fit.
    chosen_shock(book, lineup.models, options.shock_sector, options.shock_firm)
    book.splits(options.splits[-1], options.folds, options.seed)

    notice = f"{output.book} holds a copy of the loans until the review is written."
    print(notice, file=sys.__stderr__)
    book.save(output.book)
    write_json(vars(lineup), output.lineup)
    write_json(list(summary(book, lineup, options)), Path(output.book, "summary.json"))
