"""The parts of the studies as computed, against outside values that need no published data."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import expit
from sklearn.linear_model import LogisticRegression
from sklearn.tree import DecisionTreeClassifier

from p2prisk.studies.factor.early_path import Penalty, Stopping, early_path
from p2prisk.studies.r_sampler import RStream
from p2prisk.studies.similarity.as_computed import bootstrap_samples, drawn_folds
from p2prisk.studies.similarity.exact_tree import pruned_tree
from p2prisk.studies.similarity.louvain import ordered_louvain


@pytest.fixture(scope="module")
def firms():
    random = np.random.default_rng(0)
    X = random.normal(size=(600, 4)) @ np.triu(np.ones((4, 4)))
    return X, (random.random(600) < expit(X[:, 0] - X[:, 2] / 2 - 1)).astype(float)


def test_one_stream_gives_the_split_and_then_the_folds(as_computed):
    reference, stream = as_computed["factor"]["segments"]["all"], RStream(12345)
    for name, size in (("split", "n"), ("p1", "N"), ("p2", "N")):
        assert list(stream.sample(reference[size])[:10]) == reference[name]


def test_the_slides_folds_and_bootstrap_are_the_reference_ones(as_computed):
    reference, flags = as_computed["similarity"], np.repeat([0.0, 1.0], [4016, 498])
    folds = drawn_folds(flags)
    assert list(np.bincount(folds)) == reference["fold_sizes"]
    assert list(np.bincount(folds, flags)) == reference["fold_defaults"]
    drawn, missed = next(bootstrap_samples(np.arange(4064)))
    assert list(drawn[:10]) == reference["bootstrap_draws"]
    assert len({*drawn, *missed}) == len(set(drawn)) + len(missed) == 4064


def test_without_its_early_stops_the_path_is_the_optimum(firms):
    X, y = firms
    penalty = Penalty(np.array([0.5, 0.5, 0.5, np.inf]), np.full(4, 0.5))
    path = early_path(X, y, penalty, Stopping(1e-16, by_entry=True, ends_early=False))
    scale, size = X.std(axis=0)[:3], path.penalties[30]
    peer = LogisticRegression(C=1 / (size * len(y)), l1_ratio=0.5, solver="saga", tol=1e-10)
    peer.set_params(max_iter=10_000, **{"penalty": "elasticnet"} if peer.penalty == "l2" else {})
    peer.fit(X[:, :3] / scale, y)
    assert_allclose(path.params[30], [*peer.coef_[0] / scale, 0, *peer.intercept_], atol=1e-5)
    assert not path.params[0, :-1].any() and path.params[1, :-1].any()

    early = early_path(X, y, penalty, Stopping(1e-7, by_entry=True, ends_early=True))
    assert 5 <= len(early.penalties) < len(path.penalties) == 100
    assert 1e-7 < np.abs(early.params - path.params[: len(early.params)]).max() < 1e-2


def test_the_tree_splits_as_scikit_learn_does_and_ties_go_to_the_first_column(firms):
    X, y = firms
    tree = pruned_tree(np.repeat(X, 2, axis=1), y, 0.01)
    stump = DecisionTreeClassifier(max_depth=1, min_samples_leaf=7).fit(X, y).tree_
    assert (tree.column, tree.cut) == (2 * stump.feature[0], pytest.approx(stump.threshold[0]))
    assert pruned_tree(X, y, 1).predict(X[:2]) == pytest.approx([y.mean()] * 2)


def test_communities_are_numbered_by_their_labels():
    # Two triangles, {0, 4, 5} and {1, 2, 3}, with a weak bridge. Node 0 moves first and takes the
    # label 4, so its community comes second although its first member comes first.
    edges = np.array([[0, 4], [4, 5], [0, 5], [1, 2], [2, 3], [1, 3], [3, 5]])
    (level,) = ordered_louvain(edges, np.array([1, 1, 1, 1, 1, 1, 0.1]))
    assert list(level) == [1, 0, 0, 0, 1, 1]
