"""The first step of a review: the screened book, and the models for it."""

import pandas as pd

from p2prisk.files import PathLike
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.book.origin import OWN, SIMULATED
from p2prisk.portfolio.book.roles import Flows
from p2prisk.portfolio.book.screening import screened_book
from p2prisk.portfolio.book.table import items
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.lineup import Lineup, choose_models
from p2prisk.portfolio.risk.shocks import chosen_shock


def read_wiod(path: PathLike, origin: str) -> Flows:
    """The workflow's table of flows, given the origin in its record."""
    return Flows(pd.read_parquet(path), SIMULATED if origin == SIMULATED else OWN)


def prepared(options: Options, divisions: PathLike, wiod: Flows | None) -> tuple[Book, Lineup]:
    """The book and its line-up. What a later step would refuse is refused here, before any fit."""
    book = screened_book(options, pd.read_csv(divisions), wiod)
    lineup = choose_models(book, items(options.models), options.monotone, quick=options.quick)
    chosen_shock(book, lineup.models, options.shock_sector, options.shock_firm)
    book.splits(options.splits[-1], options.folds, options.seed)
    return book, lineup
