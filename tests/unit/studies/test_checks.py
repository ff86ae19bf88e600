"""Printed numbers against each other: what the papers print, and misprints that are planted."""

from dataclasses import replace

import pytest

from p2prisk.reporting.tables import TextTable
from p2prisk.studies.bivgev import checks as bivgev
from p2prisk.studies.bivgev.monte_carlo import Experiment
from p2prisk.studies.bivgev.overlap import false_alarms, overlap_p_value
from p2prisk.studies.centrality import checks as centrality
from p2prisk.studies.scoreboard.checks import outcomes, repeats
from p2prisk.studies.scoreboard.printed import read_printed
from p2prisk.studies.similarity import checks as similarity
from p2prisk.studies.spatial import checks as spatial
from running import ROOT

CHECKS = {"bivgev": bivgev, "centrality": centrality, "similarity": similarity, "spatial": spatial}
RENT = {"model": "bivgev", "equation": "bureau", "term": "rent", "converged": "True"}
OURS = {
    "samples": TextTable(
        [], [{"sample": "all", "loans": "11000"}, {"sample": "training", "loans": "8800"}]
    ),
    "estimates": TextTable([], [RENT | {"estimate": "-0.3", "std_error": "0.085"}]),
}


def failures(study, misprints=None):
    numbers = [
        replace(number, text=(misprints or {}).get((number.source, number.item), number.text))
        for number in read_printed(ROOT / f"resources/printed/{study}.yaml")
    ]
    found = outcomes([*CHECKS[study].checks(numbers, OURS), *repeats(numbers)])
    return {(n.source, n.item) for n, (verdict, _) in found.items() if verdict == "inconsistent"}


@pytest.mark.parametrize(
    ("study", "source", "item", "misprint"),
    [
        ("bivgev", "Table 2", "joe: kendall_tau", "0.210"),
        ("bivgev", "Section 4.2", "gumbel: upper_tail", "0.173"),
        ("bivgev", "Table 8", "-0.75, 0.35: bic", "20444.62"),
        ("bivgev", "Table 3", "gumbel: aic", "20226.14"),
        ("bivgev", "Table 4", "logit2, default, own: p_value", "0.017"),
        ("bivgev", "Table 4", "bivgev, bureau, rent: estimate", "-0.582"),
        ("bivgev", "Table 7", "logit1: level_99", "12493"),
        ("centrality", "Table 2", "trimmed, ROI: max", "520.017"),
        ("centrality", "Table 1", "original, ROE: sd", "162.523"),
        ("centrality", "Table 3", "full: aic", "1105.991"),
        ("similarity", "Main table", "lda, basic: gini", "55.581"),
        ("spatial", "Slides, first table", "spatial: rho: estimate", "0.87"),
        ("spatial", "Table 1", "ratio018: p_value", "0.48"),
    ],
)
def test_a_planted_misprint_is_found(study, source, item, misprint):
    assert (source, item) in failures(study, {(source, item): misprint}) - failures(study)


def test_rounding_raises_no_alarm():
    assert failures("centrality") == failures("spatial") == set()
    # Gini is not 2 AUC − 100 in these two rows of the slide, by 0.4 and by 2.6.
    assert {item for _, item in failures("similarity")} == {
        "cart, network: gini",
        "svm, basic: gini",
    }


def test_the_overlap_narrows_the_test_as_hausman_has_it():
    # With the whole outer sample fitted, the variance of the gap is the difference of the two.
    assert overlap_p_value(1.959964 * 4, 5, 3, 1) == pytest.approx(0.05)


def test_the_overlap_test_has_about_its_size():
    experiment = Experiment(1, -0.3, [-1.7, -2.2], [0.4, 0.8], 1.2, 0.25)
    rates = false_alarms(experiment, 4000, 0.8, range(150)).drop("any").mean()
    assert 0.02 < rates["false_alarms"] < 0.085
    assert rates["ignoring_overlap"] < 0.015
