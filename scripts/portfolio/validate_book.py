"""Run the protocol on one split of a lender's loans."""

from p2prisk.files import read_json
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.review.lineup import Lineup
from p2prisk.runtime.jobs import logged
from p2prisk.validation import evaluate

with logged(snakemake):
    book, seed = Book.load(snakemake.input.book), snakemake.params.seed
    split = book.split(snakemake.wildcards.part, snakemake.params.folds, seed)
    candidates = Lineup(**read_json(snakemake.input.lineup)).candidates(book.features)
    evaluation = evaluate(book.table, book.loans["default"], book.roles, candidates, [split], seed)
    evaluation.save(snakemake.output.predictions, snakemake.output.fits)
