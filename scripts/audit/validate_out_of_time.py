"""Fit the models for loans to the earlier years, and score the later ones."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.audit.lineup import read_lineup
from p2prisk.validation import evaluate, leaderboard, out_of_time
from p2prisk.validation.summaries import brief

with logged(snakemake) as job:
    settings = snakemake.params
    loans = pd.read_parquet(snakemake.input.loans)
    lineup = read_lineup(snakemake.input.lineup, "loans")
    issued, cutoff = loans["issued"], pd.Timestamp(settings.first_test_year, 1, 1)
    # A user's own exports may lie wholly on one side of that year.
    inside = issued.min() < cutoff <= issued.max()
    split = out_of_time(loans["default"], issued, cutoff if inside else None)
    found = evaluate(
        loans, loans["default"], lineup.roles, lineup.candidates, [split], settings.seed
    )
    found.save(snakemake.output.predictions, snakemake.output.fits)
    table = brief(leaderboard(found)).drop(columns="splits")
    table.insert(1, "tested_from", f"{issued.iloc[split.test].min():%Y-%m}")
    job.write_table(table, snakemake.output.table)
