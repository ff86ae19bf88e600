"""Write a review's report and its index."""

from pathlib import Path

from p2prisk.files import write_text
from p2prisk.portfolio.review.folder import write_index
from p2prisk.portfolio.review.page import page_content, verdict
from p2prisk.portfolio.review.review import Review
from p2prisk.reporting.pages import render_page
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    review = Review.load(snakemake.input.review)
    content = page_content(review) | {"options": snakemake.params.options}
    content |= {"figures": Path(snakemake.input.figures), "versions": snakemake.params.versions}
    page = render_page(snakemake.input.templates[0], **content)
    write_text(page, snakemake.output.report)
    write_index(
        snakemake.output.listing,
        [*snakemake.input.parts, snakemake.input.figures, snakemake.output.report],
        recommended=review.facts["recommended"],
        verdict=verdict(review),
        meaning=review.facts["book"]["meaning"],
        warnings=review.warnings,
    )
