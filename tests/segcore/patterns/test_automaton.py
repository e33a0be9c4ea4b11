import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pattern_strategies import patterns, texts
from segcore.base import limits
from segcore.base.offsets import Offsets
from segcore.patterns.automaton import Automaton, AutomatonFull
from segcore.patterns.backtracking import BacktrackingPattern
from segcore.patterns.dialects import JAVA
from segcore.patterns.parser import parse
from segcore.patterns.syntax import Look


@settings(max_examples=600)
@given(patterns, texts, st.integers(0, 2), st.integers(0, 2))
def test_automaton_equals_the_plain_engine(pattern, text, left, right):
    node = parse(pattern, JAVA)
    assume(node.is_regular)
    automaton = Automaton()
    forward = automaton.entry({0: node}, preferred_only=True)
    backward = automaton.entry({0: node}, backward=True)
    ahead, behind = BacktrackingPattern(node), BacktrackingPattern(Look(node, behind=True, negated=False))
    high = len(text) - right
    for position in range(left, high + 1):
        found = ahead.match(text, position, left, high)
        assert automaton.match(forward, text, position, left, high) == (found.end if found else -1)
        ends_here = behind.match(text, position, left, high) is not None
        assert automaton.finds(backward, text, position, left, high) == ends_here


def test_a_floating_backward_scan_finds_where_each_pattern_starts():
    nodes = {4: parse(r"\.+ ", JAVA), 7: parse("b", JAVA)}
    automaton, found = Automaton(), Offsets()
    automaton.collect(automaton.entry(nodes, backward=True, floating=True), "a.. b.", 6, 0, 6, found)
    assert found.tolist() == [7, 4, 4, 2, 4, 1]


def test_the_table_is_capped(monkeypatch):
    monkeypatch.setattr(limits, "MAX_AUTOMATON_CELLS", 2000)
    node = parse("[ab]*a[ab]{12}", JAVA)
    automaton = Automaton()
    text = "".join(f"{number:b}" for number in range(500)).translate({48: "a", 49: "b"})
    with pytest.raises(AutomatonFull):
        automaton.match(automaton.entry({0: node}), text, 0, 0, len(text))


def test_the_same_patterns_get_the_same_entry():
    automaton, node = Automaton(), parse("ab", JAVA)
    assert (
        automaton.entry({0: node}) == automaton.entry({0: node}) != automaton.entry({0: node}, backward=True)
    )


@pytest.mark.parametrize(
    "pattern", [r"(?=x?[yz])\w", r"(?!(?=q)|r)\w", r"\w(?<![a-c]d?)\w", r"(?=(?:e|fg){2})\w"]
)
def test_letters_that_only_a_lookaround_names_are_told_apart(pattern):
    node, text = parse(pattern, JAVA), "m xy xm y z q r ad am dm bdm ee fge fm em"
    automaton, ahead = Automaton(), BacktrackingPattern(node)
    behind = BacktrackingPattern(Look(node, behind=True, negated=False))
    for position in range(len(text)):
        for backward, oracle in (False, ahead), (True, behind):
            found = automaton.finds(automaton.entry({0: node}, backward), text, position, 0, len(text))
            assert found == (oracle.match(text, position, 0, len(text)) is not None)


@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize(
    ("characters", "rests"), [("ab", True), (".", False), ("ab.", False), (".ab", False)]
)
def test_a_floating_scan_rests_on_what_starts_no_match(backward, characters, rests):
    automaton = Automaton()
    entry = automaton.entry({0: parse(r"\.\.", JAVA)}, backward, floating=True)
    assert automaton.rests_on(entry, characters) == rests
