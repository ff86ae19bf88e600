"""Draw box plots of one copula's Monte Carlo estimates."""

import pandas as pd

from p2prisk.reporting.style import INK, SKY, VERMILION, new_figure, save_figure
from p2prisk.runtime.jobs import logged

LABELS = {"slope_1": "Slope β₁", "slope_2": "Slope β₂", "kendall_tau": "Kendall's τ"}

with logged(snakemake):
    draws = pd.read_parquet(snakemake.input.draws)
    draws = draws[draws["copula"] == snakemake.wildcards.copula]
    columns = draws["kendall_tau"].nunique()
    size = (max(6, 2.8 * columns), 7.5)
    figure, grid = new_figure(len(LABELS), columns, size, sharey="row", squeeze=False)
    for panels, (parameter, label) in zip(grid, LABELS.items(), strict=True):
        scenarios = draws[draws["parameter"] == parameter].groupby("kendall_tau")
        for axes, (kendall_tau, rows) in zip(panels, scenarios, strict=True):
            by_size = {f"{n:,}": part.dropna() for n, part in rows.groupby("size")["estimate"]}
            axes.boxplot(
                list(by_size.values()),
                tick_labels=list(by_size),
                widths=0.55,
                patch_artist=True,
                boxprops={"facecolor": SKY},
                medianprops={"color": INK},
                flierprops={"marker": ".", "markersize": 3, "markeredgecolor": INK},
            )
            truth = axes.axhline(rows["truth"].iloc[0], color=VERMILION, linestyle="--")
            if axes in grid[0]:
                axes.set_title(f"True Kendall's τ = {kendall_tau:g}")
        panels[0].set_ylabel(label)
    for axes in grid[-1]:
        axes.set_xlabel("Sample size")
    figure.legend([truth], ["True value"], loc="outside upper right")
    save_figure(figure, snakemake.output, snakemake.params.caption, "monte carlo")
