"""The slides' main table, by the conventions that give its numbers.

The conventions were inferred from those numbers. They show how the table can come about, and not
what its authors did. Under them the variables are chosen with the test firms' outcomes in view.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from sklearn.svm import SVC

from p2prisk.checks import FloatArray, IntArray
from p2prisk.metrics import auc, ks_statistic
from p2prisk.models import Logit, StepwiseLogit
from p2prisk.networks import SpanningTree
from p2prisk.networks.centralities import communities, degree, strength
from p2prisk.networks.community_risk import community_risk, held_out_community_risk
from p2prisk.scaling import location_and_scale
from p2prisk.studies.conventions import Convention, Followed
from p2prisk.studies.r_sampler import RStream
from p2prisk.studies.similarity.exact_tree import pruned_tree
from p2prisk.studies.similarity.louvain import ordered_louvain
from p2prisk.validation.folds import stratified_folds

CONVENTIONS = {
    "drawn folds": Convention(
        "The folds are not given; ours are seeded.", "R draws them within each class, from seed 1."
    ),
    "one selection": Convention(
        "Stepwise AIC chooses the ratios within each fold.",
        "It chooses them once, from all firms and their outcomes.",
    ),
    "community number": Convention(
        "A community enters by the risk of its training firms.",
        "It enters by its number, from Louvain's method in node order with lengths as weights.",
    ),
    "rounded folds": Convention(
        "The folds' measures are averaged.",
        "Each AUC is first rounded to 0.01 per cent, and each KS to a whole per cent.",
    ),
    "bootstrap accuracy": Convention(
        "Accuracy is the mean over the folds.",
        "It is the mean over 25 bootstrap samples of the firms outside the tenth fold.",
    ),
    "two prunings": Convention(
        "CART's pruning is not given; ours has a complexity of 0.01.",
        "The complexity is 0.05 for AUC and KS, and 7/449 for accuracy.",
    ),
    "tenth fold": Convention(
        "The SVM is scored like the others.", "All its figures are from the tenth fold alone."
    ),
}
_FOLDS, _FOLD_SEED, _BOOTSTRAPS, _BOOTSTRAP_SEED = 10, 1, 25, 1000


def drawn_folds(flags: FloatArray) -> IntArray:
    """Each firm's fold, from 0."""
    stream, folds = RStream(_FOLD_SEED), np.empty(len(flags), dtype=np.intp)
    for rows in (flags == 0, flags == 1):
        rounds, rest = divmod(int(rows.sum()), _FOLDS)
        listed = np.r_[np.tile(np.arange(_FOLDS), rounds), stream.sample(_FOLDS, rest)]
        folds[rows] = listed[stream.sample(len(listed))]
    return folds


def bootstrap_samples(rows: IntArray) -> Iterator[tuple[IntArray, IntArray]]:
    """Each sample of the rows, with those that it missed."""
    stream = RStream(int((2**31 - 1) * RStream(_BOOTSTRAP_SEED).uniform(1)[0]) + 1)
    for _ in range(_BOOTSTRAPS):
        drawn = rows[stream.resample(len(rows))]
        yield drawn, np.setdiff1d(rows, drawn)


class MainTable:
    """The table under any of the conventions. A fit that several choices share is made once.

    `seed` serves where the method as written stands in for a convention.
    """

    def __init__(self, ratios: pd.DataFrame, y: Any, tree: SpanningTree, seed: int) -> None:
        self.ratios, self.flags = ratios.to_numpy(float), np.asarray(y, dtype=float)
        self.seed, self.centralities = seed, np.column_stack([degree(tree), strength(tree)])
        self.numbers = ordered_louvain(tree.edges, tree.lengths)[-1] + 1
        self.communities = communities(tree, seed)
        self._measures, self._support = cache(self._measured), cache(self._selected)

    def following(
        self, classifiers: Sequence[str], followed: Followed = frozenset(CONVENTIONS)
    ) -> pd.DataFrame:
        """AUC, KS, Gini and accuracy, by classifier and variables."""
        rows = {
            (name, variables): self._row(name, variables == "network", followed)
            for name in classifiers
            for variables in ("basic", "network")
        }
        return pd.DataFrame(rows).T.rename_axis(["classifier", "variables"])

    def _row(self, name: str, network: bool, followed: Followed) -> dict[str, float]:
        design = followed & {"drawn folds", "one selection", *["community number"] * network}
        pruned = name == "cart" and "two prunings" in followed
        ranking, classifying = (0.05, 7 / 449) if pruned else (0.01, 0.01)
        scheme = "tenth" if name == "svm" and "tenth fold" in followed else "folds"
        found = self._measures(name, network, design, ranking, scheme)
        if "rounded folds" in followed:
            found = found.round({"auc": 4, "ks": 2})
        if name != "svm" and "bootstrap accuracy" in followed:
            scheme = "bootstrap"
        right = self._measures(name, network, design, classifying, scheme)["accuracy"].mean()
        area = found["auc"].mean()
        return {"auc": area, "ks": found["ks"].mean(), "gini": 2 * area - 1, "accuracy": right}

    def _measured(
        self, name: str, network: bool, followed: Followed, complexity: float, scheme: str
    ) -> pd.DataFrame:
        folds, found = self._folds("drawn folds" in followed), []
        for fold in range(_FOLDS) if scheme == "folds" else [_FOLDS - 1]:
            train, test = np.flatnonzero(folds != fold), np.flatnonzero(folds == fold)
            X = self._design(train, network, followed)
            for fit, held in bootstrap_samples(train) if scheme == "bootstrap" else [(train, test)]:
                score = _scores(name, X[fit], self.flags[fit], X[held], complexity)
                y = self.flags[held]
                found.append((auc(y, score), ks_statistic(y, score), np.mean((score > 0) == y)))
        return pd.DataFrame(found, columns=["auc", "ks", "accuracy"])

    def _folds(self, drawn: bool) -> IntArray:
        folds = drawn_folds(self.flags)
        if not drawn:
            for fold, split in enumerate(stratified_folds(self.flags, _FOLDS, seed=self.seed)):
                folds[split.test] = fold
        return folds

    def _design(self, train: IntArray, network: bool, followed: Followed) -> FloatArray:
        X = self.ratios[:, self._support(None if "one selection" in followed else tuple(train))]
        if not network:
            return X
        if "community number" in followed:
            return np.column_stack([X, self.centralities, self.numbers])
        known = self.communities[train], self.flags[train]
        risk = community_risk(*known, self.communities)
        risk[train] = held_out_community_risk(*known, self.seed)
        return np.column_stack([X, self.centralities, risk])

    def _selected(self, train: tuple[int, ...] | None) -> Any:
        rows = slice(None) if train is None else list(train)
        kept = StepwiseLogit().fit(self.ratios[rows], self.flags[rows]).support_
        return kept | ~kept.any()


def _scores(name: str, X: FloatArray, y: FloatArray, new: FloatArray, complexity: float) -> Any:
    """Scores that are positive for a predicted default."""
    if name == "cart":
        return pruned_tree(X, y, complexity).predict(new) - 0.5
    if name == "svm":
        location, scale = location_and_scale(X)
        # LIBSVM stops early, so the order of the classes shows in the fourth digit of the AUC.
        machine = SVC(gamma="auto").fit((X - location) / scale, 1 - y)
        return -machine.decision_function((new - location) / scale)
    if name == "logit":
        return Logit().fit(X, y).decision_function(new)
    # scikit-learn's discriminant does not divide by n − 2 in every version, and one firm shows it.
    means = np.array([X[y == flag].mean(axis=0) for flag in (0, 1)])
    scale = location_and_scale(X)[1]
    within = (X - means[y.astype(int)]) / scale
    gap = (means[1] - means[0]) / scale
    slopes = np.linalg.lstsq(within.T @ within / (len(y) - 2), gap)[0] / scale
    return (new - means.mean(axis=0)) @ slopes + np.log(y.mean() / (1 - y.mean()))


def departure(other: pd.DataFrame, computed: pd.DataFrame) -> dict[str, float]:
    """The largest change in each measure, in percentage points."""
    changes = 100 * (other - computed).abs().max().drop("gini")
    return {f"largest_{name}_change": round(change, 2) for name, change in changes.items()}
