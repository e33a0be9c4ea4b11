"""Text is never altered or lost, and chunking is invisible."""

import dataclasses
import random
import unicodedata
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models import fixed_model
from segcore import RuleFile, Segmenter
from segcore.base import limits
from segcore.columns import SentenceColumns
from segcore.learning.sites import CONTEXTS
from segcore.splitting import walker
from shared_data import shared_path, shared_records
from srx_files import srx_file

OWN_SRX = srx_file(("no", r"\bDr\.", r"\s"), ("yes", r"[.?。]+", r"\s*\p{L}"), ("yes", r"^x", ""))
OWN_SPLITTER = RuleFile("splitter.dat", b"<SentenceEnd>\n. 0\n? 1\n</SentenceEnd>")
OWN_TOKENIZER = RuleFile(
    "tokenizer.dat", rb"<RegExps>" + b"\n" + rb"PAIR 0 \w+\s+\w" + b"\n" + rb"TAIL 1 \w(\w+)"
)
SETTINGS = [
    {},
    {"lang": "en", "splitter": "freeling"},
    {"lang": "th", "cspell": "exact", "newlines": "wrap"},
    {"lang": "th", "splitter": "freeling", "newlines": "break"},
    {"lang": "en", "rules": OWN_SRX},
    {"lang": "en", "rules": OWN_SRX, "newlines": "auto", "cspell": "guarded"},
    {"lang": "en", "rules": OWN_SPLITTER, "tokenizer_rules": OWN_TOKENIZER},
    {"model": "legal"},
    # It withdraws every end of the rules, and adds one at most other marks.
    {"lang": "en", "model": fixed_model(trust=-1, contexts=[c for c in CONTEXTS if not c[0].isalnum()])},
]
PIECES = [
    *[
        " ",
        " ",
        "\n",
        "\r\n",
        "\r",
        "\n\n",
        "\t",
        "\xa0",
        "\u2029",
        "\x1c",
        " " * 250,
        ". ",
        "? ",
        ".",
        ",",
        "。",
    ],
    *[
        "We",
        "went",
        "home",
        "Dr.",
        "U.S.",
        "week.Please",
        '"',
        "(",
        ")",
        "1.",
        "- ",
        "x",
        "5mg",
        "a@b.org",
        "😀",
    ],
    *["ฉันกินข้าว", "ครับ", "好", "\x00", "\ud800", "the little boat sank near the harbour wall " * 3],
    *[
        "\u0301",
        "e\u0301",
        "\u1112\u1161\u11ab",
        "\u200b",
        "\u200d",
        "\xad",
        "\u200f" * 70,
        "\x1b[0m",
        "\x1b[",
    ],
    *[
        "\n> ",
        "\n```\n",
        "\n| ",
        "\n# ",
        "Wir sind mit dem Zug in die Stadt gefahren und haben das Museum gesehen",
    ],
]
documents = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=80).map("".join)


def check_nothing_is_lost(text, sentences):
    end = 0
    for number, sentence in enumerate(sentences, 1):
        assert sentence.id == number
        assert sentence.text == text[sentence.start : sentence.end] == sentence.text.strip() != ""
        assert end <= sentence.start and not text[end : sentence.start].strip()
        assert "".join(sentence.tokens) == "".join(sentence.text.split()) and all(sentence.tokens)
        end = sentence.end
    assert not text[end:].strip()


def in_chunks(segmenter, text, seed, **wanted):
    choose = random.Random(seed)
    longest = choose.choice([1, 3, 50, 3000])
    cuts = [0]
    while cuts[-1] < len(text):
        cuts.append(cuts[-1] + choose.randint(0, longest))
    with segmenter.session(**wanted) as document:
        return [s for start, end in pairwise(cuts) for s in document.feed(text[start:end])] + document.flush()


@pytest.mark.parametrize("options", SETTINGS)
@settings(max_examples=120)
@given(text=documents, seed=st.integers(0, 99), small_windows=st.booleans())
def test_any_text_in_any_chunks(options, text, seed, small_windows):
    segmenter = Segmenter(**options)
    with pytest.MonkeyPatch.context() as patch:
        if small_windows:
            patch.setattr(walker, "BUILT_IN_WINDOWS", walker.Windows(24, 8))
            patch.setattr(walker, "OWN_RULES_WINDOWS", walker.Windows(24, 8))
            patch.setattr(segmenter._engines, "spare_walker", None)  # which has the usual ones
        sentences = segmenter.sentences(text)
        check_nothing_is_lost(text, sentences)
        assert in_chunks(segmenter, text, seed) == sentences
        assert segmenter.split(text) == [sentence.text for sentence in sentences]
        if not small_windows:
            assert segmenter.tokenize(text) == [token for sentence in sentences for token in sentence.tokens]


MARKUP = [
    "*",
    "**",
    "_",
    "`",
    "$",
    "$$",
    "[",
    "](x)",
    "<!--",
    "-->",
    "-\n",
    "\n-- \n",
    "\n===\n",
    "\n@@ -1 @@\n",
]
MARKUP += ["\nFrom: ", "\n---\n", "\n* ", "\n~~~", "\\", "<", ">", ":\n", "ﬁ", "\u0e48\u0e38", "\u212b", "!["]
marked_up = st.lists(st.sampled_from(PIECES) | st.sampled_from(MARKUP), max_size=120).map("".join)
ANNOTATED = {"kinds": True, "clean_text": True}


@settings(max_examples=400)
@given(text=marked_up, options=st.sampled_from(SETTINGS), seed=st.integers(0, 99))
def test_kinds_and_clean_text_in_any_chunks(text, options, seed):
    segmenter = Segmenter(**options)
    sentences = segmenter.sentences(text, **ANNOTATED)
    assert in_chunks(segmenter, text, seed, **ANNOTATED) == sentences
    assert [dataclasses.astuple(s)[:7] for s in sentences] == list(
        map(dataclasses.astuple, segmenter.sentences(text))
    )
    for clean in [sentence.clean_text for sentence in sentences]:
        assert clean == unicodedata.normalize("NFC", " ".join(clean.split()))
        assert not set(clean) & set("\x00\x1b\xad\u200b\u200fﬁ")


@pytest.mark.parametrize("name", ["rust_book", "d2l", "papers"])
def test_kinds_and_clean_text_of_real_documents_in_any_chunks(name):
    segmenter = Segmenter("en")
    for seed, record in enumerate(shared_records(f"gold/documents/{name}.jsonl")[:6]):
        text = record.get("text") or record["pymupdf"]
        assert in_chunks(segmenter, text, seed, **ANNOTATED) == segmenter.sentences(text, **ANNOTATED)


@settings(max_examples=60)
@given(text=documents, options=st.sampled_from(SETTINGS[:5]))
def test_a_model_that_agrees_with_the_rules_changes_nothing(text, options):
    models = [fixed_model(trust=1, contexts=CONTEXTS, lang=lang) for lang in ("en", "th")]
    assert Segmenter(**options, model=models).sentences(text) == Segmenter(**options).sentences(text)


@pytest.mark.parametrize("splitter", ["srx", "freeling"])
def test_court_decisions_with_a_model(splitter):
    segmenter = Segmenter(splitter=splitter, model="legal")
    texts = [shared_records(f"gold/domains/{lang}_court.jsonl")[0]["text"] for lang in ("en", "es", "de")]
    for seed, text in enumerate([*texts, "\n".join(texts)]):
        check_nothing_is_lost(text, sentences := segmenter.sentences(text))
        assert in_chunks(segmenter, text, seed) == sentences


@pytest.mark.parametrize("splitter", ["srx", "freeling"])
def test_all_gold_text(splitter):
    for path in sorted(shared_path("gold/sentences").iterdir()):
        records = shared_records(f"gold/sentences/{path.name}")
        segmenter = Segmenter(records[0]["lang"], splitter)
        texts = [record["text"] for record in records]
        for seed, text in enumerate([*texts, " ".join(texts[:30])]):
            check_nothing_is_lost(text, sentences := segmenter.sentences(text))
            assert in_chunks(segmenter, text, seed) == sentences


@pytest.mark.parametrize("splitter", ["srx", "freeling"])
def test_pages_and_books_whose_language_is_detected(splitter):
    segmenter = Segmenter(splitter=splitter)
    pages = [page["text"] for page in shared_records("gold/web/pages.jsonl")[::25]]
    books = [book["text"][:40_000] for book in shared_records("gold/web/books.jsonl")]
    for seed, text in enumerate([*pages, *books, "\n".join(pages), "\r\n".join(books[0].split("\n"))]):
        check_nothing_is_lost(text, sentences := segmenter.sentences(text))
        assert in_chunks(segmenter, text, seed) == sentences


@pytest.mark.parametrize("splitter", ["srx", "freeling"])
def test_windows_do_not_show_in_a_long_paragraph(splitter):
    sentences = [
        f'Dr. Vale paid {number}.50 in the U.S. and said "{"no " * (number % 9)}more."'
        for number in range(300)
    ]
    assert Segmenter("en", splitter).split(" ".join(sentences)) == sentences


@pytest.mark.parametrize("options", SETTINGS[1:5])
@pytest.mark.parametrize("unit", ["word ", "a", "ก"])
def test_an_endless_sentence_is_cut_and_counted(options, unit, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SENTENCE_CHARS", 2000)
    text = unit * (9000 // len(unit))
    segmenter = Segmenter(**options, abbreviations=RuleFile("not shared with other tests", b""))
    document = segmenter.session()
    check_nothing_is_lost(text, sentences := document.flush(text))
    assert max(len(sentence.text) for sentence in sentences) <= 2000
    assert document.cut_sentences == len(sentences) - 1 or options["lang"] == "th"
    assert in_chunks(segmenter, text, 1) == sentences


@pytest.mark.parametrize(
    "unit", ["a\u200b", "word" + "\u2060" * 40 + " ", "e\u0301", "x\x1b[0;31m", "\u200b"]
)
@pytest.mark.parametrize("length", [2500, 9000])
def test_invisible_marks_count_towards_the_limit(unit, length, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SENTENCE_CHARS", 2000)
    text = unit * (length // len(unit))
    segmenter = Segmenter("en", abbreviations=RuleFile("not shared with other tests", b""))
    document = segmenter.session()
    check_nothing_is_lost(text, sentences := document.flush(text))
    assert max(len(sentence.text) for sentence in sentences) <= 2000
    assert document.cut_sentences == len(sentences) - 1
    assert sum(decision.made for decision in segmenter.explain(text)) == len(sentences) - 1
    assert in_chunks(segmenter, text, 1) == sentences


@given(st.lists(documents, max_size=4), st.booleans())
def test_columns_hold_the_same_sentences(texts, tokens):
    segmenter, columns = Segmenter("en"), SentenceColumns(tokens)
    for text in texts:
        rows = columns.rows
        segmenter.session().flush_into(columns, "Rolled back. All of it.")
        columns.truncate(rows)
        assert segmenter.session().flush_into(columns, text) == columns.rows - rows
    taken = columns.take()
    expected = [s for text in texts for s in segmenter.sentences(text)]

    def strings(offsets, data):
        return [
            bytes(data[start:end]).decode().replace("\ufffd", "\ud800") for start, end in pairwise(offsets)
        ]

    numbers = zip(taken.sentence_id, taken.paragraph_id, taken.char_start, taken.char_end, strict=True)
    assert list(numbers) == [(s.id, s.paragraph_id, s.start, s.end) for s in expected]
    assert strings(taken.text_offsets, taken.text_data) == [
        s.text.replace("\ufffd", "\ud800") for s in expected
    ]
    forms = strings(taken.token_offsets, taken.token_data)
    found_tokens = ["|".join(forms[start:end]) for start, end in pairwise(taken.token_lists)]
    assert found_tokens == ["|".join(s.tokens).replace("\ufffd", "\ud800") * tokens for s in expected]
    assert columns.rows == 0


LABELS = [
    "Home",
    "  About us ",
    "",
    " ",
    "Fig 2",
    "A - B",
    "ホーム",
    "Dr",
    "Go.",
    "It rained.Then",
    "x" * 90,
    "•",
]


@pytest.mark.parametrize("options", [{}, {"lang": "en"}, {"lang": "en", "tokenizer_rules": OWN_TOKENIZER}])
@given(lines=st.lists(st.sampled_from(LABELS), max_size=30), end=st.sampled_from(["\n", "\r\n", "\u2029"]))
def test_labels_taken_together_are_as_those_taken_one_by_one(options, lines, end):
    """An invisible mark anywhere in the text makes each line take the long way."""
    segmenter, text = Segmenter(**options), end.join([*lines, "", "Last line"])
    together, one_by_one = segmenter.sentences(text), segmenter.sentences(text.replace("Last", "La\xadst"))
    assert together[:-1] == one_by_one[:-1]
