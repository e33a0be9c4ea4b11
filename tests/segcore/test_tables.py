import dataclasses
import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from segcore import Segmenter, Sentence, tables
from segcore.columns import SentenceColumns
from segcore.session import run_each
from segcore.tables import take_arrays

TEXTS = [
    "Dr. Vale left 😀 early.  We stayed.\n\nIt rained all week.Please write.",
    None,
    "",
    "Der Markt öffnet am 3. Mai wieder, und wir kaufen dort Brot. Danach gehen wir nach Hause.",
    "他来了。她走了。",
]


def rows_of_sentences(segmenter, texts, lang=None):
    return [
        {
            "doc_index": index,
            "sentence_id": s.id,
            "paragraph_id": s.paragraph_id,
            "text": s.text,
            "char_start": s.start,
            "char_end": s.end,
            "tokens": s.tokens,
            "token_starts": s.token_starts,
            "token_ends": s.token_ends,
            "lang": s.lang,
        }
        for index, text in enumerate(texts)
        for s in segmenter.sentences(text or "", lang)
    ]


@pytest.mark.parametrize(
    "column",
    [
        list,
        iter,
        pa.array,
        lambda texts: pa.chunked_array([texts[:2], texts[2:]], pa.large_string()),
        lambda texts: pa.array(texts).dictionary_encode(),
        lambda texts: np.array(texts, object),
        lambda texts: pd.Series(texts, index=["columns", "b", "c", "d", "e"]),
        lambda texts: pd.Series(texts, dtype="string"),
        lambda texts: pd.Series(texts, dtype="category"),
    ],
)
def test_each_kind_of_column_gives_the_rows_of_sentences(column):
    table = Segmenter().table(column(TEXTS), token_offsets=True)
    table.validate(full=True)
    assert table.to_pylist() == rows_of_sentences(Segmenter(), TEXTS)
    assert set(table["doc_index"].to_pylist()) == {0, 3, 4}


def test_long_texts_run_over_pieces_and_batches(monkeypatch):
    monkeypatch.setattr(tables, "_PIECE_CHARS", 7)
    monkeypatch.setattr(tables, "_BATCH_BYTES", 30)
    table = Segmenter().table(TEXTS, "en", token_offsets=True)
    assert table["text"].num_chunks > 2
    assert table.to_pylist() == rows_of_sentences(Segmenter("en"), TEXTS)


@given(st.lists(st.text("ab A.,'\n\t\xa0\xad\u200b\u0301é😀ก。", max_size=40), max_size=4))
def test_spans_cut_out_the_tokens(texts):
    rows = Segmenter("en").table(texts, token_offsets=True).to_pylist()
    assert rows == rows_of_sentences(Segmenter("en"), texts)
    for row in rows:
        spans = zip(row["token_starts"], row["token_ends"], strict=True)
        assert [row["text"][start:end] for start, end in spans] == row["tokens"]


def test_no_texts_give_the_same_columns():
    assert Segmenter().table([]).schema == Segmenter().table(TEXTS).schema
    assert Segmenter().table([None], tokens=False).column_names == [
        *("doc_index", "sentence_id", "paragraph_id", "text", "char_start", "char_end", "lang")
    ]


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ("One text.", "not a str"),
        (pd.DataFrame({"text": ["A."]}), "not a DataFrame"),
        (pa.table({"text": ["A."]}), "not a Table"),
        (["Fine.", b"Bytes."], "text 1 must be a str or null, not bytes"),
    ],
)
def test_what_is_no_column_of_strings_is_refused(texts, message):
    with pytest.raises(TypeError, match=message):
        Segmenter().table(texts)


def test_a_table_holds_no_python_object_per_sentence():
    segmenter, texts = Segmenter("en"), ["We left. " * 2000]
    segmenter.table(texts)
    tracemalloc.start()
    table = segmenter.table(texts)
    blocks = len(tracemalloc.take_snapshot().traces)
    tracemalloc.stop()
    assert table.num_rows == 2000 and blocks < 500


def test_truncating_drops_the_spans_too():
    columns, segmenter = SentenceColumns(tokens=False, token_offsets=True), Segmenter("en")
    segmenter.session().flush_into(columns, "We left. They stayed there.")
    columns.truncate(1)
    segmenter.session().flush_into(columns, "Go!")
    assert tables.take_arrays(columns, False)["token_ends"].to_pylist() == [[2, 7, 8], [2, 3]]


def test_spans_are_no_fields_of_a_sentence():
    (sentence,) = Segmenter("en").sentences("  We  left.")
    assert sentence.token_spans == [(0, 2), (4, 8), (8, 9)]
    fields = (1, "We  left.", 2, 11, ["We", "left", "."], 1, "en")
    assert sentence == Sentence(*fields) and dataclasses.astuple(sentence) == fields


def test_a_language_for_one_call():
    segmenter, text = Segmenter("en"), "Er kam am 3. Mai. Sie bzw. Anna blieb."
    assert segmenter.split(text, lang="de") == ["Er kam am 3. Mai.", "Sie bzw. Anna blieb."]
    assert segmenter.split(text) == Segmenter("en").split(text) != segmenter.split(text, "de")
    for method in ("sentences", "tokenize", "explain"):
        assert getattr(segmenter, method)(text, lang="de") == getattr(Segmenter("de"), method)(text)


def test_arrow_is_imported_only_for_a_table():
    program = """
import sys, segcore, segcore.columns
segmenter = segcore.Segmenter()
assert segmenter.sentences("We left.")[0].token_spans and "pyarrow" not in sys.modules
assert segmenter.table(["We left."]).num_rows == 1
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize(
    "column", [list, iter, pa.array, pd.Series, lambda langs: pd.Series(langs, dtype="category")]
)
def test_each_text_may_have_its_own_language(column):
    table = Segmenter("fr").table(["Am 3. Mai geht es."] * 3 + [None], lang=column(["de", "en", None, "it"]))
    assert table["doc_index"].to_pylist() == [0, 1, 1, 2, 2]
    assert table["lang"].to_pylist() == ["de", "en", "en", "fr", "fr"]


@pytest.mark.parametrize(
    ("lang", "error", "message"),
    [
        (["en"], ValueError, "lang ends after 1"),
        (["en"] * 3, ValueError, "texts ends after 2"),
        (["en", 5], TypeError, "lang 1 must be a str or null, not int"),
        ({"en", "de"}, TypeError, "not a set"),
        (pd.DataFrame({"lang": ["en", "de"]}), TypeError, "lang must be a list or one column"),
    ],
)
def test_languages_that_do_not_match_the_texts_are_refused(lang, error, message):
    with pytest.raises(error, match=message):
        Segmenter().table(["One.", "Two."], lang=lang)


@pytest.mark.parametrize(
    "wanted", [{"kinds": True}, {"clean_text": True}, {"kinds": True, "clean_text": True}]
)
def test_kinds_and_clean_text_are_those_of_sentences(wanted, monkeypatch):
    monkeypatch.setattr(tables, "_BATCH_BYTES", 50)
    texts = [*TEXTS, "# A *title*\n\nThe ﬁrst re-\ncruits came.\n\n```\nx  = 1\n```\n\u200b"]
    table = Segmenter().table(texts, **wanted)
    table.validate(full=True)
    sentences = [s for text in texts for s in Segmenter().sentences(text or "", **wanted)]
    for keyword, name in ("kinds", "kind"), ("clean_text", "clean_text"):
        found = table[name].to_pylist() if name in table.schema.names else [None] * len(table)
        assert found == [getattr(sentence, name) for sentence in sentences]
        assert (None not in found) == (keyword in wanted)


def test_each_row_is_cleaned_in_its_own_language():
    english = "We have been to the town by train, and we saw the old house-\ndoor of the museum there. " * 9
    german = "Wir sind mit dem Zug in die Stadt gefahren und haben die alte Haus-\ntür gesehen. " * 9
    table = Segmenter().table([f"{english}\n\n{german}"], clean_text=True)
    assert "house-door" in table["clean_text"][0].as_py() and "Haustür" in table["clean_text"][-1].as_py()


def test_rows_that_are_rolled_back_take_their_kinds_and_clean_text_along():
    wanted = {"kinds": True, "clean_text": True}
    columns = SentenceColumns(False, **wanted)
    for text, kept in ("It *rained*.\n\n# Gone", 1), ("| a | b |", 2):
        Segmenter().session(**wanted).flush_into(columns, text)
        columns.truncate(kept)
    arrays = tables.take_arrays(columns, False)
    assert arrays["kind"].to_pylist() == ["prose", "table"]
    assert arrays["clean_text"].to_pylist() == ["It rained.", "| a | b |"]


@given(
    st.lists(
        st.tuples(st.lists(st.sampled_from(["It *fell*. ", "Él vino. ", "We left. "])), st.integers(0, 3))
    )
)
def test_rows_that_need_no_cleaning_keep_their_place_among_the_others(steps):
    columns, expected = SentenceColumns(False, clean_text=True), []
    for sentences, dropped in steps:
        Segmenter("en").session(clean_text=True).flush_into(columns, "".join(sentences))
        expected += [sentence.replace("*", "").strip() for sentence in sentences]
        del expected[max(0, len(expected) - dropped) :]
        columns.truncate(len(expected))
    assert tables.take_arrays(columns, False)["clean_text"].to_pylist() == expected


@pytest.mark.parametrize("options", [{}, {"model": "legal"}, {"splitter": "freeling"}])
def test_one_session_for_many_texts_gives_the_rows_of_one_for_each(options):
    texts = [
        "Dr. Vale left.\n\nWe stayed",
        "",
        "Der Zug kam spät. Wir war\u200bteten.\n",
        "- a\n- b",
        "Ja. Nein.",
    ]
    langs, known = [None, None, None, "en", "de"], [(), (), (), (), [(0, 3, "heading")]]
    segmenter, wanted = Segmenter(**options), {"kinds": True, "clean_text": True}
    alone, together, counts = SentenceColumns(**wanted), SentenceColumns(**wanted), []
    run_each(segmenter.session(**wanted), texts, langs, known, together, counts)
    assert counts == [
        segmenter.session(lang, known_kinds=kinds, **wanted).flush_into(alone, text)
        for text, lang, kinds in zip(texts, langs, known, strict=True)
    ]
    assert pa.table(take_arrays(together, True)).to_pylist() == pa.table(take_arrays(alone, True)).to_pylist()
