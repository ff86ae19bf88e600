"""Fit the models to the whole book, and store them."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from p2prisk.checks import FloatArray, InputError
from p2prisk.files import PathLike, read_json, write_json
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.scoring.credit_model import CreditModel
from p2prisk.portfolio.scoring.drift import Bins
from p2prisk.portfolio.scoring.reasons import typical
from p2prisk.validation.candidates import Candidate
from p2prisk.validation.training import fit_scorers

_TYPICAL_ROWS = 2_000
_FAULTS = "faults.json"


def fit_models(
    book: Book, candidates: Sequence[Candidate], grade_limits: Sequence[float], seed: int = 0
) -> tuple[dict[str, CreditModel], dict[str, str]]:
    """The fitted models, and what went wrong with any that failed or did not converge."""
    scorers, errors = fit_scorers(book.table, book.loans["default"], book.roles, candidates, seed)
    if not scorers:
        raise InputError(f"No model could be fitted. {next(iter(errors.values()))}")
    bins = {name: Bins.of(column) for name, column in book.table.items()}
    sample = book.table.sample(min(len(book.table), _TYPICAL_ROWS), random_state=seed)
    shared: dict[int, FloatArray] = {}
    models = {
        name: CreditModel(
            scorer,
            book.recoding,
            book.origin(name),
            sorted(grade_limits),
            typical(scorer.design(sample, shared)),
            {column: bins[column] for column in scorer.columns_},
        )
        for name, scorer in scorers.items()
    }
    faults = {name: f"failed: {error}" for name, error in errors.items()}
    return models, faults | {
        name: "not converged" for name, s in scorers.items() if not s.converged_
    }


def save_fits(models: dict[str, CreditModel], faults: dict[str, str], folder: PathLike) -> None:
    """Write what `fit_models` returned."""
    for name, model in models.items():
        model.save(Path(folder, f"{name}.npz"))
    write_json(faults, Path(folder, _FAULTS))


def load_fits(folder: PathLike) -> tuple[dict[str, CreditModel], dict[str, str]]:
    """Read what `save_fits` wrote."""
    models = {path.stem: CreditModel.load(path) for path in sorted(Path(folder).glob("*.npz"))}
    return models, read_json(Path(folder, _FAULTS))


def store_models(
    models: dict[str, CreditModel], out_of_fold: pd.DataFrame, folder: PathLike
) -> None:
    """Write each model with the distribution of its scores, against which drift is measured.

    Scores of the training rows would not do: they are more extreme than those of new rows.
    """
    for name, model in models.items():
        model.score_bins = Bins.of(out_of_fold[name].dropna())
        model.save(Path(folder, f"{name}.npz"))
