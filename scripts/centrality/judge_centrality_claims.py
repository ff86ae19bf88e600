"""Judge the paper's claims: on its own ratios, and the main one on the SMEs too."""

import pandas as pd

from p2prisk.networks import SpanningTree
from p2prisk.runtime.jobs import logged
from p2prisk.studies.centrality.claims import accuracy_claims, model_claims, network_claims
from p2prisk.studies.scoreboard.claims import claims_table

with logged(snakemake) as job:
    files, share, seed = snakemake.input, snakemake.params.test_share, snakemake.params.seed
    estimates = pd.read_csv(files.estimates, index_col=["model", "term"]).sort_index()
    firms, edges = pd.read_parquet(files.firms), SpanningTree.load(files.tree).edges
    samples = {"the companies": files.splits, "the trimmed SMEs": files.sme_splits}
    claims = [
        *accuracy_claims({name: pd.read_parquet(path) for name, path in samples.items()}, share),
        *model_claims(estimates, pd.read_csv(files.examples), pd.read_parquet(files.scores)),
        *network_claims(firms, edges, pd.read_csv(files.links, index_col="family"), seed),
    ]
    job.write_table(claims_table(claims), snakemake.output[0])
