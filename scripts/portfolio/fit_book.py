"""Fit every model to all of a lender's loans."""

from p2prisk.files import read_json
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.review.fits import fit_models, save_fits
from p2prisk.portfolio.review.lineup import Lineup
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    book = Book.load(snakemake.input.book)
    candidates = Lineup(**read_json(snakemake.input.lineup)).candidates(book.features)
    models, faults = fit_models(book, candidates, snakemake.params.grades, snakemake.params.seed)
    save_fits(models, faults, snakemake.output[0])
