"""Read and screen a lender's loans, and choose the models for them."""

import sys

from p2prisk.files import write_json
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.preparation import prepared, read_wiod
from p2prisk.portfolio.review.summary import summary
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    options, files, output = Options.of(snakemake.params.options), snakemake.input, snakemake.output
    wiod = read_wiod(files.flows[0], job.origin) if files.flows else None
    book, lineup = prepared(options, files.divisions, wiod)

    notice = f"{output.book} holds a copy of the loans until the review is written."
    print(notice, file=sys.__stderr__)
    print(*summary(book, lineup, options), sep="\n")
    book.save(output.book)
    write_json(vars(lineup), output.lineup)
