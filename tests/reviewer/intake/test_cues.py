"""A cue that a pattern can do without would make a reader pass over a sentence in silence."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reviewer.intake.words import data, may_say, phrase

_PRINTABLE = st.sampled_from([chr(code) for code in range(32, 127)] + list("“”₁"))


@pytest.mark.parametrize("name", data("cues"))
@settings(max_examples=100)
@given(drawn=st.data())
def test_whatever_a_pattern_matches_has_one_of_its_cues(name, drawn):
    assert may_say(name, drawn.draw(st.from_regex(phrase(name), alphabet=_PRINTABLE)))


def test_a_text_without_a_cue_is_passed_over():
    assert not any(may_say(name, "The site slopes to the west.") for name in data("cues"))
