"""What a review's page tells first, and what it folds away."""

import ast
import html
import re
import sys
from dataclasses import replace
from itertools import chain

import pandas as pd
import pytest

from lending import book_of, review_of
from p2prisk.portfolio.example import example_tables
from p2prisk.portfolio.review.checklist import PHRASES, PHRASES_BY_MODEL, checklist
from p2prisk.portfolio.review.figures import review_figures
from p2prisk.portfolio.review.leaders import leading_models
from p2prisk.portfolio.review.link_findings import link_findings, network_of
from p2prisk.portfolio.review.model_names import model_name
from p2prisk.portfolio.review.page import verdict
from p2prisk.validation.candidates import CANDIDATES
from reviewing import draw_figures, page_of, with_models
from running import ROOT, call

MARKUP = "<b>boosted_trees</b>"
MANY = {"ensemble": 0.9, "boosted_trees_mst": 0.899, "svm": 0.898, "svm_mst": 0.897, "cart": 0.896}
MANY |= {"lda": 0.895, "rank_logit": 0.894, "lasso": 0.8, "logit": 0.7, "smote_logit": 0.6}
TWINS = "The distance to the most similar other loan alone has an AUC of 0.92."


def reviewed(folder, **options):
    table = example_tables(1_000, 1)["loans"].drop(columns="data")
    book = book_of(table.rename(columns={"leverage": MARKUP}), folder, **options)
    return review_of(book, "logit", folds=5)[0]


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    return reviewed(tmp_path_factory.mktemp("book"))


@pytest.fixture(scope="module")
def figures(review, tmp_path_factory):
    return draw_figures(review, tmp_path_factory.mktemp("figures"))


def words(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", "", page.partition("<main>")[2])).split())


def test_every_model_has_a_name_of_its_own_and_its_network_is_known():
    names = {model_name(model) for model in CANDIDATES}
    assert len(names) == len(CANDIDATES) and not any("_" in name for name in names)
    for model, each in CANDIDATES.items():
        assert bool(network_of(model)) == bool(each.network or "flows" in each.needs)
        assert (network_of(model) == "links") == ("links" in each.needs)


def test_the_page_and_figures_import_no_estimator(tmp_path):
    modules = "p2prisk.portfolio.review.page, p2prisk.portfolio.review.figures"
    code = f"import sys, {modules}; print(*sys.modules)"
    path = str(ROOT / "workflow/lib")
    imported = call([sys.executable, "-c", code], tmp_path, PYTHONPATH=path).split()
    assert not {"sklearn", "statsmodels", "imblearn", "numba"} & set(imported)


def test_one_model_is_compared_with_nothing(review, figures):
    told = words(page_of(review, figures))
    assert "Recommended: logit" in told and "It was the only model tried." in told
    assert "p2prisk score REVIEW applicants.csv --model logit > scores.csv" in told
    for absent in ("gap to best", "The other", "best of many", "plain logit", "handful"):
        assert absent not in told


def test_a_users_text_is_neither_markup_nor_a_models_name(review, figures):
    carriers = review.tables["carriers"][:2].assign(without=["", MARKUP], auc=[0.8, 0.7])
    page = page_of(replace(review, tables=review.tables | {"carriers": carriers}), figures)
    assert MARKUP not in page and f"Make sure that '{MARKUP}' is known" in words(page)


def test_a_quick_review_says_so(review, figures):
    told = words(page_of(review, figures, quick=True))
    assert told.count("With --quick, only a handful of models was tried. The default tries") == 2


def test_the_recommended_model_and_the_logit_lead_from_any_rank(review):
    many = with_models(review, MANY, "rank_logit")
    assert leading_models(many) == [*list(MANY)[:5], "rank_logit", "logit"]
    labels = [each.get_text() for each in next(review_figures(many))[1].axes[0].get_yticklabels()]
    assert labels[:2] == ["logit", "logit on ranks\n(recommended)"] and len(labels) == 7
    few = dict(list(MANY.items())[:7])
    assert leading_models(with_models(review, few, "ensemble")) == list(few)


def test_models_are_named_in_words_and_no_p_value_is_zero(review, figures):
    many = with_models(review, MANY, "rank_logit", failed=["smote_logit"])
    assert verdict(many).startswith(
        "Recommended: logit on ranks (rank_logit), with an AUC of 0.894"
    )
    page = page_of(many, figures)
    shown, _, folded = words(page).partition("The other 3 models")
    assert "boosted trees + spanning tree boosted_trees_mst0.899" in shown.replace(" 0.8", "0.8")
    assert "A plain logit has 0.700." in shown and "SMOTE" not in shown
    assert "3 of 3 fits failed" in folded and not re.search(r"\bnan\b", folded)
    assert page.count(">&lt;0.001<") == 8 and ">0.000<" not in page


def test_a_kept_leak_is_serious_and_one_that_is_left_out_is_not(review, tmp_path):
    assert not checklist(review).serious
    assert "'recovered' all but gives the outcome away" in checklist(review).shown[0]
    assert "It is kept" in checklist(reviewed(tmp_path, keep=["recovered"])).serious[0]


def test_no_warning_is_lost_and_the_serious_come_first(review, figures):
    failed = "Some fits of lda_mst, logit failed or did not converge."
    unknown = [f"Something new, number {number}." for number in range(5)]
    chance = "The recommended model is not significantly better than chance."
    mark = "SIMULATED DATA: the links are made up, so scorecard_links say nothing."
    warned = replace(
        review, warnings=[failed, *unknown, "An AUC above 0.99 is rare.", chance, mark]
    )
    found = checklist(warned)
    assert found.serious == [chance, "An AUC above 0.99 is rare."] and found.shown == unknown[:4]
    assert found.rest[0] == unknown[4]
    assert found.rest[-1].startswith(
        "Some fits of linear discriminant + spanning tree (lda_mst), l"
    )
    told = words(page_of(warned, figures))
    assert told.index("scorecard + observed links") < told.index("Settle 2 serious doubts")
    assert all(each in told for each in (*found.serious, *found.shown, *found.rest))


@pytest.mark.parametrize(("model", "serious"), [("logit", []), ("boosted_trees_mst", [TWINS])])
def test_twins_are_serious_only_for_the_models_that_they_flatter(review, model, serious):
    assert checklist(replace(with_models(review, MANY, model), warnings=[TWINS])).serious == serious


def test_undated_links_are_serious_for_a_model_that_needs_them(review):
    linked = with_models(review, {"scorecard_links": 0.8}, "scorecard_links")
    for dated in (False, True):
        facts = linked.facts | {"links": {"dated": dated}}
        assert len(checklist(replace(linked, facts=facts)).serious) == (not dated)


def test_each_phrase_that_ranks_a_warning_is_still_in_one():
    paths = (ROOT / "workflow/lib/p2prisk/portfolio").rglob("*.py")
    trees = (ast.parse(path.read_text("utf-8")) for path in paths if path.stem != "checklist")
    nodes = chain.from_iterable(map(ast.walk, trees))
    texts = "\n".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))
    phrases = chain(*PHRASES.values(), *PHRASES_BY_MODEL.values())
    assert [phrase for phrase in phrases if phrase not in texts] == []


@pytest.mark.parametrize(
    ("aucs", "found"),
    [
        ({"logit_mst": 0.8, "logit": 0.7}, ["Inferred links help."]),
        ({"spatial_logit": 0.8, "logit": 0.7}, ["Inferred links help."]),
        ({"svm": 0.9, "logit_mst": 0.8, "logit": 0.7}, ["Inferred links add little or nothing."]),
        ({"svm_mst": 0.9, "logit": 0.7}, ["Inferred links could not be judged."]),
        ({"svm_mst": 0.9, "logit_mst": 0.8, "logit": 0.7}, ["Inferred links may help."]),
        ({"svm": 0.9, "logit": 0.7}, []),
    ],
)
def test_inferred_links_are_judged_against_the_best_model_without(review, aucs, found):
    assert [each.verdict for each in link_findings(with_models(review, aucs, "logit"))] == found


@pytest.mark.parametrize(
    ("verdicts", "rival", "data", "found"),
    [
        (["better", "no clear difference"], 0.75, "own", "help."),
        (["better", "no clear difference"], 0.85, "own", "help, but another model does as well."),
        (["better", "better"], 0.75, "own", "help, but so do shuffled ones."),
        (["no clear difference", "worse"], 0.75, "own", "add nothing clear."),
        (["not compared", "not compared"], 0.75, "own", "could not be judged."),
        (["better", "no clear difference"], 0.75, "simulated", "could not be judged."),
    ],
)
def test_observed_links_are_judged_by_the_paired_gain(review, verdicts, rival, data, found):
    linked = with_models(review, {"scorecard_links": 0.8, "svm": rival}, "svm")
    gains = pd.DataFrame({"model": ["scorecard_links", "scorecard_shuffled_links"]})
    gains = gains.assign(among="all loans", baseline="scorecard", baseline_auc=0.7, auc=[0.8, 0.9])
    linked.tables["link_gains"] = gains.assign(gain=0.1, verdict=verdicts, status="ok", data=data)
    (finding,) = link_findings(linked)
    assert finding.verdict == f"Observed links {found}"
    assert ("from 0.700 to 0.800" in finding.reasons) == ("judged" not in found)
