"""The tutorial's commands run in an empty folder, and give what it says they do."""

import json
import os
import re
import sys
from pathlib import Path

import pandas as pd
import pytest

from p2prisk.files import sha256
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
    assert all(f'<h2 id="{part}">' in report for part in ("cutoffs", "protected", "card"))
    assert len(pd.read_csv(folder / "scores.csv")) == len(pd.read_csv(folder / "applicants.csv"))

    found, later = json.loads((folder / "backtest/backtest.json").read_text()), folder / "later.csv"
    assert found["defaults"] == pd.read_csv(later)["default"].sum() and not found["alarms"]
