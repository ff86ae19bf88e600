"""Draw the ROC and precision-recall curves of the three logits."""

import pandas as pd

from p2prisk.reporting.curves import draw_precision_recall, draw_roc
from p2prisk.reporting.style import new_figure, save_figure
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    predictions = pd.read_parquet(snakemake.input.predictions)
    converged = pd.read_csv(snakemake.input.performance, index_col="model")["converged"]
    curves = {}
    for model in ("full", "stepwise", "network"):
        label = model.capitalize() + ("" if converged[model] else ", not converged")
        curves[label] = predictions["default"], predictions[model]
    figure, (left, right) = new_figure(1, 2, size=(10, 4.4))
    draw_roc(left, curves)
    draw_precision_recall(right, curves)
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
