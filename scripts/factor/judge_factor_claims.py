"""Judge what the paper says in words against our tables."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.factor.claims import accuracy_claims, parsimony_claims, risk_claims
from p2prisk.studies.scoreboard.claims import claims_table

with logged(snakemake) as job:
    tables = {name: pd.read_csv(path) for name, path in snakemake.input.items() if name != "origin"}
    variables = tables["summary"]["variables"].iloc[0]
    claims = [
        *risk_claims(tables["segments"]),
        *accuracy_claims(tables["computed_tests"], tables["tests"]),
        *parsimony_claims(tables["computed_penalties"], tables["penalties"], variables),
    ]
    job.write_table(claims_table(claims), snakemake.output[0])
