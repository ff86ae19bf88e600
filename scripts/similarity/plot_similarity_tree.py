"""Draw the spanning tree of one data set."""

import pandas as pd

from p2prisk.networks import SpanningTree
from p2prisk.networks.layout import tree_layout
from p2prisk.reporting.networks import draw_network
from p2prisk.reporting.style import new_figure, save_figure
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    edges = SpanningTree.load(snakemake.input.tree).edges
    figure, axes = new_figure(size=(8, 8.3))
    draw_network(axes, tree_layout(edges), edges, pd.read_parquet(snakemake.input.firms)["default"])
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
