import json

import pytest
import yaml

from p2prisk.reporting.names import Names
from p2prisk.reporting.tables import TextTable
from p2prisk.studies.audit.lineup import read_lineup
from running import ROOT


@pytest.fixture
def names(tmp_path):
    for name, rows in {"sme_full": 15045, "loans": 900, "toy": 12}.items():
        (tmp_path / f"{name}.json").write_text(json.dumps({"rows_kept": rows}))
    return Names.read(ROOT / "workflow/report/names.yaml", tmp_path.glob("*.json"))


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("boosted_trees_factor_24", "boosted trees + factor network, 24 variables"),
        ("boosted_trees_shuffled_links", "boosted trees + shuffled links"),
        ("sme_full: firms", "15,045 firms: firms"),
        ("Best by AUC: bivgev.", "Best by AUC: bivariate GEV."),
        ("The p-value of it is 0.0000.", "The p-value of it is under 0.0001."),
        ("The p-value of it is 0.000 to 0.114.", "The p-value of it is at most 0.114."),
        ("The p-value of it is 0.0004 to 0.1.", None),
        ("rho: p_value", "ρ: p-value"),
        ("The loans are in results/audit/gains_by_link.csv.", None),
        ("See fit_statistics.csv, at λ.min, for ratio012 and 1.5e-07.", None),
        (
            "Lasso p = 0.000; other p = 0.0004 (p = 0).",
            "Lasso p < 0.001; other p = 0.0004 (p < 0.001).",
        ),
    ],
)
def test_codes_become_words_and_the_rest_stays(names, text, shown):
    assert names.text(text) == (shown or text)


def test_a_data_set_is_called_by_its_size(names):
    assert names.dataset("loans_out_of_time") == "900 loans, out of time"
    assert names.dataset("toy") == "12 rows"
    table = names.table(TextTable(["dataset", "unit"], [{"dataset": "loans", "unit": "loans"}]))
    assert table.shown() == [["900 loans", "loans"]]


def test_the_glossary_tells_every_audited_model_apart(names):
    path = ROOT / "resources/audit_lineup.yaml"
    datasets = yaml.safe_load(path.read_text())["datasets"]
    codes = {each.name for name in datasets for each in read_lineup(path, name).candidates}
    assert len({names.text(code) for code in codes}) == len(codes)
    assert [code for code in codes if "_" in code and names.column(code) == code] == []
