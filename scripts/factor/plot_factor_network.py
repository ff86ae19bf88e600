"""Draw the factor network of all firms, and its connected firms alone."""

import numpy as np
import pandas as pd

from p2prisk.reporting.networks import draw_network
from p2prisk.reporting.style import new_figure, save_figure
from p2prisk.runtime.jobs import logged

# More lines than this only darken the picture, and take long to draw.
MOST_LINKS = 30_000

with logged(snakemake) as job:
    defaulted = pd.read_parquet(snakemake.input.firms)["default"].to_numpy()
    network, positions = (
        np.load(snakemake.input.network),
        np.load(snakemake.input.layout)["positions"],
    )
    edges = network["edges"]
    connected = np.unique(edges)
    drawn = np.random.default_rng(0).permutation(edges)[:MOST_LINKS]

    figure, (whole, core) = new_figure(1, 2, size=(12, 6.4))
    draw_network(whole, positions, drawn, defaulted)
    whole.set_title(f"A. All firms, γ = {network['gamma']}; those with no link form the ring")
    draw_network(
        core, positions[connected], np.searchsorted(connected, drawn), defaulted[connected]
    )
    core.set_title(f"B. Connected firms, with {len(drawn):,} of {len(edges):,} links drawn")
    core.set_adjustable("datalim")
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
