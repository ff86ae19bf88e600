"""Fit the models to the splits of a book and to the whole of it, and store them."""

from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from p2prisk.checks import FloatArray, InputError
from p2prisk.files import PathLike, read_json, write_json
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.scoring.contributions import typical
from p2prisk.portfolio.scoring.credit_model import CreditModel
from p2prisk.portfolio.scoring.drift import Bins
from p2prisk.validation.candidates import Candidate
from p2prisk.validation.columns import FEWEST_BORROWERS
from p2prisk.validation.evaluation import Evaluation
from p2prisk.validation.folds import Split
from p2prisk.validation.protocol import evaluate
from p2prisk.validation.training import fit_scorers

_TYPICAL_ROWS = 2_000
_FAULTS = "faults.json"

Fits = tuple[dict[str, CreditModel], dict[str, str]]


def validate(
    book: Book,
    candidates: Sequence[Candidate],
    splits: Sequence[Split],
    seed: int = 0,
    progress: Callable[[Split, Candidate], None] | None = None,
) -> Evaluation:
    """Run the protocol on some splits of a book."""
    sample = book.sample() | {"preprocessor": book.preprocessor}
    default = book.loans["default"]
    return evaluate(book.table, default, book.roles, candidates, splits, seed, progress, **sample)


def fit_models(
    book: Book, candidates: Sequence[Candidate], grade_limits: Sequence[float], seed: int = 0
) -> Fits:
    """The fitted models, and what went wrong with any that failed or did not converge."""
    return joined_fits([try_models(book, candidates, grade_limits, seed)])


def joined_fits(parts: Sequence[Fits]) -> Fits:
    """What several calls of `try_models` returned. At least one model must have been fitted."""
    models = {name: model for fitted, _ in parts for name, model in fitted.items()}
    faults = {name: fault for _, found in parts for name, fault in found.items()}
    if not models:
        cause = next(iter(faults.values())).removeprefix("failed: ")
        raise InputError(f"No model could be fitted. {cause}")
    return models, faults


def try_models(
    book: Book,
    candidates: Sequence[Candidate],
    grade_limits: Sequence[float],
    seed: int = 0,
    progress: Callable[[Candidate], None] | None = None,
) -> Fits:
    """As `fit_models`, though all may fail. `progress` is called before each fit."""
    sample = book.sample() | {"preprocessor": book.preprocessor}
    default = book.loans["default"]
    scorers, errors = fit_scorers(
        book.table, default, book.roles, candidates, seed, progress=progress, **sample
    )
    rows, borrowers = book.like_applicants(), book.loans.get("borrower")
    used = dict.fromkeys(name for scorer in scorers.values() for name in scorer.columns_)
    bins = {name: Bins.of(book.table[name], rows, borrowers, FEWEST_BORROWERS) for name in used}
    usual, models = book.typical_rows(_TYPICAL_ROWS, seed), {}
    shared: dict[int, FloatArray] = {}
    for name, scorer in scorers.items():
        design = scorer.design(usual, shared)
        scores = scorer.bounded(scorer.estimator_.predict_proba(design)[:, 1])
        models[name] = CreditModel(
            scorer,
            book.recoding,
            book.origin(name),
            sorted(grade_limits),
            typical(scorer, design),
            {column: bins[column] for column in scorer.columns_},
            fitted_bins=Bins.of(pd.Series(scores)),
            meaning=book.meaning,
        )
    faults = {name: f"failed: {error}" for name, error in errors.items()}
    return models, faults | {
        name: "not converged" for name, s in scorers.items() if not s.converged_
    }


def save_fits(models: dict[str, CreditModel], faults: dict[str, str], folder: PathLike) -> None:
    """Write what `fit_models` returned."""
    for name, model in models.items():
        model.save(Path(folder, f"{name}.npz"))
    write_json(faults, Path(folder, _FAULTS))


def load_fits(folder: PathLike) -> Fits:
    """Read what `save_fits` wrote."""
    models = {path.stem: CreditModel.load(path) for path in sorted(Path(folder).glob("*.npz"))}
    return models, read_json(Path(folder, _FAULTS))


def store_models(
    models: dict[str, CreditModel], out_of_fold: pd.DataFrame, folder: PathLike
) -> None:
    """Write each model with the distribution of its scores out of fold, for measuring drift."""
    for name, model in models.items():
        model.score_bins = Bins.of(out_of_fold[name].dropna())
        model.save(Path(folder, f"{name}.npz"))
