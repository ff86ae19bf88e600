import pytest

from p2prisk.runtime.settings import checked, load_schema, merged, read_settings
from running import ROOT

SCHEMA = load_schema(ROOT / "workflow/schemas/config.schema.yaml")
DEFAULTS = read_settings(ROOT / "config/config.yaml")


def settings(schema, path=()):
    for key, entry in schema["properties"].items():
        if "properties" in entry:
            assert entry["additionalProperties"] is False, (*path, key)
            yield from settings(entry, (*path, key))
        else:
            yield (*path, key), entry


def nested(path, value):
    return {path[0]: nested(path[1:], value)} if path else value


def default(path):
    value = DEFAULTS
    for key in path:
        value = value[key]
    return value


def test_every_setting_is_explained_and_has_a_valid_default():
    assert checked(DEFAULTS, SCHEMA) == DEFAULTS
    for path, entry in settings(SCHEMA):
        assert entry.get("description"), path
        default(path)


def test_a_list_that_is_filled_by_default_cannot_be_emptied():
    filled = [
        path for path, _ in settings(SCHEMA) if isinstance(default(path), list) and default(path)
    ]
    assert filled
    for path in filled:
        with pytest.raises(ValueError, match=".".join(path)):
            checked(merged(DEFAULTS, nested(path, [])), SCHEMA)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"data": {"sorce": "auto"}}, r"data\.sorce is not a setting\. Did you mean 'source'\?"),
        ({"spacial": {}}, r"spacial is not a setting\. Did you mean 'spatial'\?"),
        ({"data": {"retries": -1}}, r"data\.retries: -1 is less than the minimum"),
        ({"data": {"timeout": "soon"}}, r"data\.timeout: 'soon' is not of type 'number'"),
    ],
)
def test_a_fault_names_its_key(change, message):
    with pytest.raises(ValueError, match=message):
        checked(merged(DEFAULTS, change), SCHEMA)


def test_text_from_the_command_line_takes_the_type_of_its_setting():
    change = {"data": {"retries": "2", "timeout": "0.5", "folder": "2019"}}
    data = checked(merged(DEFAULTS, change), SCHEMA)["data"]
    assert (data["retries"], data["timeout"], data["folder"]) == (2, 0.5, "2019")
