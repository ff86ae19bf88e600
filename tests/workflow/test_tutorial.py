"""The tutorial's commands run in an empty folder, and give what it says they do."""

import json
import os
import re
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

from p2prisk.files import sha256
from p2prisk.portfolio import open_model, read_applicants
from running import ROOT, call


@pytest.mark.slow
def test_the_tutorial_leads_from_a_spreadsheet_to_a_backtest(tmp_path):
    page = (ROOT / "docs/tutorial.md").read_text()
    script = "\n".join(re.findall(r"^```sh\n(.*?)^```", page, re.DOTALL | re.MULTILINE))
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    said = call(["bash", "-euc", script], tmp_path, PATH=path)
    assert "'recovered' all but gives the outcome away" in said and "was observed" in said

    folder = tmp_path / "tutorial"
    review = folder / "review"
    cutoff = pd.read_csv(review / "tables/cutoffs.csv", index_col="cutoff").loc[0.2]
    assert cutoff["share_approved"] == pytest.approx(0.8, abs=0.03)
    assert cutoff["default_rate"] == pytest.approx(0.08, abs=0.01)
    assert pd.read_csv(review / "tables/stand_ins.csv")["column"][0] == "years_trading"
    vouched = json.loads((review / "review.json").read_text())["files"]
    assert vouched["model_card.md"] == sha256(review / "model_card.md")
    report = (review / "report.html").read_text()
    assert all(
        f'<h2 id="{part}">' in report for part in ("cutoffs", "protected", "scorecard", "card")
    )
    assert len(pd.read_csv(folder / "scores.csv")) == len(pd.read_csv(folder / "applicants.csv"))
    with closing(sqlite3.connect(":memory:")) as database:
        pd.read_csv(folder / "applicants.csv").to_sql("applicants", database)
        exported = pd.read_sql((folder / "scorecard.sql").read_text(), database)["pd"]
    card = open_model(review, "scorecard")
    scores = card.score(read_applicants(folder / "applicants.csv", card).table)
    assert exported.tolist() == pytest.approx(scores["pd"].tolist())

    found, later = json.loads((folder / "backtest/backtest.json").read_text()), folder / "later.csv"
    assert found["defaults"] == pd.read_csv(later)["default"].sum() and not found["alarms"]
