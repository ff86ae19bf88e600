import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from p2prisk.checks import InputError
from p2prisk.networks import TradeWeights, net_flows, thresholded_flows
from p2prisk.networks.trade_links import main_partners
from spatial_oracle import dense_weights, economy

FLOWS = pd.DataFrame([[5.0, 1, 0], [3, 2, 0], [0, 0, 4]], index=list("abc"), columns=list("abc"))


def assert_matches_formula(flows, sector, size, rho):
    weights, dense = TradeWeights(flows, sector, size), dense_weights(flows, sector, size)
    identity, multiplier = np.eye(len(dense)), weights.multiplier(rho)
    inverse = np.linalg.inv(identity - rho * dense)
    variance, slope = multiplier.variance()
    for ours, expected in [
        (weights.toarray(), dense),
        (weights @ identity, dense),
        (multiplier @ identity, inverse),
        (multiplier.diagonal(), inverse.diagonal()),
        (variance, (inverse**2).sum(axis=1)),
        (slope, 2 * (inverse @ dense @ inverse * inverse).sum(axis=1)),
    ]:
        np.testing.assert_allclose(ours, expected, rtol=1e-9, atol=1e-11)


def test_first_row_agrees_with_the_reference(small, expected):
    firms = small("firms")
    dense = TradeWeights(small("flows", index_col=0), firms["sector"], firms["size"]).toarray()
    reference = expected["firms.csv + flows.csv"]["w_first_row_first_five"]
    np.testing.assert_allclose(dense[0, :5], reference, rtol=1e-6)


@settings(max_examples=80, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 10**6), st.integers(1, 30), st.floats(-0.98, 0.98), st.floats(0, 12))
def test_any_network_agrees_with_the_dense_formula(seed, firms, rho, spread):
    rng = np.random.default_rng(seed)
    flows = pd.DataFrame(rng.lognormal(0, 3, (6, 6)) * (rng.random((6, 6)) < 0.5))
    assert_matches_formula(flows, rng.integers(6, size=firms), rng.lognormal(0, spread, firms), rho)


@pytest.mark.parametrize("largest", [1, 2 * 9999, 1e17])
@pytest.mark.parametrize("rho", [-0.9, -0.5, 0.9])
def test_a_firm_that_dominates_a_closed_sector(largest, rho):
    assert_matches_formula(FLOWS, list("cccab"), [largest, 1, 1, 1, 1], rho)
    row = TradeWeights(FLOWS, list("ccc"), [largest, 1, 3]) @ np.array([1e6, 4, 8])
    assert row[0] == pytest.approx(7, rel=1e-14)


def test_a_firm_alone_in_its_sector_trades_with_others_or_with_nobody():
    expected = [[0, 1, 0], [1, 0, 0], [0, 0, 0]]
    np.testing.assert_array_equal(TradeWeights(FLOWS, list("abc"), [1, 2, 3]).toarray(), expected)


def test_payables_cancel_from_the_rows():
    flows, firms = economy(40, seed=0)
    payables = np.random.default_rng(0).lognormal(size=40)
    np.testing.assert_allclose(
        TradeWeights(flows, firms["sector"], firms["size"]).toarray(),
        dense_weights(flows, firms["sector"], firms["size"], payables),
    )


def test_labels_are_kept_and_flows_are_matched_by_label():
    values = pd.DataFrame({"x": [1.0, 2, 4]}, index=list("pqr"))
    weights = TradeWeights(FLOWS[["c", "a", "b"]], list("aab"), [1, 1, 1])
    expected = pd.Series([18 / 7, 13 / 7, 1.5], index=list("pqr"), name="x")
    pd.testing.assert_series_equal(weights @ values["x"], expected)
    pd.testing.assert_frame_equal(weights @ values, expected.to_frame())


def test_saved_weights_load_unchanged(tmp_path):
    weights = TradeWeights(FLOWS, list("abac"), [1, 2, 3, 4])
    weights.save(tmp_path / "w.npz")
    loaded = TradeWeights.load(tmp_path / "w.npz")
    np.testing.assert_array_equal(loaded.toarray(), weights.toarray())
    assert loaded.sectors == list("abc")


@pytest.mark.parametrize("size", [0, -1, np.nan, np.inf])
def test_an_unusable_size_is_named(size):
    with pytest.raises(InputError, match=r"turnover.*position 1"):
        TradeWeights(FLOWS, ["a", "b"], pd.Series([1, size], name="turnover"))


@pytest.mark.parametrize(
    ("flows", "sector", "message"),
    [
        (FLOWS, "az", "unknown code 'z'"),
        (FLOWS, "abc", "2 rows where 3"),
        (-FLOWS, "ab", "'a' of flows is negative"),
        (FLOWS.replace(2, np.nan), "ab", "'b' of flows has a missing"),
        (FLOWS.iloc[:2], "ab", "square"),
        (FLOWS.rename(columns={"c": "d"}), "ab", "'c' of flows has no column"),
        (FLOWS.rename(index={"c": "a"}), "ab", "'a' twice"),
    ],
)
def test_bad_input_is_named(flows, sector, message):
    with pytest.raises(InputError, match=message):
        TradeWeights(flows, list(sector), [1, 1])


def test_net_and_thresholded_flows():
    np.testing.assert_array_equal(net_flows(FLOWS), [[0, 0, 0], [2, 0, 0], [0, 0, 0]])
    np.testing.assert_array_equal(thresholded_flows(FLOWS, 3), [[5, 0, 0], [3, 0, 0], [0, 0, 4]])


@pytest.mark.parametrize("count", [1, 3])
def test_main_partners_are_the_largest_weights_of_each_row(count):
    flows, firms = economy(60, seed=1)
    flows.loc["S0"] = 0.0
    dense = dense_weights(flows, firms["sector"], firms["size"])
    expected = [[i, j] for i, row in enumerate(dense) for j in np.argsort(-row)[:count] if row[j]]
    weights = TradeWeights(flows, firms["sector"], firms["size"])
    assert main_partners(weights, count).tolist() == expected
