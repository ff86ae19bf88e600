"""Write a review's report and its index."""

from pathlib import Path

from p2prisk.files import write_text
from p2prisk.portfolio.book import Book
from p2prisk.portfolio.findings import Findings
from p2prisk.portfolio.folder import write_index
from p2prisk.portfolio.page import page_content, verdict
from p2prisk.replication.pages import render_page
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    book, findings = Book.load(snakemake.input.book), Findings.load(snakemake.input.findings)
    content = page_content(book, findings, snakemake.params.options)
    content |= {"figures": Path(snakemake.input.figures), "versions": snakemake.params.versions}
    page = render_page(snakemake.input.templates[0], **content)
    write_text(page, snakemake.output.report)
    write_index(
        snakemake.output.listing,
        [*snakemake.input.parts, snakemake.input.figures, snakemake.output.report],
        recommended=findings.facts["recommended"],
        verdict=verdict(findings),
        warnings=findings.warnings,
    )
