import pytest

from rules import Criteria, CriteriaError, load_criteria
from rules.checks import RULES
from rules.criteria import SHIPPED, criteria_from_toml
from tests.rules.builders import basin
from tests.support import found, reviewed

HEAD = 'id = "county"\nextends = "boulder"\n'


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_set_has_every_rule_and_names_every_document(name):
    criteria = load_criteria(name)
    assert criteria.data["rules"].keys() == RULES.keys()
    assert not any("{" in criteria.cite(rule["citation"]) for rule in criteria.data["rules"].values())
    assert Criteria(criteria.data).sha256 == criteria.sha256


def test_a_county_changes_a_limit_and_a_severity_without_python(tmp_path):
    (tmp_path / "first.toml").write_text(HEAD + "[rules.subbasin-size]\nonsite_ac = 3")
    (tmp_path / "second.toml").write_text(
        'id = "second"\nextends = "first.toml"\n[rules.subbasin-size]\nseverity = "warning"'
    )
    criteria = load_criteria(tmp_path / "second.toml")
    (finding,) = found(reviewed(basin(), criteria), "subbasin-size")
    assert (finding.severity, finding.required) == ("warning", "at most 3 ac")
    assert finding.citation.startswith("county, in place of Boulder County")
    assert criteria.sha256 != load_criteria("boulder").sha256
    assert not found(reviewed(basin(), "boulder"), "subbasin-size")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            HEAD + "[rules.tc-minimum]\nurban_mins = 4",
            "rules.tc-minimum.urban_mins: is not a known key. Did you mean “urban_min”?",
        ),
        (HEAD + "[rules.tc-minimun]", "rules.tc-minimun: is not a known key"),
        (HEAD + '[rules.tc-minimum]\nurban_min = "five"', "urban_min: must be a number"),
        (HEAD + "[rules.tc-minimum]\nurban_min = -1", "urban_min: -1 is out of range"),
        (HEAD + "[rules.tc-minimum]\nurban_min = nan", "urban_min: nan is out of range"),
        (HEAD + '[rules.edition]\nseverity = "fatal"', "rules.edition.severity: “fatal” is not one of"),
        (HEAD + "[rules.release-slope-bound]\nlowest = 0.5", "rules.release-slope-bound.lowest: must not exceed"),
        (HEAD + "editions = []", "editions: needs at least one"),
        (HEAD + 'confirmed = ["everything"]', "confirmed: “everything”"),
        ('id = "x"\nextends = "../other.toml"', "extends: must be one of"),
        ('extends = "weld"', "id: is required"),
        ("id = ", "not valid TOML"),
    ],
    ids=range(12),
)
def test_a_bad_file_is_refused_with_the_key_named(text, words):
    with pytest.raises(CriteriaError) as caught:
        criteria_from_toml(text)
    assert words in str(caught.value)
