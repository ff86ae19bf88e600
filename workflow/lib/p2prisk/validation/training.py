"""Fit candidates to one set of training rows, running the steps that they share once."""

import warnings
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from p2prisk.checks import FloatArray, InputError, as_outcome
from p2prisk.models import QuantileTrimmer
from p2prisk.validation.candidates import Candidate, Roles, missing_roles
from p2prisk.validation.encodings import Estimable, takes_many_values
from p2prisk.validation.learners import learner
from p2prisk.validation.network_steps import network_step
from p2prisk.validation.preprocessing import Preprocessor, numbers, with_columns
from p2prisk.validation.scorer import Scorer


def fit_scorers(
    table: pd.DataFrame, y: Any, roles: Roles, candidates: Sequence[Candidate], seed: int = 0
) -> tuple[dict[str, Scorer], dict[str, str]]:
    """Fit each candidate to all rows. Returns the scorers, and the error of each that failed."""
    require_usable(table, roles, candidates)
    training = Training(table, as_outcome(y, length=len(table)), roles, seed)
    scorers, errors = {}, {}
    for candidate in candidates:
        try:
            scorers[candidate.name] = scorer = training.fit(candidate)
        except Exception as error:
            errors[candidate.name] = f"{type(error).__name__}: {error}"
        else:
            if not scorer.converged_:
                warnings.warn(f"{candidate.name}: {' '.join(scorer.notes_)}", stacklevel=2)
    return scorers, errors


def require_usable(table: pd.DataFrame, roles: Roles, candidates: Sequence[Candidate]) -> None:
    """Refuse at once what would make a candidate fail on any rows."""
    names = Counter(candidate.name for candidate in candidates)
    for candidate in candidates:
        if names[candidate.name] > 1:
            raise InputError(f"Two models are named {candidate.name!r}.")
        if lacking := missing_roles(candidate, roles):
            raise InputError(f"The model {candidate.name!r} needs: {', '.join(lacking)}.")
        needed = [*_features(candidate, roles), *_role_columns(candidate, roles).values()]
        with_columns(table.head(0), needed)


class Training:
    """The training rows, and the steps that have been fitted to them so far."""

    def __init__(self, table: pd.DataFrame, y: FloatArray, roles: Roles, seed: int = 0) -> None:
        self.table, self.y, self.roles, self.seed = table.rename(columns=str), y, roles, seed
        self._samples: dict[tuple[tuple[str, ...], float], _Sample] = {}

    def fit(self, candidate: Candidate) -> Scorer:
        """The fitted candidate. What its steps warn of goes into its `notes_`."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", UserWarning)
            scorer = self._fit(candidate)
        notes = [*(str(warning.message) for warning in caught), *scorer.notes_]
        scorer.notes_ = [note for note in dict.fromkeys(notes) if note]
        return scorer

    def _fit(self, candidate: Candidate) -> Scorer:
        key = _features(candidate, self.roles), candidate.trim
        if key not in self._samples:
            self._samples[key] = _Sample(self.table, self.y, *key)
        sample, by_role = self._samples[key], _role_columns(candidate, self.roles)
        scorer = Scorer()
        scorer.model_, scorer.preprocessor_ = candidate.name, sample.preprocessor
        scorer.columns_ = list(dict.fromkeys([*key[0], *by_role.values()]))
        scorer.carried_, scorer.network_ = ({} if candidate.network else by_role), []
        values, names = sample.values, sample.preprocessor.features_
        sources = sample.preprocessor.sources_
        if candidate.network:
            step, added = sample.network(candidate.network, self.roles, self.seed)
            scorer.network_, values = [step], np.hstack([values, added])
            names, sources = names + step.features_, sources + [step.source_] * added.shape[1]
        scorer.positions_ = [j for j, name in enumerate(names) if name not in candidate.omit]
        names, sources = ([each[j] for j in scorer.positions_] for each in (names, sources))

        encoding, estimator = learner(candidate.learner, self.roles.flows, self.seed)
        estimator.set_params(**candidate.settings)
        scorer.encoding_ = encoding.fit(values[:, scorer.positions_], sample.y)
        if "bureau" in by_role and isinstance(encoding, Estimable):
            # The bureau's flag is an outcome too, and its equation has the same regressors.
            flag = (numbers(sample.table[by_role["bureau"]]) > 0).astype(float)
            mixed = Estimable().fit(values[:, scorer.positions_], flag).inputs_
            encoding.inputs_ = np.intersect1d(encoding.inputs_, mixed)
        scorer.features_ = _distinct(encoding.labels(names))
        scorer.sources_ = [sources[j] for j in encoding.inputs_]
        scorer.estimator_ = estimator.fit(scorer.assemble(values, sample.table), sample.y)
        parts = [estimator, *scorer.network_]
        scorer.converged_ = all(getattr(part, "converged_", True) for part in parts)
        scorer.notes_ = [getattr(estimator, "approximation_", "")]
        scorer.notes_ += [step.note_ for step in scorer.network_]
        if isinstance(encoding, Estimable) and len(encoding.inputs_) < len(names):
            pure = ", ".join(map(repr, np.delete(names, encoding.inputs_).tolist()))
            scorer.notes_.append(f"Left out, as each marks rows of one class only: {pure}.")
        return scorer


class _Sample:
    """The training rows for one choice of features and trimming, and the networks among them."""

    def __init__(
        self, table: pd.DataFrame, y: FloatArray, features: tuple[str, ...], trim: float
    ) -> None:
        self.preprocessor = Preprocessor().fit(with_columns(table, features))
        self.table, self.y, self.values = table, y, self.preprocessor.transform(table)
        if trim:
            measured = self.values[:, takes_many_values(self.values)]
            kept = QuantileTrimmer(trim).fit(measured).inside(measured)
            self.table, self.y, self.values = table[kept], y[kept], self.values[kept]
        self._networks: dict[str, tuple[Any, FloatArray]] = {}

    def network(self, name: str, roles: Roles, seed: int) -> tuple[Any, FloatArray]:
        if name not in self._networks:
            step = network_step(name, roles, seed)
            self._networks[name] = step, step.fit_transform(self.values, self.table, self.y)
        return self._networks[name]


def _features(candidate: Candidate, roles: Roles) -> tuple[str, ...]:
    features = roles.features if candidate.features is None else candidate.features
    # Where the bureau flag is an outcome, it cannot also be a regressor.
    outcome = _role_columns(candidate, roles).get("bureau")
    return tuple(dict.fromkeys(name for name in map(str, features) if name != outcome))


def _role_columns(candidate: Candidate, roles: Roles) -> dict[str, str]:
    return {role: str(getattr(roles, role)) for role in candidate.needs if role != "flows"}


def _distinct(names: list[str]) -> list[str]:
    """The names, numbered where a user's column happens to be called like a derived feature."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct
