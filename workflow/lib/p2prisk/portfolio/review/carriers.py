"""The few columns that carry a model, and how well it does without them.

Columns from repayment that have no telling name, and give the outcome away only together, show
here: the AUC is far higher with them than any lender's is, or than each would lead one to expect.
"""

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from p2prisk.metrics import auc
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.scoring.contributions import contributions, sources, typical
from p2prisk.validation.candidates import Candidate
from p2prisk.validation.folds import Split
from p2prisk.validation.scorer import Scorer
from p2prisk.validation.training import fit_scorers
from p2prisk.wording import examples

_FEWEST, _MOST = 3, 5
# Only so many folds are refitted as it takes to test this many loans and defaults.
_TESTED_ROWS, _TESTED_DEFAULTS, _EXPLAINED_ROWS = 2_000, 300, 500
# A model of what is known at granting seldom ranks better than the first of these.
_USUAL_AUC, _RARE_AUC = 0.8, 0.9
_STEEP_FALL, _JOINT_GAIN, _LONE_FALL = 0.15, 0.03, 0.08

Outcome = tuple[float, str] | None
Refitter = Callable[[list["Refit"], int], list[Outcome]]


class Refit(NamedTuple):
    """A model to fit to one split of a book. The first split is `explained`."""

    candidate: Candidate
    split: Split
    seed: int
    explained: bool

    def outcome(self, book: Book) -> Outcome:
        """The AUC and, if `explained`, the strongest column; None if the fit fails."""
        (train, test, *_), candidate = self.split, self.candidate
        default = book.loans["default"].to_numpy()
        sample = book.sample(train) | {"preprocessor": book.preprocessor}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            table, flags = book.table.iloc[train], default[train]
            scorers = fit_scorers(table, flags, book.roles, [candidate], self.seed, **sample)[0]
            if not scorers:
                return None
            scorer, tested = scorers[candidate.name], book.table.iloc[test]
            scores, among = scorer.predict_pd(tested), list(candidate.features or ())
            strongest = _strongest(scorer, tested, among, self.seed) if self.explained else ""
        return auc(default[test], scores, weights=book.sample(test).get("weights")), strongest


def carriers(
    book: Book,
    candidate: Candidate,
    whole: float,
    splits: list[Split],
    seed: int,
    refit: Refitter | None = None,
) -> pd.DataFrame:
    """The `auc` with all columns, and then as one after the other is taken out (`without`).

    The next to go is the one whose effect on the log-odds varies most in the model that is left.
    Each fall is measured on the same few folds, and taken off the model's AUC on all, `whole`.
    `refit` gives the outcomes of one round of fits, and may work on them side by side. It is also
    told how many further rounds to expect.
    """
    default = book.loans["default"].to_numpy(float)
    tested = np.cumsum([(len(each.test), default[each.test].sum()) for each in splits], axis=0)
    splits = splits[: 1 + np.any(tested < [_TESTED_ROWS, _TESTED_DEFAULTS], axis=1).sum()]
    features, gone = list(candidate.features or book.features), ""
    rows: list[dict[str, Any]] = []
    while True:
        smaller = replace(candidate, features=tuple(features))
        fits = [Refit(smaller, split, seed, split is splits[0]) for split in splits]
        further = max(_FEWEST - len(rows), 0)
        outcomes = refit(fits, further) if refit else [fit.outcome(book) for fit in fits]
        if len(found := [each for each in outcomes if each]) < len(fits):
            break
        rows.append({"without": gone, "auc": np.mean([value for value, _ in found])})
        suspect = whole >= _RARE_AUC and rows[-1]["auc"] >= _USUAL_AUC
        done, gone = len(rows) > (_MOST if suspect else _FEWEST), found[0][1]
        if done or not gone or len(features) == 1:
            break
        features.remove(gone)
    alone = {each["column"]: each["auc_alone"] for each in book.columns}
    table = pd.DataFrame(rows, columns=["without", "auc"])
    table["auc"] += whole - table["auc"].iloc[:1].sum()
    return table.assign(auc_alone=table["without"].map(alone).astype(float), folds=len(splits))


def _strongest(scorer: Scorer, table: pd.DataFrame, among: list[str], seed: int) -> str:
    design = scorer.design(table.sample(min(len(table), _EXPLAINED_ROWS), random_state=seed))
    scores = scorer.estimator_.predict_proba(design)[:, 1]
    spread = contributions(scorer, design, scores, typical(scorer, design)).std(axis=1)
    sizes: Mapping[str, float] = dict(zip(sources(scorer), spread, strict=True))
    # A column that the model takes for its role cannot be taken out.
    free = [name for name in among if sizes.get(name) and name not in scorer.carried_.values()]
    return max(free, key=sizes.__getitem__, default="")


def carrier_warnings(table: pd.DataFrame) -> Iterator[str]:
    """A warning if the carriers tell far more together than known-at-granting columns do."""
    if len(table) < 2:
        return
    whole, steps = table["auc"].iloc[0], table.iloc[1:]
    needed = steps.iloc[: 1 + int((steps["auc"] < _USUAL_AUC).to_numpy().argmax())]
    fall, strongest = whole - needed["auc"].iloc[-1], needed["auc_alone"].max()
    too_good = whole >= _RARE_AUC and needed["auc"].iloc[-1] < _USUAL_AUC and fall >= _STEEP_FALL
    # An honest predictor adds less to the others than it tells on its own.
    joint = whole >= _USUAL_AUC and fall >= max(_LONE_FALL, strongest - 0.5 + _JOINT_GAIN)
    if (too_good and whole - strongest >= _JOINT_GAIN) or (joint and len(needed) == 1):
        yield (
            f"Without {examples(needed['without'], _MOST)} the recommended model's AUC falls from "
            f"{whole:.2f} to {whole - fall:.2f}, though the best of them has only {strongest:.2f} "
            "alone. Columns from repayment behave like this. If one is not known when a loan is "
            "granted, name it with --drop."
        )
