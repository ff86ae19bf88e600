"""Map MSE+ over both shapes, for each copula."""

import pandas as pd

from p2prisk.reporting.style import INK, VERMILION, new_figure, save_figure
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    grid = pd.read_csv(snakemake.input.grid)
    grid["mse_plus"] = grid["mse_plus"].where(grid["converged"])
    best = pd.read_csv(snakemake.input.choice, index_col="copula")
    figure, panels = new_figure(1, len(best), size=(11, 3), sharey=True)
    scale = {"vmin": grid["mse_plus"].min(), "vmax": grid["mse_plus"].max()}
    for axes, (copula, fits) in zip(panels, grid.groupby("copula", sort=False), strict=True):
        surface = fits.pivot(index="tau_2", columns="tau_1", values="mse_plus")
        mesh = axes.pcolormesh(surface.columns, surface.index, surface, cmap="viridis_r", **scale)
        marks = [
            *axes.plot(*best.loc[copula, ["tau_1", "tau_2"]], "*", color=VERMILION, markersize=11),
            *axes.plot(*snakemake.params.tau, "o", color=INK, fillstyle="none", markersize=8),
        ]
        axes.set(title=str(copula).title(), xlabel="τ₁ (bureau)")
    panels[0].set_ylabel("τ₂ (default)")
    figure.colorbar(mesh, ax=panels, label="MSE+")
    figure.legend(marks, ["Least MSE+", "Shapes in use"], loc="outside upper center", ncols=2)
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
