"""Draw each copula's density with standard normal margins."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from p2prisk.models import get_copula
from p2prisk.reporting.style import new_figure, save_figure
from p2prisk.runtime.jobs import logged

EDGES, STEP = np.linspace(-3, 3, 151, retstep=True)
LEVELS = [0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4]

with logged(snakemake) as job:
    copulas = pd.read_csv(snakemake.input.properties)
    copulas = copulas.sort_values("kendall_tau", kind="stable")
    shape = copulas["kendall_tau"].nunique(), copulas["copula"].nunique()
    figure, grid = new_figure(*shape, size=(10.5, 6.4), sharex=True, sharey=True)
    centres = EDGES[1:] - STEP / 2
    for axes, row in zip(grid.flat, copulas.to_dict("records"), strict=True):
        cdf = get_copula(row["copula"]).cdf(ndtr(EDGES), ndtr(EDGES)[:, None], row["copula_param"])
        density = np.diff(np.diff(cdf, axis=0), axis=1) / STEP**2
        bands = axes.contourf(centres, centres, density, LEVELS, norm="log", extend="max")
        axes.set(title=f"{row['copula'].title()}, λ = {row['copula_param']:.2f}", aspect="equal")
        if axes in grid[:, 0]:
            axes.set_ylabel(f"Kendall's τ = {row['kendall_tau']:g}\nΦ⁻¹(v)")
        if axes in grid[-1]:
            axes.set_xlabel("Φ⁻¹(u)")
    bar = figure.colorbar(bands, ax=grid, label="Density", format="%g", shrink=0.6, ticks=LEVELS)
    bar.minorticks_off()
    save_figure(figure, snakemake.output, snakemake.params.caption, job.origin)
