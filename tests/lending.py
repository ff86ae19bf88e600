"""Small books of loans, and their models, made without starting the workflow."""

import warnings

import pandas as pd

from p2prisk.portfolio import read_applicants
from p2prisk.portfolio.book.screening import screened_book
from p2prisk.portfolio.example import example_tables
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.fits import fit_models
from p2prisk.portfolio.review.lineup import choose_models
from p2prisk.portfolio.scoring.scores import drift_report
from running import ROOT

DIVISIONS = pd.read_csv(ROOT / "resources/nace_to_wiod.csv")


def book_of(table, folder, **options):
    """The checked book of a table whose outcome is `default`."""
    table.to_csv(folder / "loans.csv", index=False)
    options = {"file": folder / "loans.csv", "target": "default", **options}
    return screened_book(Options.of(options), DIVISIONS)


def example_book(folder, loans, applicants=40, **options):
    """The example's book with every role filled. Its applicants.csv is left in the folder."""
    tables = example_tables(loans, applicants)
    for name in ("applicants", "flows"):
        tables[name].to_csv(folder / f"{name}.csv", index=False)
    roles = {"id": "loan_id", "sector": "nace", "size": "turnover", "bureau": "bureau_record"}
    roles |= {"flows": str(folder / "flows.csv"), "date": "granted", "exposure": "amount"}
    return book_of(tables["loans"], folder, **roles | options)


def models_of(book, *names):
    candidates = choose_models(book, names).candidates(book.features)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return fit_models(book, candidates, Options.grades)[0]


def scores_and_drift(model, folder):
    """What a model makes of the applicants.csv in a folder."""
    applicants = read_applicants(folder / "applicants.csv", model)
    scores = model.score(applicants.table)
    return scores, drift_report(model, applicants, scores["pd"])[0][["column", "psi", "shifted"]]
