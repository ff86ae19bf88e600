"""Write a review's report and its index."""

from pathlib import Path

from p2prisk.files import write_text
from p2prisk.portfolio.review.card import as_markdown, model_card
from p2prisk.portfolio.review.folder import write_index
from p2prisk.portfolio.review.page import page_content, verdict
from p2prisk.portfolio.review.review import Review
from p2prisk.reporting.pages import render_page
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    review = Review.load(snakemake.input.review)
    content = page_content(review) | {"options": snakemake.params.options}
    content |= {"figures": Path(snakemake.input.figures), "versions": snakemake.params.versions}
    card = model_card(review, snakemake.params.options, snakemake.params.versions)
    page = render_page(snakemake.input.templates[0], card=card, **content)
    write_text(page, snakemake.output.report)
    write_text(as_markdown(card), snakemake.output.card)
    write_index(
        snakemake.output.listing,
        [
            *snakemake.input.parts,
            snakemake.input.figures,
            snakemake.output.report,
            snakemake.output.card,
        ],
        recommended=review.facts["recommended"],
        verdict=verdict(review),
        meaning=review.facts["book"]["meaning"],
        warnings=review.warnings,
        **review.facts["record"],
    )
