"""Run the protocol on one fold, in each repeat, of a lender's loans."""

from p2prisk.files import read_json
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.review.fits import validate
from p2prisk.portfolio.review.lineup import Lineup
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    book, settings = Book.load(snakemake.input.book), snakemake.params
    splits = book.splits(snakemake.wildcards.part, settings.folds, settings.seed, settings.repeats)
    candidates = Lineup(**read_json(snakemake.input.lineup)).candidates(book.features)
    evaluation = validate(book, candidates, splits, settings.seed)
    evaluation.save(snakemake.output.predictions, snakemake.output.fits)
