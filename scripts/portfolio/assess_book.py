"""Rank and store the models of a lender's loans, and describe the recommended one."""

from p2prisk.files import read_json
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.assessment import assess
from p2prisk.portfolio.review.fits import load_fits, store_models
from p2prisk.portfolio.review.lineup import Lineup
from p2prisk.runtime.jobs import logged
from p2prisk.validation import Evaluation

with logged(snakemake):
    options = Options.of(snakemake.params.options)
    book, lineup = Book.load(snakemake.input.book), Lineup(**read_json(snakemake.input.lineup))
    count = options.folds
    predictions, fits = list(snakemake.input.predictions), list(snakemake.input.fits)
    folds = Evaluation.load(predictions[:count], fits[:count])
    later = Evaluation.load(predictions[count:], fits[count:]) if fits[count:] else None
    models, faults = load_fits(snakemake.input.models)

    review = assess(book, lineup, folds, later, (models, faults), options)
    review.save(snakemake.output.review)
    review.export(snakemake.output.leaderboard, snakemake.output.tables)
    store_models(models, folds.out_of_fold().iloc[book.like_applicants()], snakemake.output.models)
