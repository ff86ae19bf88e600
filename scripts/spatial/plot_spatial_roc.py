"""Draw the ROC curves of the logit and the spatial logit."""

import pandas as pd

from p2prisk.reporting.curves import draw_roc
from p2prisk.reporting.style import new_figure, save_figure
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    scores = pd.read_parquet(snakemake.input.scores)
    converged = pd.read_csv(snakemake.input.estimates)["converged"].all()
    spatial = "Spatial logit" if converged else "Spatial logit, not converged"
    labels = {"Logit": "logit", spatial: "spatial"}
    figure, axes = new_figure(size=(5.5, 5))
    draw_roc(axes, {label: (scores["default"], scores[model]) for label, model in labels.items()})
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
