"""Render one table as Markdown and LaTeX."""

from p2prisk.files import write_text
from p2prisk.reporting.tables import TextTable, to_latex, to_markdown
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    table = TextTable.read(snakemake.input[0])
    write_text(to_markdown(table, snakemake.params.caption), snakemake.output.markdown)
    write_text(to_latex(table, snakemake.params.caption), snakemake.output.latex)
