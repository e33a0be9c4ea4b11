"""Collects sentences in Arrow's memory layout, with no Python object per sentence or token. A kernel."""

from typing import NamedTuple

from segcore.base.offsets import Offsets
from segcore.base.raw_text import append_joined, append_utf8, copy_bytes, lengthen
from segcore.splitting.collectors import Collector, Found

__all__ = ["Buffers", "SentenceColumns", "SpanBuffers", "StringBuffers"]

MOST_BYTES = 2**31 - 1  # of one column, whose offsets have 32 bits


class Buffers(NamedTuple):
    """Each buffer suits `pyarrow.py_buffer`. Numbers are int64, offsets int32, and data UTF-8."""

    rows: int
    sentence_id: memoryview
    paragraph_id: memoryview
    char_start: memoryview
    char_end: memoryview
    text_offsets: memoryview
    text_data: memoryview
    token_count: int
    token_lists: memoryview
    token_offsets: memoryview
    token_data: memoryview


class SpanBuffers(NamedTuple):
    """Where the tokens lie in their rows' texts, in code points. All are int32, and `lists` are offsets."""

    lists: memoryview
    starts: memoryview
    ends: memoryview


class StringBuffers(NamedTuple):
    """A column of strings. `offsets` are int32, and `data` is UTF-8."""

    offsets: memoryview
    data: memoryview


def _used(offsets: Offsets) -> memoryview:
    return memoryview(offsets.items)[: offsets.size]


def _offsets(capacity: int) -> Offsets:
    """Those of a column with no rows yet."""
    offsets = Offsets()
    offsets.reserve(capacity)
    offsets.add(0)
    return offsets


def _room_for_as_many(count: int) -> int:
    """The next batch will be about as large as the last."""
    return min(count + count // 8, MOST_BYTES)


class Numbers:
    """A column of 64-bit numbers, whose length its owner knows."""

    def __init__(self, capacity: int) -> None:
        self._data = bytearray()
        lengthen(self._data, 8 * capacity)
        self.items = memoryview(self._data).cast("q")

    def used(self, rows: int) -> memoryview:
        return memoryview(self._data).cast("q")[:rows]

    def enlarged(self, capacity: int) -> "Numbers":
        larger = Numbers(capacity)
        larger._data[: len(self._data)] = self._data
        return larger


class Strings:
    """String number N is data[offsets[N]:offsets[N + 1]]."""

    def __init__(self, count: int, capacity: int) -> None:
        self.offsets = _offsets(count)
        self.size = 0
        self.data = bytearray()
        lengthen(self.data, capacity)

    def successor(self) -> "Strings":
        return Strings(_room_for_as_many(self.offsets.size), _room_for_as_many(self.size))

    def add(self, found: Found, spans: Offsets, first: int, last: int) -> None:
        """Add these spans, which lie within the sentence."""
        self._reserve(4 * (found.end - found.start))
        append_utf8(found.text, spans, first, last, self.data, self.offsets)
        self.size = self.offsets.items[self.offsets.size - 1]

    def add_joined(self, text: str, spans: Offsets) -> None:
        self._reserve(4 * (spans.items[spans.size - 1] - spans.items[0]) if spans.size else 0)
        append_joined(text, spans, self.data, self.offsets)
        self.size = self.offsets.items[self.offsets.size - 1]

    def catch_up(self, source: "Strings", count: int) -> None:
        """Copy the source's strings of the next numbers, until there are this many."""
        first = self.offsets.size - 1
        start, end = source.offsets.items[first], source.offsets.items[count]
        self._reserve(end - start)
        copy_bytes(source.data, start, end, self.data, self.size)
        for number in range(first, count):
            self.offsets.add(source.offsets.items[number + 1] - start + self.size)
        self.size += end - start

    def _reserve(self, most_bytes: int) -> None:
        room = most_bytes + 16
        if self.size + room > len(self.data):
            if self.size + room > MOST_BYTES:
                raise OverflowError("the columns are full: take the rows before they reach 2 GB")
            lengthen(self.data, min(2 * self.size + room, MOST_BYTES))

    def truncate(self, count: int) -> None:
        self.offsets.size = count + 1
        self.size = self.offsets.items[count]


class SentenceColumns(Collector):
    """Give it to a session's `feed_into` and `flush_into`, and `take` the rows before they reach 2 GB.

    `kinds` and `clean_text` need sessions that were opened with them.
    """

    def __init__(
        self,
        tokens: bool = True,
        token_offsets: bool = False,
        *,
        kinds: bool = False,
        clean_text: bool = False,
    ) -> None:
        self.wants_kinds, self.wants_clean_text = kinds, clean_text
        self.wants_sentences, self.wants_tokens = True, tokens or token_offsets
        self._copies_tokens, self._notes_spans = tokens, token_offsets
        self._span = Offsets()
        self.rows = 0
        self._texts = self._tokens = self._clean_texts = Strings(0, 0)
        self._reset()

    def _reset(self) -> None:
        capacity = self._row_capacity = max(_room_for_as_many(self.rows), 64)
        self.rows = 0
        self._sentence_ids, self._paragraph_ids = Numbers(capacity), Numbers(capacity)
        self._char_starts, self._char_ends = Numbers(capacity), Numbers(capacity)
        self._texts, self._tokens = self._texts.successor(), self._tokens.successor()
        self._clean_texts, self._kinds = self._clean_texts.successor(), Offsets()
        self._token_lists = _offsets(capacity)
        self._span_lists, self._starts, self._ends = _offsets(0), Offsets(), Offsets()
        self._lang = ""  # of the last row
        self._language_runs: list[tuple[int, str]] = []

    @property
    def language_runs(self) -> list[tuple[int, str]]:
        """Pairs of a row, and the language from that row to the next pair's. Read it before `take`."""
        return self._language_runs

    @property
    def token_spans(self) -> SpanBuffers | None:
        """None without `token_offsets`. Read it just before `take`, which leaves these buffers alone."""
        if not self._notes_spans:
            return None
        return SpanBuffers(_used(self._span_lists), _used(self._starts), _used(self._ends))

    @property
    def kind_numbers(self) -> memoryview | None:
        """For each row an int32 index of KINDS, or None without `kinds`. Read it just before `take`."""
        return _used(self._kinds) if self.wants_kinds else None

    @property
    def clean_texts(self) -> StringBuffers | None:
        """None without `clean_text`. Read it just before `take`."""
        if not self.wants_clean_text:
            return None
        strings = self._clean_texts
        strings.catch_up(self._texts, self._kinds.size)
        return StringBuffers(_used(strings.offsets), memoryview(strings.data)[: strings.size])

    @property
    def text_bytes(self) -> int:
        return self._texts.size

    def add(self, found: Found) -> None:
        if self.rows == self._row_capacity:
            self._enlarge(4 * self.rows)
        self._sentence_ids.items[self.rows] = found.sentence_id
        self._paragraph_ids.items[self.rows] = found.paragraph_id
        self._char_starts.items[self.rows] = found.offset + found.start
        self._char_ends.items[self.rows] = found.offset + found.end
        if found.lang != self._lang or not self.rows:
            self._language_runs.append((self.rows, found.lang))
            self._lang = found.lang
        self.rows += 1
        self._span.size = 0
        self._span.add_span(found.start, found.end)
        self._texts.add(found, self._span, 0, 1)
        if self._copies_tokens and found.first_token < found.last_token:
            self._tokens.add(found, found.tokens, found.first_token, found.last_token)
        self._token_lists.add(self._tokens.offsets.size - 1)
        if self._notes_spans:
            self._add_spans(found)

    def annotate(self, kind: int, clean_source: str | None, clean_spans: Offsets) -> None:
        """Most rows are clean as they are, and each run of those is copied at once when it has ended."""
        if self.wants_clean_text and clean_source is not None:
            self._clean_texts.catch_up(self._texts, self._kinds.size)
            self._clean_texts.add_joined(clean_source, clean_spans)
        self._kinds.add(kind)

    def _enlarge(self, capacity: int) -> None:
        self._sentence_ids = self._sentence_ids.enlarged(capacity)
        self._paragraph_ids = self._paragraph_ids.enlarged(capacity)
        self._char_starts = self._char_starts.enlarged(capacity)
        self._char_ends = self._char_ends.enlarged(capacity)
        self._row_capacity = capacity

    def _add_spans(self, found: Found) -> None:
        for token in range(found.first_token, found.last_token):
            self._starts.add(found.tokens.items[2 * token] - found.start)
            self._ends.add(found.tokens.items[2 * token + 1] - found.start)
        self._span_lists.add(self._starts.size)

    def truncate(self, rows: int) -> None:
        """Drop all but the first rows."""
        if not 0 <= rows <= self.rows:
            raise ValueError(f"cannot keep {rows} of {self.rows} rows")
        self.rows = rows
        self._texts.truncate(rows)
        self._tokens.truncate(self._token_lists.items[rows])
        self._token_lists.size = rows + 1
        if self._notes_spans:
            self._starts.size = self._ends.size = self._span_lists.items[rows]
            self._span_lists.size = rows + 1
        self._kinds.size = min(rows, self._kinds.size)
        self._clean_texts.truncate(min(rows, self._clean_texts.offsets.size - 1))
        self._language_runs = [run for run in self._language_runs if run[0] < rows]
        self._lang = self._language_runs[len(self._language_runs) - 1][1] if rows else ""

    def take(self) -> Buffers:
        """Hand over the rows, and start again empty."""
        buffers = Buffers(
            self.rows,
            self._sentence_ids.used(self.rows),
            self._paragraph_ids.used(self.rows),
            self._char_starts.used(self.rows),
            self._char_ends.used(self.rows),
            _used(self._texts.offsets),
            memoryview(self._texts.data)[: self._texts.size],
            self._tokens.offsets.size - 1,
            _used(self._token_lists),
            _used(self._tokens.offsets),
            memoryview(self._tokens.data)[: self._tokens.size],
        )
        self._reset()
        return buffers
