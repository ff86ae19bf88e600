"""The review and the back-test of the example's loans in headless Chromium."""

import re
import shlex

import pandas as pd
import pytest
from playwright.sync_api import expect

from running import P2PRISK, call

pytestmark = pytest.mark.browser
MODELS = "logit,spatial_logit,lda,cart,rank_logit,rank_logit_trade,lda_mst,logit_mst,spline_logit"
UNFOLD = "document.querySelectorAll('details').forEach(fold => fold.open = true)"


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lender")
    call([*P2PRISK, "example"], folder)
    options = f"--target default --folds 3 --repeats 1 --models {MODELS} --exposure amount"
    options += " --sector nace --size turnover --flows example/flows.csv"
    call([*P2PRISK, "evaluate", "example/loans.csv", *options.split()], folder)
    return folder / "review/report.html"


@pytest.fixture(scope="module")
def backtest(review):
    """Of loans that default far more often than the book's."""
    folder = review.parents[1]
    loans = pd.read_csv(folder / "example/loans.csv", dtype=str)
    loans.loc[::3, "default"] = "1"
    loans.to_csv(folder / "later.csv", index=False)
    command = "backtest review later.csv --model rank_logit --out backtest"
    call([*P2PRISK, *command.split()], folder)
    return folder / "backtest/report.html"


@pytest.mark.parametrize("width", [1400, 360])
@pytest.mark.parametrize("name", ["review", "backtest"])
def test_the_page_fits_the_window_and_shows_every_figure(show, request, name, width):
    path = request.getfixturevalue(name)
    page = show(path, width)
    page.evaluate(UNFOLD)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    loaded = page.evaluate("[...document.images].filter(image => image.naturalWidth).length")
    assert loaded == len(list(path.parent.glob("figures/*.png"))) > 0
    links = "[...document.querySelectorAll('a[href^=\"#\"]')].map(link => link.hash.slice(1))"
    assert page.evaluate(f"{links}.filter(id => !document.getElementById(id))") == []
    page.click("#contents a[href='#file']")
    expect(page.locator("h2#file")).to_be_in_viewport()
    expect(page.locator("#contents")).to_be_in_viewport()


@pytest.mark.parametrize(
    ("width", "parts"), [(1400, ["#meaning", "#quality", "#linking", "#checks"]), (360, [])]
)
def test_the_first_screen_tells_what_to_do(show, review, width, parts):
    page = show(review, width)
    for part in (".warning.simulated", "#recommendation", *parts):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    expect(page.locator("#meaning")).to_be_in_viewport()
    expect(page.locator("#checks")).to_contain_text("'recovered' all but gives the outcome away")


def test_the_command_scores_with_the_recommended_model(show, review):
    command = shlex.split(show(review).inner_text("#command").partition(">")[0])
    board = pd.read_csv(review.parent / "leaderboard.csv")
    assert command[-1] == board.loc[board["recommended"], "model"].item()
    words = [review.parent if word == "REVIEW" else word for word in command[1:]]
    assert "loan_id,pd,grade" in call([*P2PRISK, *words], review.parents[1] / "example")


def test_the_other_models_are_folded_but_printed(show, review):
    page = show(review)
    shown = page.locator("tr:has(.model):visible")
    count = shown.count()
    assert count < MODELS.count(",")
    assert "logit" in shown.locator(".model").all_inner_texts()
    expect(page.locator("tr:has(.recommended)")).to_be_visible()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(shown).to_have_count(MODELS.count(",") + 1)
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    expect(shown).to_have_count(count)


@pytest.mark.parametrize("name", ["review", "backtest"])
def test_a_models_id_stands_only_beside_its_name(show, request, name):
    page = show(request.getfixturevalue(name))
    assert "rank_logit" in page.locator("code").all_text_contents()
    page.evaluate("document.querySelectorAll('code, pre').forEach(each => each.remove())")
    # The card and the settings, which follow, are a record of the ids. So is advice on --models.
    text = page.text_content("main").partition("model_card.md has")[0]
    assert "logit on ranks" in text
    assert not re.findall(r"(?<![(\w])(?<!such as )(?:rank|spline|spatial|lda|logit)_\w+", text)


@pytest.mark.parametrize("width", [1400, 360])
def test_a_backtest_opens_with_its_alarms_and_has_no_p_value_of_zero(show, backtest, width):
    page = show(backtest, width)
    expect(page.locator("#verdict .lead")).to_be_in_viewport()
    expect(page.locator("#verdict")).to_contain_text("The PDs were too low")
    cells = page.locator("table").first.locator("td").all_inner_texts()
    assert "<0.001" in cells and not {"0.000", "0.0000"} & set(cells)


def test_another_shock_can_be_chosen(show, review):
    page = show(review)
    shown = page.locator("[data-shock]:visible")
    before = shown.inner_text()
    page.select_option("#shock", index=2)
    assert shown.get_attribute("data-shock") == "3" and shown.inner_text() != before
