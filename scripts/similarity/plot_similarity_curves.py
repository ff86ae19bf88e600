"""Draw each classifier's ROC and precision-recall curves, without and with the tree."""

import pandas as pd

from p2prisk.reporting.curves import draw_precision_recall, draw_roc
from p2prisk.reporting.style import new_figure, save_figure
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    predictions = pd.read_parquet(snakemake.input.predictions)
    compared = predictions[predictions["variables"].isin(["basic", "network"])]
    classifiers = compared.groupby("classifier", sort=False)
    rows = classifiers.ngroups
    figure, panels = new_figure(rows, 2, size=(8, 2.7 * rows), squeeze=False)
    for (name, own), (left, right) in zip(classifiers, panels, strict=True):
        curves = {
            str(variables).capitalize(): (scored["default"], scored["pd"])
            for variables, scored in own.groupby("variables")
        }
        title = "Logit" if name == "logit" else str(name).upper()
        title += "" if own["converged"].all() else " (not converged)"
        draw_roc(left, curves)
        draw_precision_recall(right, curves)
        left.set_title(f"{title}: ROC")
        right.set(title=f"{title}: precision and recall", ylim=(0, 1.02))
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
