"""A fitted model with all that is needed to score applicants, and to store it."""

import warnings
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from p2prisk.checks import FloatArray
from p2prisk.files import PathLike
from p2prisk.portfolio.book.recoding import Recoding
from p2prisk.portfolio.scoring import storage
from p2prisk.portfolio.scoring.contributions import Explainer, sources, typical_log_odds
from p2prisk.portfolio.scoring.drift import Bins
from p2prisk.portfolio.scoring.grades import graded
from p2prisk.portfolio.scoring.reasons import in_words, largest
from p2prisk.portfolio.scoring.stored_format import require_fields
from p2prisk.validation.scorer import Scorer

# Rows scored at a time, which keeps the memory small.
_BLOCK = 40_000


class Assessment(NamedTuple):
    """The tables of `score` and of `contributions`, which has no columns unless asked for."""

    scores: pd.DataFrame
    contributions: pd.DataFrame


@dataclass
class CreditModel:
    """Scores applicants. `p2prisk evaluate` fits these, and `open_model` or `load` reads one.

    `intake` makes applicants read as the book did. `origin` is `own` or `simulated`.
    `grade_limits` are the probabilities between grades, and `typical` the borrower with whom
    reasons compare. `bins`, `score_bins` and `fitted_bins` describe the book's columns, its scores
    out of fold, and its scores under this fit. `meaning` says what the PD is the chance of.
    """

    scorer: Scorer = field(default_factory=Scorer)
    intake: Recoding = field(default_factory=Recoding)
    origin: str = "own"
    grade_limits: list[float] = field(default_factory=list)
    typical: FloatArray = field(default_factory=lambda: np.zeros(0))
    bins: dict[str, Bins] = field(default_factory=dict)
    score_bins: Bins = field(default_factory=Bins)
    fitted_bins: Bins = field(default_factory=Bins)
    meaning: str = ""

    @property
    def name(self) -> str:
        return self.scorer.model_

    @property
    def columns(self) -> list[str]:
        """The columns that applicants must have."""
        used, granted = self.scorer.columns_, self.intake.granted
        dated = granted is not None and granted not in used and set(used) & set(self.intake.dates)
        needed = [*used, str(granted)] if dated else used
        return [*needed, self.scorer.link_step.id] if self.scorer.link_step else needed

    @property
    def typical_score(self) -> float:
        """The log-odds of default of the typical borrower."""
        return typical_log_odds(self.scorer, self.typical)

    @property
    def fit_warnings(self) -> list[str]:
        """What anyone who uses the model should know of its fit."""
        doubt = f"The fit of {self.name} did not converge, so its scores are not to be trusted."
        return [] if self.scorer.converged_ else [doubt]

    def with_links(self, links: Any) -> Self:
        """A copy that places applicants by these links, as a model named `…_links` needs."""
        return replace(self, scorer=self.scorer.with_links(links))

    def score(self, applicants: pd.DataFrame, reasons: int = 3) -> pd.DataFrame:
        """`pd`, `grade` and `reason_1`, `reason_2`, … for each row, under the same index.

        The table is as `read_applicants` gives it. No row's result depends on the others.
        """
        scores = self.assess(applicants, reasons).scores
        for name in scores.columns.drop(["pd", "grade"]):
            # `astype` would make a Python string of each.
            words = scores[name].cat
            scores[name] = words.categories.array.take(words.codes.to_numpy(), allow_fill=True)
        return scores

    def contributions(self, applicants: pd.DataFrame) -> pd.DataFrame:
        """What each column adds to each row's log-odds, which are their sum and `typical_score`."""
        return self.assess(applicants, 0, contributions=True).contributions

    def assess(
        self, applicants: pd.DataFrame, reasons: int = 3, contributions: bool = False
    ) -> Assessment:
        """`score` and, if asked for, `contributions` in one pass. The reasons are categories."""
        table, rows = self.intake.aged(applicants), len(applicants)
        explainer = Explainer(self.scorer, self.typical) if reasons or contributions else None
        names = list(sources(self.scorer)) if contributions else []
        probability, kept = np.empty(rows), np.empty((len(names), rows))
        ranked = np.empty((reasons, rows), dtype=np.int16)
        for start in range(0, rows, _BLOCK):
            block = slice(start, start + _BLOCK)
            probability[block], added = self._assessed(table.iloc[block], explainer)
            if reasons:
                ranked[:, block] = largest(added, reasons)
            if contributions:
                kept[:, block] = added
        scores = {"pd": probability, "grade": graded(probability, self.grade_limits)}
        for rank, words in enumerate(in_words(self.scorer, table, ranked, self.intake.dates), 1):
            scores[f"reason_{rank}"] = words
        return Assessment(
            pd.DataFrame(scores, table.index, copy=False),
            pd.DataFrame(kept.T, table.index, names, copy=False),
        )

    def save(self, path: PathLike) -> None:
        """Write the model to a file, without pickle."""
        storage.save(self, path)

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Read a model that this release or an earlier one saved."""
        model = storage.load(path)
        try:
            # A row of empty cells passes through every part.
            row, link = pd.DataFrame(np.nan, [0], model.columns), {"source": [0], "target": [1]}
            model.with_links(link).score(row, min(model.typical.size, 1))
            used = model.scorer.columns_
            require_fields(model.bins or used, used, "model.bins")
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise storage.damaged(path, f"its parts do not fit: {error}") from None
        return model

    def _assessed(
        self, table: pd.DataFrame, explainer: Explainer | None
    ) -> tuple[FloatArray, FloatArray]:
        with warnings.catch_warnings():
            # `read_applicants` has told of these gaps, by column and for the whole batch.
            warnings.filterwarnings("ignore", r".* firm\(s\) have no ")
            design = self.scorer.design(table)
            probability = self.scorer.estimator_.predict_proba(design)[:, 1]
            added = explainer.contributions(design, probability) if explainer else np.empty(0)
        return self.scorer.bounded(probability), added
