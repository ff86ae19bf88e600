"""Draw the ROC curves of the single and the segmented models, one panel per method."""

import pandas as pd

from p2prisk.reporting.curves import draw_roc
from p2prisk.reporting.style import new_figure, save_figure
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    methods = pd.read_parquet(snakemake.input.scores).groupby("method", sort=False)
    converged = pd.read_parquet(snakemake.input.fits).groupby("method")["converged"].all()
    columns = min(len(methods), 2)
    rows = -(-len(methods) // columns)
    figure, panels = new_figure(rows, columns, size=(4.6 * columns, 4 * rows), squeeze=False)
    for axes, (method, scores) in zip(panels.flat, methods, strict=False):
        curves = {
            str(model).capitalize().replace(" at ", ", γ = "): (firms["default"], firms["pd"])
            for model, firms in scores.groupby("model", sort=False)
        }
        draw_roc(axes, curves)
        axes.set_title(str(method).capitalize() + ("" if converged[method] else " (not converged)"))
    for spare in panels.flat[len(methods) :]:
        spare.remove()
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
