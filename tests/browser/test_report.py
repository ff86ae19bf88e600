"""The report of a finished run, published or simulated, in headless Chromium."""

import json
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest

from p2prisk.reporting.pages import render_page
from p2prisk.reporting.tables import TextTable
from running import ROOT

pytestmark = pytest.mark.browser
RESULTS = Path(os.environ.get("P2PRISK_RESULTS", ROOT / "results"))


@pytest.fixture
def report(tmp_path):
    """The report alone in an empty folder."""
    return Path(shutil.copy(RESULTS / "report.html", tmp_path))


@pytest.mark.parametrize("width", [1400, 360])
def test_the_page_fits_the_window_and_shows_every_figure(show, report, width):
    page = show(report, width)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) == len(list(RESULTS.glob("*/*.png")))
    assert min(widths) > 500
    links = "[...document.querySelectorAll('a[href^=\"#\"]')].map(link => link.hash.slice(1))"
    assert page.evaluate(f"{links}.filter(id => !document.getElementById(id))") == []


def test_the_scoreboard_can_be_filtered(show, report):
    board = pd.read_csv(RESULTS / "replication.csv")
    page = show(report)
    shown = page.locator("#scores tbody tr:not([hidden])")
    assert shown.count() == len(board)

    page.select_option("[name=check]", "inconsistent")
    assert 0 < shown.count() == (board["check"] == "inconsistent").sum()
    page.select_option("[name=check]", "")

    verdict = board["verdict"][0]
    page.select_option("[name=study]", "spatial")
    page.select_option("[name=verdict]", verdict)
    chosen = board[(board["study"] == "spatial") & (board["verdict"] == verdict)]
    assert shown.count() == len(chosen)
    page.fill("[name=text]", "RATIO012")
    assert 0 < shown.count() == chosen["item"].str.contains("ratio012").sum()


def test_the_page_ends_with_the_checksums(show, report):
    text = show(report).inner_text("main").split("Data and settings")[-1]
    for record in RESULTS.glob("data/*.json"):
        assert all(digest in text for digest in json.loads(record.read_text())["files"].values())


def test_text_from_data_stays_text(show, tmp_path):
    text = '<img src=x onerror="throw 1"> & {{ 1 }}'
    shutil.copy(ROOT / "workflow/report/tables.html.j2", tmp_path)
    (tmp_path / "page.j2").write_text(
        '{% from "tables.html.j2" import table %}{{ table(content) }}'
    )
    content = TextTable([text, "verdict"], [{text: text, "verdict": text}])
    (tmp_path / "page.html").write_text(render_page(tmp_path / "page.j2", content=content))
    assert show(tmp_path / "page.html").locator("th, td").all_inner_texts() == [
        *(text, "verdict"),
        *(text, text),
    ]
