"""Draw the figures of a review."""

from p2prisk.portfolio.review.figures import save_figures
from p2prisk.portfolio.review.review import Review
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    save_figures(Review.load(snakemake.input.review), snakemake.output[0])
