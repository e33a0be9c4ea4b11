"""A reader gives the same records and notes in batches as one by one."""

import io
import json

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from segbeam.readers import read_range
from segbeam.readers.records import Documents, ReadNotes, ReadOptions
from shard_files import parquet, range_of

VALUES = st.sampled_from(
    ["One.", " de ", "", 7, 10**30, 1.0, 1.5, None, True, ["a", "b"], {"x": "y"}, "\ud83d"]
)
CLEAN = st.fixed_dictionaries({"text": st.just("A text."), "id": VALUES, "m": VALUES}, optional={"l": VALUES})
RECORDS = CLEAN | CLEAN | st.dictionaries(st.sampled_from(["text", "id", "l", "m", "other"]), VALUES)
LINES = RECORDS.map(json.dumps) | st.sampled_from(["", "[1]", "{broken", '{"text": "a"} {"text": "b"}'])
OPTIONS = st.sampled_from(
    [
        {},
        {"doc_ids": "content"},
        {"lang_field": "l", "keep_fields": ("m", "m.x", "year")},
        {"keep_fields": ("id",), "field_types": (("id", "int64"),)},
        {"keep_all": True, "keep_fields": ("id", "m")},
    ]
)


def both_ways(name, data, options):
    """The records and the notes, one by one and then in batches; and the number of batches."""
    results, batches = [], 0
    for in_batches in (False, True):
        reading, notes, records = ReadOptions(**options, in_batches=in_batches), ReadNotes(), []
        for record in read_range(range_of(name, len(data)), reading, lambda _: io.BytesIO(data), notes):
            batches += (is_batch := isinstance(record, Documents))
            records += map(record.at, range(len(record.texts))) if is_batch else [record]
        results.append((records, notes))
    return *results, batches


@given(st.lists(CLEAN.map(json.dumps), max_size=9) | st.lists(LINES, max_size=9), OPTIONS)
def test_json_lines(lines, options):
    data = "\n".join(['{"text": "First.", "id": 1, "l": "en", "m": {"x": 1}}'] * 2 + lines).encode()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("segbeam.readers.formats.jsonl._LINES_AT_ONCE", 2)
        alone, together, _ = both_ways("year=2024/a.jsonl", data, options)
    assert alone == together


def test_clean_records_come_in_batches():
    """But for the first, which show that a named field is there."""
    columns = {"text": ["One.", "Two."] * 1100, "id": [5, None] * 1100, "l": ["de", None] * 1100}
    lines = "".join(json.dumps({"text": "One.", "l": "de"}) + "\n" for _ in range(600)).encode()
    for name, data, count in (("a.parquet", parquet(columns), 1), ("a.jsonl", lines, 4)):
        alone, together, batches = both_ways(name, data, {"lang_field": "l"})
        assert alone == together and batches == count


@pytest.mark.parametrize("name", ["id", "text"])
@pytest.mark.parametrize("odd", ["Schön.".encode(), b"", None, b"\xff", b"long " * 9])
def test_a_column_is_taken_as_it_is_only_if_all_of_it_is_sound(name, odd, monkeypatch):
    monkeypatch.setattr("segbeam.readers.limits.MAX_BATCHED_CHARS", 40)
    monkeypatch.setattr("segbeam.readers.formats.arrow.BATCH_ROWS", 3)
    column = pa.array([b"a", b"b", b"c", b"d", odd, b"f"], pa.binary()).view(pa.string())
    table, stream = pa.table({"text": ["One."] * 6, name: column}), io.BytesIO()
    with pa.ipc.new_stream(stream, table.schema) as writer:
        writer.write(table)
    for file, data in ("a.parquet", parquet(table)), ("a.arrow", stream.getvalue()):
        if odd != b"\xff" or file == "a.parquet":  # in an Arrow file that is damage
            alone, together, batches = both_ways(file, data, {})
            is_batched = name == "id" or odd not in (None, b"long " * 9)
            assert alone == together and batches == is_batched + (file == "a.arrow")


def test_a_record_that_is_nested_too_deeply_is_rejected_among_sound_ones():
    lines = ['{"text": "One.", "m": [1]}', '{"text": "Two.", "m": %s}' % ("[" * 300 + "]" * 300)]
    alone, together, _ = both_ways("a.jsonl", "\n".join(lines).encode(), {})
    assert alone == together and together[0][1].reason == "nested_too_deeply"


@given(
    st.lists(
        st.sampled_from([b"One.", b"", b" ", b"\xef\xbb\xbfTwo.", b"Caf\xe9", b"long " * 9]), max_size=12
    ),
    st.sampled_from(["line", "blank-line"]),
    st.sampled_from([{}, {"doc_ids": "content"}, {"keep_fields": ("year",)}, {"text_field": "id"}]),
)
def test_plain_text(lines, unit, options):
    data = b"\n".join([b"First.", b"", *lines])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("segbeam.readers.formats.text._AT_ONCE", 3)
        patch.setattr("segbeam.readers.limits.MAX_BATCHED_CHARS", 40)
        alone, together, batches = both_ways("year=2024/a.txt", data, options | {"doc_unit": unit})
    assert alone == together and bool(batches) == ("keep_fields" not in options)
