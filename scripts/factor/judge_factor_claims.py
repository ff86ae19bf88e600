"""Judge what the paper says in words against our tables."""

import pandas as pd

from p2prisk.runtime.jobs import logged
from p2prisk.studies.factor.claims import accuracy_claims, parsimony_claims, risk_claims
from p2prisk.studies.scoreboard.claims import claims_table

with logged(snakemake) as job:
    tests, penalties = pd.read_csv(snakemake.input.tests), pd.read_csv(snakemake.input.penalties)
    variables = pd.read_csv(snakemake.input.summary)["variables"].iloc[0]
    of_models = claims_table([*accuracy_claims(tests), *parsimony_claims(penalties, variables)])
    if not penalties["converged"].all():
        of_models["verdict"] = "does not hold"
        of_models["evidence"] = "Not every fit converged. " + of_models["evidence"]
    of_segments = claims_table(risk_claims(pd.read_csv(snakemake.input.segments)))
    job.write_table(pd.concat([of_segments, of_models]), snakemake.output[0])
