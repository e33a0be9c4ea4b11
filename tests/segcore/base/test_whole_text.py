import numpy as np
import pytest

from deployed_runs import SEMICOLON_RULES
from segcore import RuleFile, SegcoreError, Segmenter, cspell, freeling, srx
from segcore.base import whole_text
from segcore.wordcut import Wordcut


def srx_splitter():
    return srx.Rules.load(RuleFile("r", SEMICOLON_RULES.encode())).splitter("en")


def split_words(text):
    splitter = freeling.Splitter(RuleFile("s", b"<SentenceEnd>\n. 1\n</SentenceEnd>"))
    return splitter.split(splitter.open_session(), [text], flush=True)


ENGINES = {
    "segments": lambda text: srx_splitter().segments(text),
    "stream": lambda text: list(srx_splitter().stream([text])),
    "tokenize": lambda text: freeling.Tokenizer(RuleFile("t", b"<RegExps>\nW 0 \\w+")).tokenize(text),
    "split": split_words,
    "split_all": cspell.split_all,
    "split_guarded": cspell.split_guarded,
    "segment": lambda text: Wordcut(RuleFile("d", b"one")).segment(text),
    "char_ranges": lambda text: Wordcut(RuleFile("d", b"one")).char_ranges(text),
}


@pytest.mark.parametrize("engine", ENGINES.values(), ids=ENGINES)
def test_a_subclass_of_str_is_taken_and_too_long_a_text_is_refused(engine, monkeypatch):
    monkeypatch.setattr(whole_text, "_MAX_CHARS", 8)
    assert engine(np.str_("one; two")) == engine("one; two") != []
    with pytest.raises(SegcoreError, match="at most 8 characters at a time, not 9"):
        engine("one; four")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_string_from_the_oldest_c_functions_is_read():
    make = getattr(pytest.importorskip("_testcapi"), "unicode_legacy_string", None)
    if make is None:
        pytest.skip("this Python has no unready strings")
    assert Segmenter("en").split(make("Go ĕast. Stay.")) == ["Go ĕast.", "Stay."]
    assert cspell.split_guarded(make("It rained.Please go")) == "It rained. Please go"
