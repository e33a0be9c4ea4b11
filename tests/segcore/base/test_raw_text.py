"""The compiled loops against their plain Python forms."""

import runpy
from array import array
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from segcore.base import raw_text
from segcore.base.characters import ANYWHERE, BEFORE_SPACE, IN_WORD, table_of
from segcore.base.offsets import Offsets
from segcore.base.unicode import without_surrogates
from segcore.learning.kinds import kind_table
from segcore.learning.sites import CONTEXTS, flag_table
from segcore.lines.simple_tokens import CLOSER, COMMA, FIGURE, LOWER, OPENER, QUIET, SPACE, UPPER, move_table

PIECES = [
    "the boat 42 ",
    "Z",
    ". ",
    "\n",
    "\x00",
    "@[`{/:",
    "\x7f\x80é\xff",
    "Ā—ก好\u8020\uff20",
    "\ud800",
    "😀\U00010020",
]
FLAG_TABLES = [flag_table(CONTEXTS, True), flag_table(set(CONTEXTS) - {"a a"}, False)]
texts = st.lists(st.sampled_from(PIECES), unique=True, min_size=1).flatmap(
    lambda pieces: st.lists(st.sampled_from(pieces), max_size=60).map("".join)
)


class ListedOffsets:
    """Compiled Offsets do not show Python their items."""

    def __init__(self, items=()):
        self.items, self.size = list(items), len(items)

    def add(self, value):
        self.items[self.size :] = [value]
        self.size += 1

    def add_span(self, start, end):
        self.add(start)
        self.add(end)

    def reserve(self, count):
        assert count <= len(self.items)


def offsets_of(values):
    offsets = Offsets()
    for value in values:
        offsets.add(value)
    return offsets


@cache
def plain(name):
    return runpy.run_path(str(Path(raw_text.__file__).with_name("raw_text.py")))[name]


@given(texts, st.data())
def test_watched_characters_are_listed(text, data):
    start, stop = sorted(data.draw(st.tuples(*[st.integers(0, len(text))] * 2)))
    marks = data.draw(st.sampled_from(["", "\uffff", "Z .@{\x7f"]))
    watched = table_of("\n\x00\x80\xff—\u8020\uff20" + marks)
    found, expected = Offsets(), ListedOffsets()
    raw_text.list_watched(text, start, stop, watched, found)
    plain("list_watched")(text, start, stop, watched, expected)
    assert found.tolist() == expected.items


@given(texts, st.data())
def test_contexts_are_listed(text, data):
    start, stop = sorted(data.draw(st.tuples(*[st.integers(0, len(text))] * 2)))
    flags = data.draw(st.sampled_from(FLAG_TABLES))
    found, expected = Offsets(), ListedOffsets()
    raw_text.list_contexts(text, start, stop, kind_table(), flags, found)
    plain("list_contexts")(text, start, stop, kind_table(), flags, expected)
    assert found.tolist() == expected.items


@given(texts, st.data())
def test_spans_are_encoded(text, data):
    bounds = sorted(data.draw(st.lists(st.integers(0, len(text)), max_size=8)))
    count = len(bounds) // 2
    expected = [without_surrogates(text[bounds[2 * n] : bounds[2 * n + 1]])[0].encode() for n in range(count)]
    for append, make in (raw_text.append_utf8, offsets_of), (plain("append_utf8"), ListedOffsets):
        target, ends = bytearray(b"kept" + bytes(4 * len(text) + 16)), make([4])
        append(text, make(bounds), 0, count, target, ends)
        ends = ends.items if make is ListedOffsets else ends.tolist()
        assert [target[start:end] for start, end in zip([0, *ends], ends, strict=False)] == [
            b"kept",
            *expected,
        ]


@given(texts, st.data())
def test_cells_are_summed_and_characters_found(text, data):
    start, stop = sorted(data.draw(st.tuples(*[st.integers(0, len(text))] * 2)))
    cells = bytearray(array("q", range(-100, 0x10000 - 100)))
    assert raw_text.sum_cells(text, start, stop, cells) == plain("sum_cells")(text, start, stop, cells)
    for character in "Z—😀":
        assert raw_text.find_character(text, ord(character), start, stop) == text.find(character, start, stop)


TOKEN_PIECES = ["word ", "é", "a" * 31, "é" * 32, " ", "), ", "(", ","]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(TOKEN_PIECES * 6 + [" - ", *"好😀.\n"]), max_size=60).map("".join), st.data())
def test_plain_tokens_are_taken(text, data):
    start, stop = sorted(data.draw(st.tuples(*[st.integers(0, len(text))] * 2)))
    cells = bytearray(0x10000)
    for characters, cell in ("wordaé", IN_WORD), ("()", ANYWHERE), (",", BEFORE_SPACE), (" \n", 1), ("好", 5):
        for character in characters:
            cells[ord(character)] = cell
    found, expected = offsets_of([0, 0]), ListedOffsets([0, 0])
    end = raw_text.add_plain_tokens(text, start, stop, cells, found)
    assert (end, found.tolist()) == (
        plain("add_plain_tokens")(text, start, stop, cells, expected),
        expected.items,
    )


@given(texts, st.integers(-(2**31), 2**31 - 1), st.data())
def test_words_are_hashed(text, unfinished, data):
    start, stop = sorted(data.draw(st.tuples(*[st.integers(0, len(text))] * 2)))
    letters = array("H", [1]) * 0x10000
    for character in "theboaZéĀ好":
        letters[ord(character)] = ord(character)
    letters[ord("ก")] = data.draw(st.integers(0, 1))
    found, expected = offsets_of([unfinished] * 1000), ListedOffsets([unfinished] * 1000)
    count = raw_text.hash_words(text, start, stop, bytearray(letters), found)
    assert count == plain("hash_words")(text, start, stop, bytearray(letters), expected)
    assert found.tolist()[: count + 1] == expected.items[: count + 1]


@given(texts, st.data())
def test_new_strings_are_as_narrow_as_they_can_be(text, data):
    """Python finds strings of two widths unequal, and `isascii` reads a flag."""
    start, stop = sorted(data.draw(st.tuples(*[st.integers(0, len(text))] * 2)))
    for name, arguments in ("substring", (text, start, stop)), ("with_spaces_for_line_feeds", (text,)):
        found, expected = getattr(raw_text, name)(*arguments), plain(name)(*arguments)
        assert (found, found.isascii()) == (expected, expected.isascii())


@pytest.mark.parametrize("odd", "\x7f\x80\xffĀ\u8000")
def test_one_character_anywhere_widens_a_substring(odd):
    for length in range(14, 42):
        for place in range(length):
            piece = "a" * place + odd + "b" * (length - place - 1)
            found = raw_text.substring(f"—{piece}—", 1, length + 1)
            assert (found, found.isascii()) == (piece, piece.isascii())


@given(texts, st.data())
def test_untidy_characters_and_second_spaces_are_listed(text, data):
    text = text.replace("Z", " ")
    start, stop = sorted(data.draw(st.tuples(*[st.integers(0, len(text))] * 2)))
    watched = table_of("\n\x00\x80\xff—\u8020`[" + data.draw(st.sampled_from(["", "\uffff"])))
    found, expected = Offsets(), ListedOffsets()
    raw_text.list_untidy(text, start, stop, watched, found)
    plain("list_untidy")(text, start, stop, watched, expected)
    assert found.tolist() == expected.items


@given(texts, st.data())
def test_spans_are_joined_into_one_string(text, data):
    bounds = sorted(data.draw(st.lists(st.integers(0, len(text)), max_size=8)))
    spans = offsets_of(bounds[: len(bounds) // 2 * 2])
    written, expected = bytearray(4 * len(text) + 32), bytearray(4 * len(text) + 32)
    ends, expected_ends = offsets_of([3]), ListedOffsets([3])
    raw_text.append_joined(text, spans, written, ends)
    plain("append_joined")(text, spans, expected, expected_ends)
    assert ends.tolist() == expected_ends.items
    assert written[: expected_ends.items[1]] == expected[: expected_ends.items[1]]


WORDS = ["the ", "Boat ", "it, ", "éa ", "(Éa\u0301 ", "мир ", "USA. ", "harbourmasters ", "𞤢 ", "4.5 "]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(WORDS * 8 + list("A ,=(")), max_size=40).map("".join), st.data())
def test_simple_tokens_are_counted(text, data):
    stop = max(0, len(text) - data.draw(st.integers(0, 9)))
    start = min(stop, data.draw(st.integers(0, 9)))
    classes = bytearray(0x110000)
    marks = {" ": SPACE, ",": COMMA, "(": OPENER, ".": CLOSER, "\u0301": QUIET, "4": FIGURE, "5": FIGURE}
    for character in text:
        classes[ord(character)] = marks.get(
            character, LOWER * character.islower() + UPPER * character.isupper()
        )
    arguments = text, start, stop, classes, move_table(), data.draw(st.sampled_from([1, 3, 128, 1000]))
    assert raw_text.count_tokens(*arguments) == plain("count_tokens")(*arguments)


def test_bytes_are_copied():
    for copy in raw_text.copy_bytes, plain("copy_bytes"):
        target = bytearray(b"......")
        copy(bytearray(b"harbour"), 1, 4, target, 3)
        assert target == b"...arb"


@given(texts, st.sampled_from("\n\x00\x7f\x80\xff Z—😀"), st.integers(0, 200), st.integers(0, 400))
def test_a_character_is_found(text, character, start, stop):
    assert raw_text.find_character(text, ord(character), start, stop) == text.find(character, start, stop)
