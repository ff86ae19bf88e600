"""Draw the two default rates by quarter of issue."""

import pandas as pd

from p2prisk.reporting.style import new_figure, save_figure
from p2prisk.runtime.jobs import logged

LINES = {"default_rate": ("Default on the platform", "o-"), "bureau_rate": ("Bureau record", "s--")}

with logged(snakemake) as job:
    rates = pd.read_csv(snakemake.input.quarters)
    figure, axes = new_figure(size=(6.5, 4))
    for column, (label, style) in LINES.items():
        axes.plot(rates["quarter"], 100 * rates[column], style, label=label)
    axes.set_xticks(rates["quarter"][:: 1 + len(rates) // 9])
    axes.set(xlabel="Quarter of issue", ylabel="Share of loans (%)", ylim=(0, None))
    figure.legend(loc="outside upper center", ncols=2)
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
