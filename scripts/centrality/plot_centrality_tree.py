"""Draw the spanning tree of the trimmed firms."""

import pandas as pd

from p2prisk.networks import SpanningTree
from p2prisk.networks.layout import tree_layout
from p2prisk.reporting.networks import draw_network
from p2prisk.reporting.style import new_figure, save_figure
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    edges = SpanningTree.load(snakemake.input.tree).edges
    flags = pd.read_parquet(snakemake.input.firms)["default"]
    figure, axes = new_figure(size=(8, 8.3))
    # Defaults are so rare here that they would be lost at the others' size.
    draw_network(axes, tree_layout(edges), edges, flags, sizes=1 + 4 * flags)
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
