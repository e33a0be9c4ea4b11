"""The automaton is only a short cut, so a row's shape must be the same without it."""

import runpy
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from segcore.lines import row_shape

# The compiled class does not show Python its counts.
PLAIN_SOURCE = str(Path(row_shape.__file__).with_name("row_shape.py"))
WITH_AUTOMATON, WITHOUT = runpy.run_path(PLAIN_SOURCE)["RowShape"], runpy.run_path(PLAIN_SOURCE)["RowShape"]
WITHOUT._take_simple_tokens = lambda self, text, start, stop, may_stop_early: start

WORDS = ["the ", "we saw it ", "Boat ", "US ", "NATO ", "мир ", "harbourmasters " * 5, "42 "]
PIECES = [*WORDS * 4, *"aaZZ77 \t\n\u00a0.,:;!-()[]\"'*&/_=|·©$`<>%€\u0301好ก、"]


def counts(shape_class, row, may_stop_early):
    shape = shape_class()
    return shape.measure(row, 0, len(row), may_stop_early), vars(shape)


@settings(max_examples=3000)
@given(st.lists(st.sampled_from(PIECES), max_size=25), st.sampled_from(["end", "end."]), st.booleans())
def test_the_counts_are_those_of_one_character_at_a_time(pieces, last, may_stop_early):
    row = ("".join(pieces) + last).lstrip()
    expected = counts(WITHOUT, row, may_stop_early)
    assert counts(WITH_AUTOMATON, row, may_stop_early) == expected
