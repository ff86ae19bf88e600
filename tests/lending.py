"""Small books of loans, and their models, made without starting the workflow."""

import warnings
from itertools import chain
from tempfile import TemporaryDirectory

import pandas as pd

from p2prisk.portfolio import read_applicants
from p2prisk.portfolio.book.screening import screened_book
from p2prisk.portfolio.example import example_tables
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.assessment import assess
from p2prisk.portfolio.review.fits import fit_models, load_fits, save_fits, validate
from p2prisk.portfolio.review.folder import write_index
from p2prisk.portfolio.review.lineup import choose_models
from p2prisk.portfolio.scoring.drift import Bins
from p2prisk.portfolio.scoring.scores import drift_report, score_sheet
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
    for name in ("applicants", "flows", "links"):
        tables[name].to_csv(folder / f"{name}.csv", index=False)
    roles = {"id": "loan_id", "sector": "nace", "size": "turnover", "bureau": "bureau_record"}
    roles |= {"flows": str(folder / "flows.csv"), "date": "granted", "exposure": "amount"}
    roles |= {"links": str(folder / "links.csv")}
    return book_of(tables["loans"], folder, **roles | options)


def models_of(book, *names):
    candidates = choose_models(book, names).candidates(book.features)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return fit_models(book, candidates, Options.grades)[0]


def placed(model, folder):
    """The model, with the links.csv in a folder if it uses links."""
    return model.with_links(pd.read_csv(folder / "links.csv")) if model.scorer.link_step else model


def scores_and_drift(model, folder):
    """What a model makes of the applicants.csv in a folder."""
    applicants = read_applicants(folder / "applicants.csv", model)
    scores = placed(model, folder).score(applicants.table)
    return scores, drift_report(model, applicants, scores["pd"])[0][["column", "psi", "shifted"]]


def review_of(book, *names, **options):
    """The review of a book and its models, as the rules make them."""
    options = Options.of({"folds": 3, **options})
    lineup = choose_models(book, names, options.monotone)
    candidates = lineup.candidates(book.features)

    def tested(parts):
        splits = (book.splits(part, options.folds, 0, options.repeats) for part in parts)
        return validate(book, candidates, sorted(chain(*splits), key=lambda each: each[2:]))

    folds = tested(options.splits[: options.folds])
    later = tested(["time"]) if "date" in book.loans else None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        models, faults = fit_models(book, candidates, options.grades)
    scores = folds.out_of_fold().iloc[book.like_applicants()]
    for name, model in models.items():
        model.score_bins = Bins.of(scores[name].dropna())
    with TemporaryDirectory() as folder:
        save_fits(models, faults, folder)
        return assess(book, lineup, folds, later, load_fits(folder), options), models


def scored(model, table, folder):
    """The scores of a table of applicants, and the warnings of `p2prisk score`."""
    table.to_csv(folder / "applicants.csv", index=False)
    applicants = read_applicants(folder / "applicants.csv", model)
    scores = score_sheet(model, applicants)
    return scores, applicants.warnings + drift_report(model, applicants, scores["pd"])[2]


def review_folder(table, folder, **options):
    """The folder of a logit's review, without its page and figures."""
    review, models = review_of(book_of(table, folder, **options), "logit", repeats=1, folds=2)
    out = folder / "review"
    review.export(out / "leaderboard.csv", out / "tables")
    models["logit"].save(out / "models/logit.npz")
    write_index(out / "review.json", out.iterdir(), recommended="logit", **review.facts["record"])
    return out
