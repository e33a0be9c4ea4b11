"""--keep-types, --field-types and --keep-fields '*', through the whole job."""

import json
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import feather

from job_helpers import manifest, part_stamps, rejects, rows, run, sources, verify, write_jsonl
from segbeam.cli import main
from segbeam.output import fingerprint, parquet
from segbeam.plan import found_fields
from segbeam.readers.fields.types import converter
from segbeam.readers.records import KeptField, Unusable
from shard_files import avro

ALL_TYPED = ["--keep-fields=*", "--keep-types"]
TYPED = {
    "id": pa.array([7, 8], pa.int32()),
    "score": pa.array([0.5, None], pa.float32()),
    "seen": pa.array([1_700_000_000_123_456_789, None], pa.timestamp("ns", "+01:00")),
    "took": pa.array([3, 4], pa.duration("s")),
    "price": pa.array([Decimal("1.50"), None]),
    "raw": pa.array([b"\xff", None]),
    "tags": pa.array([["a", "b"], None]),
    "meta": pa.array([{"day": date(2024, 5, 3), "odd: name": [1]}, None]),
    "counts": pa.array([[("a", 1)], None], pa.map_(pa.string(), pa.int8())),
    "url": pa.array(["u", None]),
}


def write_table(path, **columns):
    path.parent.mkdir(exist_ok=True)
    count = len(next(iter(columns.values())))
    table = pa.table({"text": [f"This is {path.stem} {n}. It ends." for n in range(count)], **columns})
    (pq.write_table if path.suffix == ".parquet" else feather.write_feather)(table, path)
    return path


def kept(out):
    table = pq.read_table(out)
    return table.select(table.column_names[table.column_names.index("doc_offset") + 1 :])


def exported(capsys, out, *flags):
    capsys.readouterr()
    assert main(["export", str(out), *flags]) == 0
    return [json.loads(line, parse_constant=pytest.fail) for line in capsys.readouterr().out.splitlines()]


@pytest.mark.parametrize("name", ["a.parquet", "a.arrow"])
def test_every_field_keeps_its_type_and_value(tmp_path, out, capsys, name):
    assert run(write_table(tmp_path / name, **TYPED), out, *ALL_TYPED) == 0
    assert kept(out).equals(pa.table(TYPED).take([0, 0, 1, 1]))
    assert pq.read_table(out)["doc_id"].to_pylist() == ["7", "7", "8", "8"]
    assert verify(out, "--sources") == 0 and main(["report", str(out)]) == 0
    for flags in (["--format=jsonl"], ["--format=passages", "--max-chars=99"]):
        first = exported(capsys, out, *flags)[0]
        assert [first[name] for name in ("id", "score", "price", "raw")] == [7, 0.5, "1.50", "ff"]
        assert first["meta"] == {"day": "2024-05-03", "odd: name": [1]} and ".123456789" in first["seen"]


def test_a_large_value_is_copied_for_only_a_few_rows_at_a_time(tmp_path, out, monkeypatch):
    monkeypatch.setattr(parquet, "MOST_COPIED_BYTES", 10_000)
    scans = [{"bytes": b"x" * 4000}, None]
    pq.write_table(pa.table({"text": ["It goes on. " * 30] * 2, "scan": scans}), tmp_path / "a.parquet")
    assert run(tmp_path / "a.parquet", out, *ALL_TYPED) == 0 and verify(out, "--sources") == 0
    part = pq.ParquetFile(next(out.glob("part-*")))
    groups = [part.read_row_group(group)["scan"].drop_null() for group in range(part.num_row_groups)]
    assert max(map(len, groups)) == 3
    assert kept(out)["scan"].to_pylist() == [scans[0]] * 30 + [None] * 30


def test_layouts_of_one_type_agree(tmp_path, out, capsys):
    write_table(tmp_path / "in/a.parquet", name=pa.nulls(1), vector=[[]])
    vectors = pa.array([[1, float("nan")]], pa.list_(pa.float32(), 2))
    write_table(tmp_path / "in/b.parquet", name=pa.array(["b"], pa.large_string()), vector=vectors)
    write_table(tmp_path / "in/c.arrow", name=pa.array(["c"]).dictionary_encode())
    (tmp_path / "in/d.txt").write_text("Plain.")
    assert run(tmp_path / "in", out, *ALL_TYPED) == 0 and verify(out) == 0
    assert kept(out).schema.types == [pa.string(), pa.list_(pa.float32())]
    assert [(row["name"], row["vector"]) for row in exported(capsys, out, "--format=jsonl")[::2]] == [
        *((None, []), ("b", [1, None]), ("c", None), (None, None))
    ]


def test_a_shard_that_disagrees_fails_by_name_until_a_type_is_named(tmp_path, out, capsys):
    for name, year in {"a": "1999", "b": 2000, "c": 2001}.items():
        write_table(tmp_path / f"in/{name}.parquet", year=[year])
    flags = ["--keep-fields=year", "--keep-types"]
    assert run(tmp_path / "in", out, *flags) == 1
    assert "a.parquet: its column 'year' is string, and the output's is int64" in capsys.readouterr().err
    assert sources(out) == ["b.parquet", "c.parquet"]
    assert run(tmp_path / "in", out, *flags, "--field-types=year=int16", "--overwrite") == 0
    assert kept(out)["year"].unique().equals(pa.array([1999, 2000, 2001], pa.int16()))
    assert run(tmp_path / "in", out, "--field-types=year=int8", "--overwrite") == 1
    assert "b.parquet: its column 'year' cannot become int8" in capsys.readouterr().err


def test_json_and_csv_take_the_named_types_and_reject_what_does_not_fit(tmp_path, out):
    write_jsonl(tmp_path / "in/a.jsonl", ["One \ud800."], year=1999, meta={"at": "2024-05-03T10:00:00+02:00"})
    (tmp_path / "in/b.csv").write_text("text,year\nTwo.,2000\nThree.,\nFour.,soon\n")
    assert run(tmp_path / "in", out, "--field-types=meta.at=timestamp[us, tz=UTC],year=int64") == 0
    assert kept(out).to_pydict() == {
        "meta.at": [datetime(2024, 5, 3, 8, tzinfo=UTC), None, None],
        "year": [1999, 2000, None],
    }
    ((reason, detail),) = [(reject["reason"], reject["detail"]) for reject in rejects(out)]
    assert (reason, detail) == ("wrong_type", """the field 'year' is "soon", which is no int64""")
    assert verify(out, "--sources") == 0


@pytest.mark.parametrize(
    ("kind", "good", "bad"),
    [
        ("int8", {"7": 7, " -7.0": -7, 2.0: 2}, [1.5, True, 300, "1,0", [1], "\ud800"]),
        ("uint64", {2**63: 2**63}, [-1]),
        ("double", {"1e3": 1000, 2**60: 2.0**60}, ["x", False]),
        ("bool", {"true": True, False: False, 1: True}, [5, "maybe"]),
        ("date32", {"2024-05-03": date(2024, 5, 3)}, ["3 May"]),
        ("timestamp[s]", {60: datetime(1970, 1, 1, 0, 1)}, [1.5]),
        ("decimal(5, 2)", {3: Decimal("3.00"), 1.25: Decimal("1.25")}, [1.255]),
        ("list<int8>", {"[1, 2]": [1, 2], "[]": []}, [[1.5], 3, "[1"]),
    ],
)
def test_no_value_is_bent_to_fit(kind, good, bad):
    convert = converter(KeptField("field", "field", kind))
    assert {value: convert(value)[0].as_py() for value in good} == good
    assert [convert(value) for value in (None, " ", float("nan"))] == [None] * 3
    for value in bad:
        with pytest.raises(Unusable):
            convert(value)


def test_an_unknown_type_is_refused_and_an_unnamed_one_is_warned_of(corpus, out, capsys):
    assert run(corpus, out, "--field-types=id=number") == 2
    assert "'number' is not a type" in capsys.readouterr().err and not out.exists()
    assert run(corpus, out, *ALL_TYPED) == 0
    assert "no Parquet or Arrow shard gives a type for id," in capsys.readouterr().err


def test_all_fields_of_all_formats_are_kept_and_taken_names_get_a_prefix(tmp_path, out):
    corpus = tmp_path / "in"
    write_jsonl(corpus / "year=2024/a.jsonl", ["One."], source="wire", input_source="x", meta={"n": 1})
    (corpus / "b.csv").write_text(",Text,Lang,url\n0,Two.,deu,u\n")
    with zipfile.ZipFile(corpus / "c.zip", "w") as archive:
        archive.writestr("c.jsonl", '{"text": "Three."}\n{"text": "Four.", "late": true}\n')
    assert run(corpus, out, "--keep-fields=*", "--rename-fields=url=link") == 0
    assert [{k: v for k, v in row.items() if v} for row in kept(out).to_pylist()] == [
        {"link": "u", "input_Lang": "deu"},
        {},
        {"late": "true"},
        {"year": "2024", "id": "a-0", "input_input_source": "wire", "input_source": "x", "meta": '{"n": 1}'},
    ]
    assert verify(out, "--sources") == 0


def test_a_field_that_the_sample_lacks_is_named(tmp_path, out, capsys, monkeypatch):
    monkeypatch.setattr(found_fields, "_SAMPLED_CHARS", 1)
    (corpus := tmp_path / "a.jsonl").write_text('{"text": "A.", "n": 1}\n{"text": "B.", "rare": 2}\n')
    assert run(corpus, out, "--keep-fields=*") == 0
    assert "no column for 'rare', first met in a.jsonl" in capsys.readouterr().err
    assert run(corpus, out, "--keep-fields", "*", "rare", "--overwrite") == 0
    assert kept(out).to_pydict() == {"rare": [None, "2"], "n": ["1", None]}
    assert capsys.readouterr().err == ""


def test_a_rerun_keeps_the_folders_columns(tmp_path, out, capsys):
    write_table(tmp_path / "in/b.parquet", year=[1])
    run(tmp_path / "in", out, *ALL_TYPED)
    stamps = part_stamps(out)
    write_table(tmp_path / "in/a.parquet", extra=[1.5], year=[2])
    assert run(tmp_path / "in", out, *ALL_TYPED) == 0 and verify(out, "--sources") == 0
    assert stamps.items() < part_stamps(out).items() and kept(out).column_names == ["year"]
    assert "no column for 'extra'" in capsys.readouterr().err
    assert run(tmp_path / "in", out, "--keep-fields=*") == 2
    assert "keep-types was true and is now false. Pass" in capsys.readouterr().err


def test_the_options_outlast_an_upgrade_and_a_refresh(tmp_path, out, monkeypatch):
    """A shard leaves an older part, whose other rows are then copied."""
    flags = [*ALL_TYPED, "--token-offsets", "--dedup-key=loose"]
    monkeypatch.setattr("segbeam.plan.units._LEAST_PACKS", 1)
    for name in "bc":
        write_table(tmp_path / f"in/{name}.parquet", **TYPED)
    run(tmp_path / "in", out, *flags)
    monkeypatch.setattr(fingerprint, "fingerprint", lambda: "0" * 16)
    (tmp_path / "in/c.parquet").unlink()
    write_jsonl(tmp_path / "in/d.jsonl", ["IT ENDS", "SO SOON"], id=3, tags=["c"])
    assert run(tmp_path / "in", out, *flags) == 0 and verify(out, "--sources") == 0
    assert len({part["fingerprint"] for part in manifest(out)["parts"]}) == 2
    carried = rows(out)
    assert [(row["text"], row["id"], row["tags"], row["token_ends"]) for row in carried] == [
        ("This is b 0.", 7, ["a", "b"], [4, 7, 9, 11, 12]),
        ("It ends.", 7, ["a", "b"], [2, 7, 8]),
        ("SO SOON", 3, ["c"], [2, 7]),
    ]
    assert run(tmp_path / "in", out, *flags, "--refresh") == 0 and rows(out) == carried
    assert {part["fingerprint"] for part in manifest(out)["parts"]} == {"0" * 16}


def write_as_spark(path, *times):
    path.parent.mkdir(exist_ok=True)
    table = pa.table({"text": ["One."] * len(times), "at": times, "all": [[time] for time in times]})
    pq.write_table(table, path, use_deprecated_int96_timestamps=True, store_schema=False)
    return path


def test_sparks_timestamps_keep_their_years_and_a_type_that_spark_reads(tmp_path, out, capsys):
    times = [datetime.max, datetime.min]
    assert run(write_as_spark(tmp_path / "a.parquet", *times), out, *ALL_TYPED) == 0
    assert kept(out).equals(pa.table({"at": times, "all": [[time] for time in times]}))
    assert pq.read_metadata(next(out.glob("part-*"))).metadata[b"org.apache.spark.version"] >= b"3"
    assert capsys.readouterr().err == ""
    assert run(tmp_path / "a.parquet", out, "--keep-fields=at", "--overwrite") == 0
    assert kept(out)["at"].to_pylist() == [time.isoformat() for time in times]


def test_a_folder_with_nanoseconds_is_warned_of_and_takes_in_sparks_timestamps(tmp_path, out, capsys):
    day = datetime(2024, 5, 3)
    write_table(tmp_path / "in/a.parquet", at=pa.array([day], pa.timestamp("ns")))
    assert run(tmp_path / "in", out, *ALL_TYPED) == 0
    assert "for Spark, pass --field-types 'at=timestamp[us]'" in capsys.readouterr().err
    write_as_spark(tmp_path / "in/b.parquet", day)
    assert run(tmp_path / "in", out, *ALL_TYPED) == 0
    assert kept(out)["at"].to_pylist() == [day] * 3


def test_bad_bytes_in_avro_strings_are_replaced(tmp_path, out):
    stored = avro([{"text": "One #.", "note": "#"}], text="string", note="string")
    (tmp_path / "a.avro").write_bytes(stored.replace(b"One #.\x02#", b"One \xff.\x02\xff"))
    assert run(tmp_path / "a.avro", out, "--keep-fields=note") == verify(out, "--sources") == 0
    assert [(row["text"], row["note"]) for row in rows(out)] == [("One \ufffd.", "\ufffd")]
