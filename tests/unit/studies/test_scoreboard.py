import csv

import pytest
import yaml
from scipy.stats import norm

from p2prisk.reporting.tables import TextTable
from p2prisk.studies.scoreboard.catalogue import read_study
from p2prisk.studies.scoreboard.printed import Printed, read_printed
from p2prisk.studies.scoreboard.results import tally
from p2prisk.studies.scoreboard.verdicts import score, score_study, to_csv


def judge(text, kind, ours, origin="published", cells=None, **details):
    printed = Printed("Table 1", "x", text, kind, "fits", {"term": "x"}, "value", **details)
    row = {"term": "x", "value": str(ours), **(cells or {})}
    return score("study", printed, TextTable(list(row), [row], origin))


@pytest.mark.parametrize(
    ("text", "kind", "details", "reproduced", "close", "differs"),
    [
        ("0.78", "coefficient", {"standard_error": 0.23}, 0.7849, 0.837, 0.838),
        ("-0.01", "coefficient", {"standard_error": 0.0}, -0.009, -0.02, -0.0201),
        ("0.0535", "penalised_coefficient", {}, 0.05354, 0.0734, 0.0736),
        ("0.46", "standard_error", {}, 0.456, 0.415, 0.413),
        ("-1.4972", "statistic", {}, -1.49724, -1.25, -1.24),
        ("4305", "count", {}, 4305, 4306, 4307),
        ("0.8089", "accuracy", {}, 0.80886, 0.8138, 0.8140),
        ("80.89", "accuracy", {"scale": 100}, 0.80886, 0.8138, 0.8140),
        ("3557", "other", {}, 3557.4, 3592, 3593),
        ("2.97e-38", "p_value", {}, 2.974e-38, 2 * norm.sf(12.70), 2 * norm.sf(12.67)),
        ("0.0672", "p_value_one_sided", {}, 0.06721, norm.cdf(-1.74), norm.cdf(-1.75)),
        ("1.162", "gain", {}, 1.1624, 1.74, 1.75),
        ("1.0e-04", "penalised_coefficient", {"decimals": 4}, 0.00012, 0.00016, 0.03),
        ("0.000", "p_value", {}, 1e-9, 0.001, 0.0011),
    ],
)
def test_each_kind_has_its_tolerance(text, kind, details, reproduced, close, differs):
    verdicts = [judge(text, kind, x, **details)["verdict"] for x in (reproduced, close, differs)]
    assert verdicts == ["reproduced", "close", "differs"]


def test_an_unknown_split_is_allowed_our_spread():
    row = judge("79.6", "accuracy_over_splits", 0.77, cells={"value_sd": "0.03"}, scale=100)
    assert (row["verdict"], row["ours"], row["tolerance"]) == ("close", 77, 3)
    with pytest.raises(ValueError, match="standard deviation"):
        judge("79.6", "accuracy_over_splits", 0.77)


def test_a_difference_gives_its_cause_or_says_that_none_is_known():
    assert judge("1.0", "other", 2, note="Flat objective.")["note"] == "Flat objective."
    assert judge("1.0", "other", 2)["note"] == "The cause is not known."
    assert judge("1.0", "other", 1, note="Flat objective.")["note"] == ""


def test_a_match_is_not_claimed_for_other_data_stand_ins_or_failed_fits():
    assert judge("1.0", "other", 1, other_data=True)["verdict"] == "other data"
    assert judge("1.0", "other", 1, "simulated", other_data=True)["verdict"] == "simulated"
    assert judge("1.0", "other", 1, cells={"converged": "False"})["verdict"] == "differs"
    assert judge("1.0", "other", 1, cells={"term": "y"})["verdict"] == "not computed"


def test_a_block_keeps_digits_and_skips_what_cannot_be_read(tmp_path):
    block = {
        "source": "Table 2",
        "table": "fits",
        "kinds": {"estimate": "coefficient", "error": "standard_error"},
        "values": 'term,estimate,error\nrho,"1,200.50",0.20\nx,?,\n',
        "notes": {"rho: error": "Rounded."},
    }
    (tmp_path / "study.yaml").write_text(yaml.safe_dump([block], sort_keys=False))
    estimate, error = read_printed(tmp_path / "study.yaml")
    assert (estimate.value, estimate.unit, estimate.standard_error) == (1200.5, 0.01, 0.2)
    assert (error.text, error.item, error.note) == ("0.20", "rho: error", "Rounded.")


@pytest.mark.parametrize("entry", ["{kind: plot, text: Bars.}", "{kind: table, text: One, two.}"])
def test_a_faulty_exhibit_is_named(tmp_path, entry):
    (tmp_path / "toy.yaml").write_text(f"exhibits:\n  bars: {entry}\n")
    with pytest.raises(ValueError, match=r"toy\.yaml: bars needs a kind"):
        read_study(tmp_path / "toy.yaml")


def test_totals_take_the_better_verdict_and_count_a_repeated_number_once(tmp_path):
    block = {"source": "Paper", "table": "fits", "kinds": {"value": "penalised_coefficient"}}
    block |= {"empty_is_zero": True, "decimals": 2, "values": "term,value\na,0.50\nb,\nc,0.30\n"}
    block["as_computed"] = {"table": "other", "conventions": {"all": [], "some": ["b: value"]}}
    slides = {**block, "source": "Slides", "values": "term,value\nc,0.30\n"}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump([block, slides]))
    tables = {
        name: TextTable([], [{"term": t, "value": v} for t, v in zip("abc", values, strict=True)])
        for name, values in (("fits", ["0.5", "0.4", "0.9"]), ("other", ["0.6", "0", "0.31"]))
    }
    rows = score_study("study", read_printed(tmp_path / "study.yaml"), tables)
    assert [row["verdict"] for row in rows] == ["reproduced", *["differs"] * 3]
    assert [row["convention"] for row in rows] == ["all", "all; some", "all", "all"]
    counts = tally(csv.DictReader(to_csv(rows, list(rows[0])).splitlines()))
    either = {"printed": 3, "reproduced": 2, "close": 1, "consistent": 1}
    assert counts == either | {"as written": 1, "as computed": 1}
