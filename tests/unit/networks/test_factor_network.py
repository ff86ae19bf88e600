"""The factor network, against its definition multiplied out in full."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import norm, zscore
from sklearn.utils.estimator_checks import check_estimator

from p2prisk.checks import InputError
from p2prisk.networks import FactorNetwork
from p2prisk.studies.factor.layout import factor_layout


def heavy_tailed(rows, columns, seed=0):
    rng = np.random.default_rng(seed)
    return rng.standard_t(3, (rows, columns)) @ rng.normal(size=(columns, columns))


def dense_links(train, new, gamma):
    """Whether each new firm links to each training firm."""
    _, singular, axes = np.linalg.svd(zscore(train, ddof=1), full_matrices=False)
    count = np.argmax(np.cumsum(singular**2) >= 0.95 * np.sum(singular**2)) + 1
    f_train, f_new = (
        (rows - train.mean(0)) / train.std(0, ddof=1) @ axes[:count].T / np.sqrt(train.shape[1])
        for rows in (train, new)
    )
    return norm.cdf(norm.ppf(2 / (len(train) - 1)) + f_new @ f_train.T) > gamma


@pytest.mark.parametrize("gamma", [0.01, 0.05, 0.1])
def test_equals_the_reference(small, expected, gamma):
    X, reference = small("ratios"), expected["ratios.csv"]["factor_network"]
    y = X.pop("default")
    network = FactorNetwork(gamma).fit(X)
    assert network.n_factors_ == reference["n_factors"]
    assert reference[f"gamma={gamma}"] == {
        "connected": network.connected_.sum(),
        "connected_defaults": y[network.connected_].sum(),
        "edges": network.n_edges_,
    }


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    rows=st.sampled_from([4, 9, 63, 64, 65, 300, 1100]),
    columns=st.integers(1, 12),
    gamma=st.sampled_from([1e-4, 0.01, 0.1, 0.5, 0.99]),
    seed=st.integers(0, 1000),
)
def test_equals_the_dense_network_on_old_and_new_firms(rows, columns, gamma, seed):
    train, new = np.split(heavy_tailed(rows + 70, columns, seed), [rows])
    network = FactorNetwork(gamma).fit(train)
    upper = np.triu(dense_links(train, train, gamma), 1)
    assert_array_equal(network.edges(), np.argwhere(upper))
    assert network.n_edges_ == upper.sum()
    assert_array_equal(network.connected_, (upper | upper.T).any(axis=1))
    assert_array_equal(network.predict(new), dense_links(train, new, gamma).any(axis=1))


def test_a_negative_threshold_links_firms_that_point_apart():
    X = heavy_tailed(12, 3)
    network = FactorNetwork(0.1).fit(X)
    first, second = network.factors_[network.edges().T]
    assert network.threshold_ < (first * second).sum(axis=1).min() < 0


def test_an_outlier_is_not_connected_through_itself():
    X = heavy_tailed(500, 1)
    X[0] = 1e6
    network = FactorNetwork()
    assert not network.fit_predict(X).any()
    assert network.predict(X[:1])[0]


def test_new_firms_are_placed_one_by_one():
    train, new = np.split(heavy_tailed(700, 6), [600])
    network = FactorNetwork().fit(train)
    assert 0 < network.predict(new).sum() < len(new)
    assert_array_equal(network.predict(new), [network.predict([row])[0] for row in new])
    assert_array_equal(network.transform(new), [network.transform([row])[0] for row in new])
    assert_allclose(network.transform(train), network.factors_, atol=1e-12)


def test_row_order_units_and_a_constant_column_change_nothing():
    X = heavy_tailed(400, 6)
    order = np.random.default_rng(1).permutation(400)
    changed = np.insert(X * np.logspace(-6, 9, 6), 2, 0.1, axis=1)[order]
    plain, other = FactorNetwork().fit(X), FactorNetwork().fit(changed)
    assert plain.n_edges_ == other.n_edges_ > 0
    assert_array_equal(other.connected_, plain.connected_[order])
    assert_allclose(other.factors_, plain.factors_[order], atol=1e-10)


@pytest.mark.parametrize(("rows", "edges"), [(6, 15), (100, 0)])
def test_equal_firms_have_no_factors_and_theta_alone_decides(rows, edges):
    network = FactorNetwork(0.1).fit(np.ones((rows, 3)))
    assert (network.n_factors_, network.n_edges_) == (0, edges)


def test_all_the_variance_needs_as_many_factors_as_the_rank():
    X = heavy_tailed(50, 4)
    assert FactorNetwork(explained_variance=1).fit(np.hstack([X, X])).n_factors_ == 4


def test_memory_is_linear_even_when_nearly_all_pairs_link():
    X = heavy_tailed(6000, 4)
    tracemalloc.start()
    network = FactorNetwork(1e-9).fit(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert network.n_edges_ > 15e6
    assert peak < 5e6


def test_bad_input_is_named(small):
    X = small("ratios")
    with pytest.raises(InputError, match="gamma"):
        FactorNetwork(1).fit(X)
    with pytest.raises(InputError, match="explained_variance"):
        FactorNetwork(explained_variance=95).fit(X)
    with pytest.raises(InputError, match="from 4 firms"):
        FactorNetwork().fit(X[:3])
    network = FactorNetwork().fit(X)
    X.loc[5, "r3"] = np.inf
    for call in (network.predict, FactorNetwork().fit):
        with pytest.raises(InputError, match=r"'r3'.*infinite"):
            call(X)


@pytest.mark.parametrize("gamma", [1e-12, 0.1, 1 - 1e-12])
def test_the_layout_puts_linked_firms_inside_the_ring(gamma):
    network = FactorNetwork(gamma).fit(heavy_tailed(150, 4))
    positions = factor_layout(network.factors_, network.edges())
    assert_array_equal(np.linalg.norm(positions, axis=1) < 1.05, network.connected_)
    assert_array_equal(positions, factor_layout(network.factors_, network.edges()))


def test_follows_scikit_learn():
    check_estimator(FactorNetwork(), on_skip=None)
