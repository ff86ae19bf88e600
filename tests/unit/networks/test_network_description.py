import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from p2prisk.checks import InputError
from p2prisk.networks import correlation
from p2prisk.networks.by_outcome import default_clustering, power_laws
from p2prisk.networks.correlation import correlation_network
from p2prisk.networks.layout import tree_layout


def path(n):
    return np.column_stack([np.arange(n - 1), np.arange(1, n)])


@pytest.mark.parametrize("pairs_at_once", [100, 1_000_000])
def test_the_strongest_correlations_are_those_of_the_full_matrix(monkeypatch, pairs_at_once):
    monkeypatch.setattr(correlation, "_PAIRS_AT_ONCE", pairs_at_once)
    panel = np.random.default_rng(0).normal(size=(60, 8))
    pairs = np.column_stack(np.triu_indices(60, 1))
    dense = np.corrcoef(panel)[tuple(pairs.T)]
    strongest = np.argsort(-np.abs(dense))[:90]
    edges, correlations = correlation_network(np.vstack([np.full(8, 0.1), panel]), 90)
    assert edges.tolist() == (pairs[strongest] + 1).tolist()
    assert_allclose(correlations, dense[strongest])


def test_two_observations_give_no_correlation_network():
    with pytest.raises(InputError, match="three columns"):
        correlation_network(np.eye(2), 1)


def test_neighbouring_defaults_cluster_and_spaced_ones_do_not():
    together = default_clustering(path(100), np.arange(100) < 10)
    assert together == pytest.approx((9, 0.9, 0.001))
    assert default_clustering(path(100), np.arange(100) % 10 == 0) == pytest.approx((0, 0.9, 1))


def test_power_laws_recover_each_groups_exponent():
    y = np.repeat([0, 1], 1500)
    tails = 1 + np.random.default_rng(0).pareto(np.where(y, 1.5, 3))
    fits = power_laws(pd.DataFrame({"tail": tails, "flat": 2.0}), y).set_index("measure")
    assert_allclose(fits.loc["tail", "exponent"], [4, 2.5], rtol=0.1)
    assert fits.loc["flat", "exponent"].isna().all()


def test_the_layout_keeps_linked_firms_close_and_all_firms_apart():
    children = np.arange(1, 400)
    edges = np.column_stack([(children - 1) // 3, children])
    places = tree_layout(edges)
    links = np.linalg.norm(places[edges[:, 0]] - places[edges[:, 1]], axis=1)
    assert np.median(links) < 0.1 * np.ptp(places)
    assert len(np.unique(places.round(4), axis=0)) == 400
