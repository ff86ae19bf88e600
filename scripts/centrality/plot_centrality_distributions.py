"""Draw each centrality's distribution by status, with its power law."""

import pandas as pd

from p2prisk.reporting.style import ACTIVE, DEFAULTED, new_figure, save_figure
from p2prisk.runtime.jobs import logged
from p2prisk.studies.centrality.figures import draw_tail

LABELS = {"degree": "Degree", "strength": "Strength", "pagerank": "PageRank"}

with logged(snakemake) as job:
    firms = pd.read_parquet(snakemake.input.firms)
    fits = pd.read_csv(snakemake.input.power_laws, index_col=["measure", "status"]).to_dict("index")
    figure, panels = new_figure(2, 3, size=(10, 6), sharex="col", sharey=True)
    for flag, (status, colour) in enumerate([("active", ACTIVE), ("defaulted", DEFAULTED)]):
        for axes, (measure, label) in zip(panels[flag], LABELS.items(), strict=True):
            values, fit = firms.loc[firms["default"] == flag, measure], fits[measure, status]
            draw_tail(axes, values, fit["minimum"], fit["exponent"], colour)
            axes.set(xlabel=label, title=f"{status.capitalize()} firms")
        panels[flag, 0].set_ylabel("Share of firms at or above")
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
