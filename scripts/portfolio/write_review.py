"""Write a review's report and its index."""

from pathlib import Path

from p2prisk.portfolio.review.review import Review
from p2prisk.portfolio.review.writing import write_review
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    files, settings = snakemake.input, snakemake.params
    review, folder = Review.load(files.review), Path(snakemake.output.listing).parent
    write_review(review, folder, files.templates[0], settings.options, settings.versions)
