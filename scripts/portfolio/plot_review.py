"""Draw the figures of a review."""

from pathlib import Path

from p2prisk.portfolio.review.figures import review_figures
from p2prisk.portfolio.review.review import Review
from p2prisk.reporting.style import save_figure
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    for name, figure, origin in review_figures(Review.load(snakemake.input.review)):
        save_figure(figure, [Path(snakemake.output[0], f"{name}.png")], origin=origin)
