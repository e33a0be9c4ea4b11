import json

import pyarrow.parquet as pq
import pytest

from job_helpers import run, write_jsonl


def test_parts_use_only_the_encodings_that_every_reader_knows(corpus, out):
    assert run(corpus, out, "--keep-fields", "id") == 0
    group = pq.read_metadata(next(out.glob("part-*"))).row_group(0)
    used = {name for column in range(group.num_columns) for name in group.column(column).encodings}
    assert used == {"PLAIN", "RLE", "RLE_DICTIONARY"}


@pytest.mark.parametrize(("sentences", "is_plain"), [(2, True), (9, False)])
def test_only_the_ids_of_long_documents_have_a_dictionary(tmp_path, out, sentences, is_plain):
    assert run(write_jsonl(tmp_path / "a.jsonl", ["It rained. " * sentences] * 5), out) == 0
    ids = pq.read_metadata(next(out.glob("part-*"))).row_group(0).column(0)
    assert ids.has_dictionary_page != is_plain


def test_a_long_id_is_not_copied_for_all_its_rows_at_once(tmp_path, out, monkeypatch):
    monkeypatch.setattr("segbeam.output.parquet.MOST_COPIED_BYTES", 1000)
    records = [{"id": str(number), "text": "Short."} for number in range(20)]
    records.append({"id": "x" * 400, "text": "It rained. " * 10})
    (tmp_path / "a.jsonl").write_text("\n".join(map(json.dumps, records)))
    assert run(tmp_path / "a.jsonl", out) == 0
    part = pq.ParquetFile(next(out.glob("part-*")))
    assert part.num_row_groups == 5
    assert part.read()["doc_id"].to_pylist() == [*map(str, range(20)), *["x" * 400] * 10]


def test_the_long_id_of_a_streamed_document_is_stored_once(tmp_path, out, monkeypatch):
    monkeypatch.setattr("segbeam.steps.batches.MOST_COPIED_BYTES", 1000)
    monkeypatch.setattr("segbeam.readers.limits.MAX_BATCHED_CHARS", 500)
    (tmp_path / "a.jsonl").write_text(json.dumps({"id": "x" * 400, "text": "It rained. " * 200}))
    assert run(tmp_path / "a.jsonl", out) == 0
    assert pq.read_metadata(next(out.glob("part-*"))).row_group(0).column(0).total_uncompressed_size < 800
