"""Draw observed against predicted default rates, one panel per data set."""

from pathlib import Path

import pandas as pd
import yaml

from p2prisk.reporting.style import new_figure, save_figure
from p2prisk.runtime.jobs import logged
from p2prisk.studies.audit.figures import draw_calibration

with logged(snakemake) as job:
    curves = pd.read_csv(snakemake.input.curves)
    lineups = yaml.safe_load(Path(snakemake.input.lineup).read_bytes())["datasets"]
    panels = list(curves.groupby("dataset", sort=False))
    figure, grid = new_figure(2, -(-len(panels) // 2), (15, 8))
    for axes in grid.flat[len(panels) :]:
        axes.set_axis_off()
    for axes, (dataset, rows) in zip(grid.flat, panels, strict=False):
        lineup = lineups[str(dataset).removesuffix("_out_of_time")]
        by_model = dict(list(rows.groupby("model")))
        shown = ["logit", "boosted_trees", "boosted_trees_links", *lineup["published"]]
        draw_calibration(axes, {model: by_model[model] for model in shown if model in by_model})
        axes.set_title(dataset)
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
