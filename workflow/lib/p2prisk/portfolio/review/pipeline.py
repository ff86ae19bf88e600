"""Fit and assess a book's models on this machine's cores, as the workflow does in jobs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from pathlib import Path
from typing import Any, Protocol

import joblib
import psutil

from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.assessment import assess, carrier_table, likely_recommended
from p2prisk.portfolio.review.carriers import Outcome, Refit
from p2prisk.portfolio.review.fits import Fits, joined_fits, store_models, try_models, validate
from p2prisk.portfolio.review.lineup import Lineup
from p2prisk.portfolio.review.review import Review
from p2prisk.runtime.workers import Workers
from p2prisk.validation.candidates import Candidate
from p2prisk.validation.evaluation import Evaluation

# What a worker needs at most: for itself, and for each cell of the features as splines.
_WORKER_BYTES, _CELL_BYTES = 300e6, 200
_WHOLE = "whole"

Report = Callable[..., None]


class Watcher(Protocol):
    """Is told how a review is getting on."""

    def expect(self, steps: int, fits: list[str], workers: int) -> None:
        """So many steps are to come, with these fits, each under the name of its learner."""

    def expect_refits(self, learner: str, rounds: int) -> None:
        """So many rounds of refits of the leading model are to come, as far as is known."""

    def fitting(self, task: Any, learner: str | None) -> None:
        """A task has begun its next fit or, with None, has ended its last."""

    def done(self, step: str) -> None:
        """A step has ended."""


@dataclass(frozen=True)
class Pipeline:
    """A task is one split, or the whole book, with the models that share a network."""

    book: Book
    lineup: Lineup
    options: Options

    def run(self, folder: Path, cores: int | None, watcher: Watcher) -> Review:
        """Write the leaderboard, the tables and the models. Without `cores`, use what fits."""
        book, lineup, options, networks = self.book, self.lineup, self.options, self._groups()
        count = min(cores or self._affordable(), (len(options.splits) + 1) * len(networks))
        rounds = options.folds * book.repeats(options.repeats) + ("time" in options.splits) + 1
        learners = [_learner(each) for each in lineup.candidates(book.features)]
        with Workers(count, self, watcher.fitting) as workers:
            watcher.expect(len(options.splits) + 3, learners * rounds, count)
            for part in [*options.splits, _WHOLE]:
                for network in networks:
                    task = Pipeline._fit if part == _WHOLE else Pipeline._validate
                    workers.add((part, network), task, part, network)
            tested = {}
            for part in options.splits:
                groups = [workers.result((part, network)) for network in networks]
                tested[part] = reduce(Evaluation.beside, groups).in_order(lineup.models)
                watcher.done(f"Tested fold {part}" if part.isdigit() else "Tested out of time")
            later = tested.pop("time", None)
            folds = Evaluation.joined([tested.pop(part) for part in list(tested)])
            # Its rounds of refits follow one another, so they go ahead of the fits to all loans.
            likely = likely_recommended(book, lineup, folds)
            auc, refit = folds.estimate(likely).value, partial(_refitted, workers, watcher)
            carried = {likely: carrier_table(book, lineup, likely, auc, options, refit)}
            watcher.expect_refits("", 0)
            watcher.done("Refitted the leading model without its strongest columns")
            models, faults = joined_fits([workers.result((_WHOLE, each)) for each in networks])
            watcher.done("Fitted the models to all loans")
        models = dict(sorted(models.items()))
        review = assess(book, lineup, folds, later, (models, faults), options, carried)
        review.export(folder / "leaderboard.csv", folder / "tables")
        store_models(models, folds.out_of_fold().iloc[book.like_applicants()], folder / "models")
        watcher.done("Ranked the models")
        return review

    def _groups(self) -> dict[str | None, list[Candidate]]:
        groups: dict[str | None, list[Candidate]] = {}
        for candidate in self.lineup.candidates(self.book.features):
            groups.setdefault(candidate.network, []).append(candidate)
        return groups

    def _affordable(self) -> int:
        """The cores, or as many workers as the memory is sure to hold; but two may try."""
        need = _WORKER_BYTES + _CELL_BYTES * len(self.book.table) * len(self.book.features)
        return min(joblib.cpu_count(), max(int(psutil.virtual_memory().available // need), 2))

    def _validate(self, report: Report, part: str, network: str | None) -> Evaluation:
        options, task = self.options, (part, network)
        splits = self.book.splits(part, options.folds, options.seed, options.repeats)
        found = validate(
            self.book,
            self._groups()[network],
            splits,
            options.seed,
            lambda _, candidate: report(task, _learner(candidate)),
        )
        report(task, None)
        return found

    def _fit(self, report: Report, part: str, network: str | None) -> Fits:
        options, task = self.options, (part, network)
        found = try_models(
            self.book,
            self._groups()[network],
            options.grades,
            options.seed,
            lambda candidate: report(task, _learner(candidate)),
        )
        report(task, None)
        return found

    def _refit(self, _: Report, fit: Refit) -> Outcome:
        return fit.outcome(self.book)


def _refitted(workers: Workers, watcher: Watcher, fits: list[Refit], further: int) -> list[Outcome]:
    watcher.expect_refits(_learner(fits[0].candidate), 1 + further)
    for number, fit in enumerate(fits):
        workers.add(number, Pipeline._refit, fit, urgent=True)
    return [workers.result(number) for number in range(len(fits))]


def _learner(candidate: Candidate) -> str:
    return candidate.learner.removesuffix("_segmented")
