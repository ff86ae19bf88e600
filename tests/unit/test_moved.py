"""Every released name still imports from where it did."""

from pathlib import Path

import pytest
import yaml

RELEASED = yaml.safe_load((Path(__file__).parents[1] / "released_names.yaml").read_text())


@pytest.mark.parametrize("module", RELEASED)
def test_released_names_import(module):
    found = {}
    exec(f"import {module}\nfrom {module} import {', '.join(RELEASED[module])}", found)
    assert set(RELEASED[module]) <= set(found)


def test_a_moved_name_is_the_same_object():
    from p2prisk.validation.holdout_logits import HoldoutLogits

    from p2prisk.studies.centrality import design

    assert HoldoutLogits is design.HoldoutLogits
