"""Link all firms by their latent factors, at each threshold."""

import igraph
import numpy as np
import pandas as pd

from p2prisk.files import atomic, write_parquet
from p2prisk.networks import FactorNetwork
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    settings = snakemake.params
    X = pd.read_parquet(snakemake.input.firms)[settings.variables]
    networks = {
        gamma: FactorNetwork(gamma, settings.explained_variance).fit(X)
        for gamma in sorted(settings.gammas)
    }
    summary = [
        {
            "gamma": gamma,
            "firms": len(X),
            "variables": X.shape[1],
            "factors": network.n_factors_,
            "theta": network.theta_,
            "threshold": network.threshold_,
            "links": network.n_edges_,
            "connected": network.connected_.sum(),
            "largest_component": max(igraph.Graph(len(X), network.edges()).components().sizes()),
        }
        for gamma, network in networks.items()
    ]
    job.write_table(pd.DataFrame(summary), snakemake.output.summary)

    densest = networks[min(networks)]
    shares = 100 * densest.eigenvalues_ / densest.eigenvalues_.sum()
    spectrum = {
        "factor": np.arange(len(shares)) + 1,
        "eigenvalue": densest.eigenvalues_,
        "variance_per_cent": shares,
        "cumulative_per_cent": shares.cumsum(),
    }
    job.write_table(pd.DataFrame(spectrum), snakemake.output.eigenvalues)

    segments = {
        str(gamma): np.where(network.connected_, "connected", "non-connected")
        for gamma, network in networks.items()
    }
    write_parquet(pd.DataFrame(segments), snakemake.output.segments)
    with atomic(snakemake.output.network) as partial:
        np.savez(partial, gamma=densest.gamma, factors=densest.factors_, edges=densest.edges())
