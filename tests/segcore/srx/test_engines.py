from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pattern_strategies import patterns, texts
from segcore import RuleError, RuleFile, RuleTimeError, Segmenter, SettingsError, srx
from segcore.base import limits
from segcore.base.offsets import Offsets
from segcore.base.raw_text import list_watched
from segcore.base.sentence_rule import SentenceRule
from segcore.patterns import backtracking
from segcore.srx.engine import Engine
from srx_files import srx_file

optional = st.one_of(st.just(""), patterns)
rule_lists = st.lists(
    st.builds(SentenceRule, st.booleans(), optional, optional, st.just("f"), st.just(1)), max_size=5
)
SIMPLE = [("no", r"\bDr\.", r"\s"), ("yes", r"[.!?]+", r"\s")]


def splitter(*rules, **options):
    return srx.Rules.load(srx_file(*rules)).splitter("en", **options)


@settings(max_examples=500)
@given(rule_lists, st.lists(texts, min_size=3, max_size=3), st.sampled_from(["ultimate", "accurate"]))
def test_automata_equal_the_plain_engine(rules, some_texts, algorithm):
    engine = Engine(rules, algorithm=algorithm, lookbehind=4)
    for start, text in enumerate(some_texts):
        bounds = (min(start, len(text)), 0, len(text))
        list_watched(text, bounds[0], len(text), engine.watched, marks := Offsets())
        engine.find_breaks(text, *bounds, marks, breaks := Offsets())
        assert breaks.tolist() == [v.position for v in engine.verdicts(text, *bounds) if not v.exception]


@pytest.mark.parametrize("cells", range(0, 8000, 400))
def test_a_full_automaton_falls_back_with_the_same_result(monkeypatch, cells):
    monkeypatch.setattr(limits, "MAX_AUTOMATON_CELLS", cells)
    small = splitter(*SIMPLE)
    for _ in range(2):
        assert small.segments("Go. Ask Dr. Vale! Now") == ["Go.", " Ask Dr. Vale!", " Now"]


def test_an_exception_sees_its_opener_before_the_window():
    rules = [SentenceRule(False, r"\([^)]{0,80}\.", " ", "f", 1), SentenceRule(True, r"\.", " ", "f", 2)]
    engine, text = Engine(rules), "(a. b. c) d. e"
    list_watched(text, 3, len(text), engine.watched, marks := Offsets())
    engine.find_breaks(text, 3, 0, len(text), marks, breaks := Offsets())
    assert breaks.tolist() == [12]


def test_only_earlier_exceptions_count():
    assert splitter(*SIMPLE).segments("Dr. Vale") == ["Dr. Vale"]
    assert splitter(*reversed(SIMPLE)).segments("Dr. Vale") == ["Dr.", " Vale"]


@pytest.mark.parametrize("exception", [r"\([^)]*\.", r"[(<][^)]*\."])
@pytest.mark.parametrize(("length", "segments"), [(10, 1), (60, 1), (100, 1), (101, 2)])
def test_an_exception_that_reaches_far_still_counts_its_repeats(exception, length, segments):
    text = f"See ({'a' * length}. B"
    assert len(splitter(("no", exception, ""), ("yes", r"\.", " ")).segments(text)) == segments


@pytest.mark.parametrize(("opener", "closer"), [("(", ")"), ("(?=", ")"), ("[", "]"), ("[^", "]")])
def test_nesting_works_up_to_its_limit_and_is_an_error_past_it(opener, closer):
    assert splitter(("yes", opener * 40 + ";" + closer * 40, r"(?>[;b])")).segments("a;b") != ["a;b"]
    with pytest.raises(RuleError, match="nested more than 40 deep"):
        splitter(("yes", opener * 2000 + ";" + closer * 2000, ""))


def test_the_lookbehind_bound():
    rules = [("no", r"<a+\.", ""), ("yes", r"\.", "")]
    assert splitter(*rules, lookbehind=3).segments("<aaa.<aaaa.b") == ["<aaa.<aaaa.", "b"]


@pytest.mark.parametrize(
    ("exception", "text"),
    [(r"\QMr.\E", "Mr. Li"), (r"(\d+\.)+", "1.22. d"), (r"(a)\1\.", "aa. b"), (r" \p{L}\.", "x 𝐀. y")],
)
def test_exceptions_that_trip_java_mean_what_they_say(exception, text):
    assert splitter(("no", exception, " "), ("yes", r"\.", " ")).segments(text) == [text]


@given(st.lists(st.sampled_from(["Dr.", " ", "go", ". ", "!", "x" * 40]), max_size=40), st.integers(9, 30))
def test_streaming_equals_preloading_and_grows_its_buffer(chunks, buffer_length):
    simple = splitter(*SIMPLE)
    assert list(simple.stream(chunks, buffer_length, 4)) == simple.segments("".join(chunks))


def test_streaming_yields_before_the_text_ends():
    def chunks():
        yield "One. Two. " * 10
        raise AssertionError("read too far")

    assert next(splitter(*SIMPLE).stream(chunks(), 20, 4)) == "One."


def test_bad_options():
    with pytest.raises(SettingsError, match="margin"):
        next(splitter(*SIMPLE).stream(["a"], 10, 10))
    with pytest.raises(SettingsError, match="algorithm"):
        splitter(*SIMPLE, algorithm="scanner")


def test_a_rule_that_rereads_the_text_runs_out_of_steps(monkeypatch):
    monkeypatch.setattr(limits, "RULE_STEPS_ALLOWANCE", 0)
    with pytest.raises(RuleTimeError, match=r"my\.srx, line 4: this rule takes too long"):
        splitter(("no", r"\.", r"\S*@"), ("yes", r"\.", "")).segments("." * 1000)


def test_a_rule_that_backtracks_runs_out_of_time(monkeypatch):
    monkeypatch.setattr(backtracking, "RULE_SECONDS", 0.05)
    with pytest.raises(RuleTimeError, match="line 4"):
        splitter(("yes", r"(a|aa)+\1(?=b)", "")).segments("a" * 200)


@settings(max_examples=1500)
@given(st.booleans(), st.text(r"\[](){}?*+|^$.-&,<>=!:#019abikpuxzELNQRU ", max_size=12), texts)
def test_any_pattern_gives_a_result_or_a_clear_error(breaks, pattern, text):
    with suppress(RuleError):
        rule = ("yes" if breaks else "no", pattern, pattern)
        for algorithm in ("ultimate", "fast"):
            assert "".join(splitter(rule, ("yes", "a", ""), algorithm=algorithm).segments(text)) == text


def test_a_group_that_recurs_keeps_the_meaning_of_its_place():
    group = "(?:^zzzzzzzzzzzz|^b)"  # in an exception's afterbreak, ^ is the place of the break
    assert splitter(("no", group, "!"), ("no", "a", group), ("yes", "a", "")).segments("abac") == ["aba", "c"]
    group = "(?:zzzzzzzzzzzz|b)"
    assert splitter(("yes", group, "!"), ("yes", "(?i)" + group, "")).segments("aBa") == ["aB", "a"]


@pytest.mark.parametrize("members", ["[好]", r"[\u2000-\u6000]", r"\p{Lo}", "[^他]", r"[^\x00-\u4fff]"])
def test_a_class_tells_chinese_characters_apart(members):
    expected = ["他", "好", "他"] if members in (r"[\u2000-\u6000]", r"\p{Lo}") else ["他好", "他"]
    assert splitter(("yes", members, "")).segments("他好他") == expected


def test_languages_go_on_when_the_automaton_that_they_share_is_full(monkeypatch):
    segmenter, text = Segmenter(abbreviations=RuleFile("own.txt", b"qq")), "Ask Dr. Vale (now!). She left."
    expected = ["Ask Dr. Vale (now!).", "She left."]
    assert [segmenter.split("Go. Stay.", lang) for lang in ("en", "de")] == [["Go.", "Stay."]] * 2
    with monkeypatch.context() as patch:
        patch.setattr(limits, "MAX_AUTOMATON_CELLS", 0)
        assert segmenter.split(text, "en") == expected
    assert [segmenter.split(text, lang) for lang in ("de", "en", "fr")] == [expected] * 3
