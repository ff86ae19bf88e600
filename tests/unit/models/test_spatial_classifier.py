import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.model_selection import cross_val_score
from sklearn.utils.estimator_checks import check_estimator
from sklearn.utils.validation import validate_data

import spatial_oracle as oracle
from p2prisk.checks import InputError
from p2prisk.models import Logit, SpatialLogitClassifier, stress_test

FLOWS, FIRMS = oracle.economy(400, seed=0)
COLUMNS = ["x1", "sector", "size", "x2"]
TRAINING, NEW = FIRMS.iloc[:300].query("sector != 'S5'"), FIRMS.iloc[300:][COLUMNS]
BOOK = TRAINING[COLUMNS]
DENSE = oracle.dense_weights(FLOWS, BOOK["sector"], BOOK["size"])


def fitted(book=BOOK, flows=FLOWS, **options):
    return SpatialLogitClassifier(flows, **options).fit(book, TRAINING["default"])


@pytest.fixture(scope="module")
def model():
    return fitted()


class WithSectors(SpatialLogitClassifier):
    """scikit-learn's checks bring random numbers, from which this derives a sector and a size."""

    def _columns(self, X, reset):
        table = pd.DataFrame(validate_data(self, X, reset=reset, dtype=np.float64))
        return table, "S" + (table[0] * 7 % 3).astype(int).astype(str), table[0].abs() + 1


@pytest.mark.filterwarnings("ignore")
def test_follows_scikit_learn():
    check_estimator(WithSectors(FLOWS))


def test_the_fit_is_unit_free_gmm(model):
    X = TRAINING[["const", "x1", "x2"]].to_numpy()
    Z = np.column_stack([X, DENSE @ X[:, 1:]])
    params, errors, _ = oracle.gmm(TRAINING["default"].to_numpy(), X, DENSE, Z, unit_free=True)
    np.testing.assert_allclose([model.rho_, *model.intercept_, *model.coef_[0]], params, atol=1e-5)
    assert model.rho_std_error_ == pytest.approx(errors[0], rel=1e-4)
    assert model.converged_


def test_a_new_firm_takes_its_row_of_the_network_that_includes_it(model):
    params = np.array([model.rho_, *model.intercept_, *model.coef_[0]])
    known = oracle.index(params, TRAINING[["const", "x1", "x2"]].to_numpy(), DENSE)
    new, expected = NEW.groupby("sector").head(1), []
    assert "S5" in set(new["sector"])
    for _, firm in new.iterrows():
        row = oracle.dense_weights(FLOWS, *([*BOOK[c], firm[c]] for c in ("sector", "size")))[-1]
        expected.append(params @ [row[:-1] @ known, 1, firm["x1"], firm["x2"]])
    np.testing.assert_allclose(model.predict_proba(new)[:, 1], expit(expected), rtol=1e-10)


def test_new_firms_do_not_affect_one_another(model):
    alone = [model.decision_function(NEW.iloc[[i]])[0] for i in range(20)]
    np.testing.assert_allclose(model.decision_function(NEW)[:20], alone, rtol=1e-13)


def test_what_is_learnt_is_plain_and_does_not_grow_with_the_firms(model):
    restored = SpatialLogitClassifier()
    for name, value in vars(model).items():
        if name.endswith("_"):
            assert np.size(value) <= (len(FLOWS) + 1) ** 2
            setattr(restored, name, value)
    np.testing.assert_array_equal(restored.predict_proba(NEW), model.predict_proba(NEW))


def test_arrays_take_positions(model):
    other = fitted(BOOK.to_numpy(), sector=1, size=2)
    np.testing.assert_allclose(other.predict_proba(NEW.to_numpy()), model.predict_proba(NEW))


def test_redundant_regressors_are_listed_and_change_nothing(model):
    extra = {"flat": 3.0, "twice": lambda table: 2 * table["x1"]}
    other = fitted(BOOK.assign(**extra))
    assert other.redundant_ == ["flat", "twice"]
    np.testing.assert_allclose(other.predict_proba(NEW.assign(**extra)), model.predict_proba(NEW))


def test_a_sector_without_sales_trades_like_the_economy():
    silent = FLOWS.copy()
    silent.loc["S1"] = 0.0
    average = silent.copy()
    average.loc["S1"] = silent.sum()
    first, second = (fitted(flows=flows).predict_proba(NEW) for flows in (silent, average))
    np.testing.assert_allclose(first, second)


@pytest.mark.parametrize(
    ("fault", "message"),
    [({"sector": "Z"}, "unknown code 'Z'"), ({"size": 0}, "positive"), ({"x2": np.nan}, "'x2'")],
)
def test_a_faulty_firm_is_refused(model, fault, message):
    with pytest.raises(InputError, match=message):
        model.predict(NEW.assign(**fault))


def test_impute_scores_faulty_firms_with_a_warning(model):
    lenient, flows = fitted(impute=True), FLOWS.assign(Z=0.0)
    flows.loc["Z"] = flows.sum()
    with pytest.warns(UserWarning, match="100 firm.* no known sector"):
        scores = lenient.predict_proba(NEW.assign(sector=None))
    np.testing.assert_allclose(scores, fitted(flows=flows).predict_proba(NEW.assign(sector="Z")))
    with pytest.warns(UserWarning, match="no positive size"):
        scores = lenient.predict_proba(NEW.assign(size=np.resize([np.nan, 0, -1], 100)))
    np.testing.assert_allclose(scores, model.predict_proba(NEW.assign(size=BOOK["size"].median())))


def test_planted_contagion_improves_scores_out_of_sample():
    flows, firms = oracle.economy(3000, seed=1, rho=0.8)
    spatial, plain = (
        cross_val_score(estimator, firms[columns], firms["default"], scoring="neg_log_loss").mean()
        for estimator, columns in [
            (SpatialLogitClassifier(flows), COLUMNS),
            (Logit(), ["x1", "x2"]),
        ]
    )
    assert spatial > plain + 0.01


@pytest.mark.parametrize("target", [{"sector": "s3"}, {"firm": BOOK.index[40]}])
def test_a_shock_spreads_as_the_dense_multiplier_says(model, target):
    hit = BOOK["sector"] == "S3" if "sector" in target else BOOK.index == target["firm"]
    shock, index = 0.7 * np.asarray(hit), model.decision_function(BOOK)
    spread = np.linalg.solve(np.eye(len(BOOK)) - model.rho_ * DENSE, shock)
    expected = {
        "shocked": hit,
        "pd": expit(index),
        "direct": expit(index + shock) - expit(index),
        "contagious": expit(index + spread) - expit(index + shock),
        "stressed_pd": expit(index + spread),
    }
    found = stress_test(model, BOOK, shock=0.7, **target)
    pd.testing.assert_frame_equal(found, pd.DataFrame(expected, BOOK.index), atol=1e-12)


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ({}, "either a sector or a firm"),
        ({"sector": "S5"}, "No firm of the book"),
        ({"sector": "Z"}, "unknown code 'Z'"),
        ({"firm": -7}, "-7 labels 0"),
        ({"sector": "S3", "shock": np.nan}, "finite"),
    ],
)
def test_a_shock_needs_a_target(model, target, message):
    with pytest.raises(InputError, match=message):
        stress_test(model, BOOK, **target)
