import numpy as np
import pandas as pd
import pytest
from sklearn.utils.estimator_checks import check_estimator

from p2prisk.checks import InputError
from p2prisk.metrics import auc
from p2prisk.networks import TreeFeatures, minimum_spanning_tree
from p2prisk.networks.centralities import tree_centralities
from p2prisk.networks.community_risk import community_risk, held_out_community_risk

CENTRALITIES = ("degree", "strength", "pagerank")


@pytest.fixture(scope="module")
def firms(small):
    ratios = small("ratios")
    return ratios.drop(columns="default"), ratios["default"]


def test_training_firms_get_their_own_centralities(firms, expected):
    own = (
        TreeFeatures()
        .set_output(transform="pandas")
        .fit_transform(firms[0].set_axis(firms[0].index + 5), firms[1])
    )
    assert own.index[0] == 5
    for name in CENTRALITIES:
        reference = expected["ratios.csv"]["tree"][f"{name}_first_five"]
        assert list(own[f"tree_{name}"][:5]) == pytest.approx(reference, rel=1e-6)


def test_new_firms_match_a_rebuild(firms):
    old, new = firms[0][100:], firms[0][:100]
    ours = TreeFeatures(CENTRALITIES).fit(old).transform(new)
    points = ((firms[0] - old.mean()) / old.std()).to_numpy()
    trees = (minimum_spanning_tree(np.vstack([points[100:], point])) for point in points[:100])
    rebuilt = np.array([tree_centralities(tree).iloc[-1] for tree in trees])
    assert ours[:, :2] == pytest.approx(rebuilt[:, :2])
    ratio = ours[:, 2] * len(old) / (rebuilt[:, 2] * (len(old) + 1))
    leaf = ours[:, 0] == 1
    assert 20 < leaf.sum() < 80
    assert ratio[leaf] == pytest.approx(1, rel=1e-6)
    assert ratio[~leaf] == pytest.approx(1, rel=0.15)
    assert ratio[~leaf].mean() == pytest.approx(1, rel=0.02)


def test_each_new_firm_is_placed_on_its_own(firms):
    X, y = firms
    model = TreeFeatures().fit(X[30:], y[30:])
    alone = np.vstack([model.transform(X[i : i + 1]) for i in range(30)])
    assert np.array_equal(alone, model.transform(X[:30]))


def test_a_firms_own_outcome_is_not_in_its_features(firms):
    X, y = firms
    before = TreeFeatures().fit_transform(X, y)
    after = TreeFeatures().fit_transform(X, y.mask(y.index == 7, 1 - y))
    assert np.array_equal(before[7], after[7])
    assert not np.array_equal(before, after)


def test_the_community_carries_a_planted_risk_to_new_firms():
    rng = np.random.default_rng(0)
    X = rng.uniform(-1, 1, (3000, 2))
    y = rng.binomial(1, np.where(X[:, 0] * X[:, 1] > 0, 0.5, 0.02))
    risk = TreeFeatures(["community"]).fit(X[:2000], y[:2000]).transform(X[2000:])
    assert auc(y[2000:], risk) > 0.75


def test_community_risk_by_hand_and_under_renumbering():
    known, flags = np.repeat([0, 1], [10, 9]), np.repeat([1.0, 0.0], [4, 15])
    rates = np.array([4 + 20 * 0.225, 20 * 0.225, 20 * 0.225]) / [30, 29, 20]
    assert community_risk(known, flags, np.arange(3)) == pytest.approx(np.log(rates / (1 - rates)))
    assert np.array_equal(
        held_out_community_risk(known, flags), held_out_community_risk(5 - known, flags)
    )


def test_units_and_constant_columns_do_not_matter(firms):
    X, y = firms
    other = (X * np.logspace(-6, 9, X.shape[1])).assign(constant=0.1)
    plain = TreeFeatures().fit(X[50:], y[50:]).transform(X[:50])
    assert TreeFeatures().fit(other[50:], y[50:]).transform(other[:50]) == pytest.approx(plain)


@pytest.mark.parametrize("n", [1, 2, 5])
def test_equal_training_firms(n):
    model = TreeFeatures(CENTRALITIES).fit(np.ones((n, 2)))
    # A link of positive length makes a closed pair, which keeps all the jumps that it receives.
    expected = [[1, 0, 1 / n], [1, 5, 1 / n / 0.15]]
    assert model.transform([[1, 1], [4, 5]]) == pytest.approx(np.array(expected))


def test_bad_input_is_named():
    X = pd.DataFrame({"sales": [1.0, 2.0], "debt": [0.0, 1.0]})
    with pytest.raises(InputError, match="Did you mean 'degree'"):
        TreeFeatures(["degre"]).fit(X)
    with pytest.raises(InputError, match="requires y"):
        TreeFeatures().fit(X)
    with pytest.raises(InputError, match=r"'debt'.*missing"):
        TreeFeatures(CENTRALITIES).fit(X).transform(X.assign(debt=np.nan))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("features", [CENTRALITIES, ["degree", "community"]])
def test_scikit_learn_conventions(features):
    reason = "transform treats a training row as a new firm, which then hangs on its twin"
    exceptions = dict.fromkeys(
        ["check_transformer_general", "check_transformer_data_not_an_array"], reason
    )
    check_estimator(TreeFeatures(features), expected_failed_checks=exceptions)
