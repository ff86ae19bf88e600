"""An exported query gives the PDs of `score` in SQLite, and other models say why they cannot."""

import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from exporting import cases
from p2prisk.cli import main

STORED = Path(__file__).parents[2] / "stored"


def run(query, table):
    with closing(sqlite3.connect(":memory:")) as database:
        table.to_sql("applicants", database, index=False)
        cursor = database.execute(query)
        return pd.DataFrame(cursor.fetchall(), columns=[each[0] for each in cursor.description])


def exported(capsys, path):
    assert main(["export", str(path), "--format", "sql"]) == 0
    return capsys.readouterr().out


def test_queries_give_the_pds_of_score(tmp_path):
    for name, query, table, expected in cases(tmp_path):
        found = run(query, table)
        assert list(found) == [*table, "pd"] and len(set(expected)) > 1
        np.testing.assert_allclose(found["pd"], expected, rtol=1e-8, err_msg=name)


@pytest.mark.parametrize("name", ["logit", "spline_logit", "cart", "boosted_trees"])
@pytest.mark.parametrize("kind", [None, str])
def test_a_model_of_the_first_format_is_exported_for_numbers_and_for_text(capsys, name, kind):
    query = exported(capsys, STORED / f"v1/{name}.npz")
    table = pd.read_csv(STORED / "v1/applicants.csv", dtype=kind, keep_default_na=not kind)
    expected = pd.read_csv(STORED / "v1/expected.csv")[name]
    np.testing.assert_allclose(run(query, table)["pd"], expected, rtol=1e-9, atol=1e-300)
    assert query.startswith("SELECT") and "SIMULATED" in query


def test_a_cell_that_is_no_number_gets_no_pd_and_a_missing_column_is_an_error(capsys):
    query = exported(capsys, STORED / "v1/logit.npz")
    table = pd.read_csv(STORED / "v1/applicants.csv", dtype=str)
    table.loc[1, "turnover"] = "1,234"
    assert np.flatnonzero(run(query, table)["pd"].isna()).tolist() == [1]
    with pytest.raises(sqlite3.OperationalError, match="turnover"):
        run(query, table.drop(columns="turnover"))


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("spatial_logit", "network"),
        ("logit_mst", "network"),
        ("scorecard_links", "network"),
        ("svm", "no scorecard, logit or sum of trees"),
        ("bivariate_gev", "no scorecard, logit or sum of trees"),
    ],
)
def test_a_model_that_cannot_be_exported_says_why(capsys, name, why):
    assert main(["export", str(STORED / f"v2/{name}.npz")]) == 1
    out, err = capsys.readouterr()
    assert not out and name in err and why in err
