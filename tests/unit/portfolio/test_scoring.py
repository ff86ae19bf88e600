"""`p2prisk score`, with a logit that statsmodels fits too."""

import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy.special import expit

from lending import book_of, models_of
from p2prisk.cli import main
from p2prisk.portfolio import open_model
from p2prisk.portfolio.scoring.reasons import largest


def borrowers(count, seed):
    random = np.random.default_rng(seed)
    table = pd.DataFrame(
        {
            "id": [f"{number:05d}" for number in range(count, 0, -1)],
            "debt": random.normal(size=count).round(2),
            "income": random.lognormal(10, 0.5, count).round(),
            "job": random.choice(["clerk", "trader", "=1+1"], count, p=[0.6, 0.2, 0.2]),
        }
    )
    index = table["debt"] - table["income"] / 20_000 + (table["job"] != "clerk")
    return table.assign(default=(random.random(count) < expit(index - 1)).astype(int))


LOANS, APPLICANTS = borrowers(801, 0), borrowers(60, 1).drop(columns="default")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scoring")
    models_of(book_of(LOANS, folder, id="id"), "logit")["logit"].save(folder / "logit.npz")
    return folder / "logit.npz"


@pytest.fixture
def score(model, tmp_path, capsys):
    """Score a table; gives the scores, or None on a refusal, and standard error."""

    def run(table, *flags, **saving):
        table.to_csv(tmp_path / "new.csv", index=False, **saving)
        status = main(["score", str(model), str(tmp_path / "new.csv"), *flags])
        out, err = capsys.readouterr()
        assert bool(status) != bool(out)
        return None if status else pd.read_csv(io.StringIO(out), dtype={"id": str}), err

    return run


def test_probabilities_and_reasons_agree_with_statsmodels(score):
    fit = smf.logit("default ~ debt + income + C(job, Treatment('clerk'))", LOANS).fit(disp=False)
    scores, _ = score(APPLICANTS)
    assert scores["id"].tolist() == APPLICANTS["id"].tolist()
    np.testing.assert_allclose(scores["pd"], fit.predict(APPLICANTS), rtol=1e-6)
    limits = [0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 1]
    assert scores["grade"].tolist() == pd.cut(scores["pd"], limits, labels=[*"ABCDEFG"]).tolist()

    typical = {"debt": LOANS["debt"].median(), "income": LOANS["income"].median(), "job": "clerk"}
    added = pd.DataFrame(
        {
            name: fit.predict(APPLICANTS, which="linear")
            - fit.predict(APPLICANTS.assign(**{name: value}), which="linear")
            for name, value in typical.items()
        }
    )
    for row, effects in added.iterrows():
        own = APPLICANTS.loc[row]
        words = {"debt": f"high at {own['debt']:g}", "income": f"low at {own['income']:g}"}
        words["job"] = f"{own['job']}."
        order = effects[effects > 1e-3].sort_values(ascending=False).index
        expected = [f"{name} is {words[name]}" for name in order]
        given = [each.partition(",")[0] for each in scores.loc[row, "reason_1":].dropna()]
        assert given == expected or (not expected and given[0].startswith("nothing raises"))


def test_one_applicant_gets_the_score_of_the_batch(score):
    batch, _ = score(APPLICANTS)
    for row in (0, 31):
        alone, _ = score(APPLICANTS.iloc[[row]], sep=";", decimal=",")
        assert alone.iloc[0].dropna().tolist() == batch.iloc[row].dropna().tolist()


def test_order_case_and_extra_columns_do_not_matter(score):
    shuffled = APPLICANTS.iloc[:, ::-1].rename(columns=str.upper).assign(note="x", default=1)
    assert score(shuffled)[0].iloc[:, 1:].equals(score(APPLICANTS)[0].iloc[:, 1:])


def test_a_category_in_another_case_is_the_same_category(score):
    scores, err = score(APPLICANTS.assign(job=APPLICANTS["job"].str.upper()))
    assert scores.equals(score(APPLICANTS)[0]) and "unseen" not in err


def test_a_missing_column_is_named(score):
    scores, err = score(APPLICANTS.rename(columns={"income": "incme"}))
    assert scores is None and "'income'" in err and "Did you mean 'incme'" in err


def test_gaps_and_unseen_categories_are_scored_with_a_warning(score):
    odd = APPLICANTS[:2].assign(job=["pilot", "clerk"], debt=[0.5, np.nan])
    scores, err = score(odd)
    plain, _ = score(odd.assign(job="clerk", debt=[0.5, LOANS["debt"].median()]))
    assert scores["pd"].tolist() == plain["pd"].tolist()
    assert "'pilot'" in err and "'debt' is empty in 1 row" in err


def test_drift_is_reported(score, tmp_path):
    _, err = score(APPLICANTS.assign(debt=9.5), "--drift", str(tmp_path / "drift.csv"))
    drift = pd.read_csv(tmp_path / "drift.csv").set_index("column")
    assert "'debt' has drifted" in err and np.isfinite(drift["psi"]).all()
    assert drift["shifted"].to_dict() == {"pd": True, "debt": True, "income": False, "job": False}


def test_an_id_stays_text_in_a_spreadsheet(score):
    scores, _ = score(APPLICANTS[:3].assign(id=["=2+2", 'a,"b"', "007"]))
    assert scores["id"].tolist() == ["'=2+2", 'a,"b"', "007"]


def test_contributions_are_written_beside_the_same_scores(score, tmp_path):
    fit = smf.logit("default ~ debt + income + C(job)", LOANS).fit(disp=False)
    scores, _ = score(APPLICANTS, "--contributions", str(tmp_path / "added.csv"))
    pd.testing.assert_frame_equal(scores, score(APPLICANTS)[0])
    added = pd.read_csv(tmp_path / "added.csv", index_col="id")
    np.testing.assert_allclose(expit(added.sum(axis=1)), fit.predict(APPLICANTS), rtol=1e-6)
    debt = fit.params["debt"] * (APPLICANTS["debt"] - LOANS["debt"].median())
    np.testing.assert_allclose(added["debt"], debt, rtol=1e-6)


def test_values_that_round_alike_share_a_sentence_which_the_library_gives_as_text(model):
    table = pd.DataFrame({"debt": [2.0, 2.00000001, -1], "income": 40_000, "job": "clerk"})
    scores = open_model(model).score(table, 2)
    assert scores.dtypes["reason_1"] == scores.dtypes["reason_2"] == "str"
    assert scores["reason_1"][:2].str.startswith("debt is high at 2,").all()
    assert scores["reason_1"][2].startswith("nothing") and scores["reason_2"].isna().all()


def test_of_equal_contributions_the_earlier_column_is_the_first_reason():
    added = np.array([[0.5, -1], [0.7, 0.0001], [0.5, 0.2]])
    assert largest(added, 4).T.tolist() == [[1, 0, 2, -1], [2, -1, -1, -1]]
