import gzip
import json
import os
import sys
import warnings

import duckdb
import pandas
import pyarrow.parquet as pq
import pytest

from job_helpers import command, manifest, prose, rows, run, sources, texts, verify, write_corpus, write_jsonl
from segbeam.cli import main, parse
from segbeam.commands.run import job_from
from segbeam.output.schema import schema_for
from segbeam.readers import limits
from segbeam.runners.beam_setup import pipeline_options
from segbeam.runners.launch import launch

SEMICOLON_RULES = """<srx xmlns="http://www.lisa.org/srx20" version="2.0"><header cascade="yes"/><body>
<languagerules><languagerule languagerulename="all">
<rule break="yes"><beforebreak>;</beforebreak><afterbreak> </afterbreak></rule></languagerule></languagerules>
<maprules><languagemap languagepattern=".*" languagerulename="all"/></maprules></body></srx>"""


def test_a_row_has_the_documented_columns(tmp_path, out):
    write_jsonl(tmp_path / "in/a.jsonl", ["Él came.\n\nWe left."])
    assert run(tmp_path / "in", out) == 0
    assert rows(out)[1] == {
        "doc_id": "a-0",
        "sentence_id": 2,
        "paragraph_id": 2,
        "text": "We left.",
        "char_start": 10,
        "char_end": 18,
        "tokens": ["We", "left", "."],
        "lang": "en",
        "source": "a.jsonl",
        "doc_offset": 0,
    }
    schema = pq.read_table(out).schema
    assert schema.equals(schema_for({}))
    assert json.loads(schema.metadata[b"segbeam"])["settings"]["rules_digest"].startswith("sha256:")


@pytest.mark.parametrize("flags", [[], ["--dedup", "--no-tokens"]])
def test_other_tools_open_the_folder_as_it_is(corpus, out, flags):
    (corpus / "bad.jsonl").write_text('{"text": "Fine."}\n{broken\n')
    assert run(corpus, out, *flags) == 0
    count = manifest(out)["totals"]["sentences"]
    assert count == (17 if flags else 31)
    assert len(pandas.read_parquet(out)) == pq.read_table(out).num_rows == count
    assert duckdb.execute("select count(*) from read_parquet(?)", [f"{out}/**/*.parquet"]).fetchone() == (
        count,
    )
    assert ("tokens" in pq.read_table(out).schema.names) == (not flags)


@pytest.mark.parametrize("flags", [[], ["--dedup"]])
def test_an_input_without_sentences_still_opens(tmp_path, out, flags):
    write_jsonl(tmp_path / "in/a.jsonl", ["", " \n"])
    assert run(tmp_path / "in", out, *flags) == 0
    assert pq.read_table(out).schema.equals(schema_for({}))
    assert manifest(out)["totals"]["skipped"] == {"empty_document": 2}
    assert verify(out, "--sources") == 0


def test_rows_do_not_depend_on_ranges_packs_batches_or_pieces(tmp_path, out, shrink, monkeypatch):
    corpus = write_corpus(tmp_path / "in", shards=40, documents=2)
    write_jsonl(corpus / "large.jsonl", prose("large", 200))
    (corpus / "long.txt").write_text(" ".join(prose("long", 200)))
    assert run(corpus, tmp_path / "plain") == 0
    shrink()
    monkeypatch.setattr(limits, "MAX_BATCHED_CHARS", 37)
    assert run(corpus, out) == 0
    assert rows(out) == rows(tmp_path / "plain")
    parts = [[segment["source"] for segment in part["segments"]] for part in manifest(out)["parts"]]
    assert parts.count(["large.jsonl"]) > 3
    assert max(map(len, parts)) > 1
    assert pq.read_table(out).to_pylist() == rows(out), "a fresh run's parts list in corpus order"
    assert verify(out, "--sources") == 0


def test_kept_fields_and_own_languages_reach_each_row(tmp_path, out):
    path = tmp_path / "a.jsonl"
    path.write_text('{"text": "Eins. Zwei.", "l": "de", "m": {"url": "u"}}\n{"text": "One."}\n')
    assert run(path, out, "--lang-field", "l", "--keep-fields", "m.url") == 0
    assert [(row["lang"], row["m.url"]) for row in rows(out)] == [("de", "u"), ("de", "u"), ("en", None)]
    assert verify(out, "--sources") == 0


def test_plain_text_has_no_fields_to_keep(corpus, out):
    (corpus / "a.txt").write_text("Plain.")
    assert run(corpus, out, "--keep-fields", "id") == 0
    assert [row["id"] for row in rows(out)[:2]] == [None, "s000-0"]


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        (["a"], ["deep/y.txt", "x.txt"]),
        (["a/x.txt"], ["x.txt"]),
        (["a/*.txt"], ["x.txt"]),
        (["*/x.txt"], ["a/x.txt", "b [1]/x.txt"]),
        (["a/**/*.txt"], ["deep/y.txt", "x.txt"]),
        (["a/*"], ["deep/y.txt", "x.txt"]),
        (["b [1]/*.txt"], ["x.txt"]),
        (["a", "b [1]"], ["a/deep/y.txt", "a/x.txt", "b [1]/x.txt"]),
        (["a", "a/deep/y.txt", "./a/*.txt"], ["deep/y.txt", "x.txt"]),
    ],
)
def test_a_source_is_the_path_below_the_input_root(tmp_path, out, monkeypatch, inputs, expected):
    for name in ("a/x.txt", "a/deep/y.txt", "a/.hidden.txt", "a/_SUCCESS", "b [1]/x.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / name).write_text("One.")
    if "*" not in "".join(inputs):
        (tmp_path / "a/deep/loop").symlink_to(tmp_path / "a")
    monkeypatch.chdir(tmp_path)
    assert run(inputs[0], out, *(f"--input={pattern}" for pattern in inputs[1:])) == 0
    assert [row["source"] for row in rows(out)] == expected


def test_a_file_name_need_not_be_unicode(tmp_path, out):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / os.fsdecode(b"caf\xe9.txt")).write_text("One.")
    assert run(tmp_path / "in", out) == 0
    assert sources(out) == ["caf\\xe9.txt"]


@pytest.mark.parametrize("pattern", ["", "**/*", "*"])
def test_an_output_folder_inside_the_input_is_not_read(corpus, pattern):
    for _ in range(2):
        assert run(corpus / pattern, corpus / "out") == 0
    assert sources(corpus / "out") == ["s000.jsonl", "s001.jsonl", "s002.jsonl"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--input", "nothing/*.txt"], "matches no file"),
        (["--dedupe"], "did you mean --dedup?"),
        (["--worker", "2"], "unrecognized argument: --worker"),
        (["--runn=DirectRunner"], "did you mean --runner?"),
        (["--num_workers=many"], "invalid int value"),
        (["--runner=Nope"], "Nope"),
        (["--rules", "absent.srx"], "absent.srx"),
        (["--min-chars=9", "--max-chars=3"], "keeps nothing"),
        (["--no_tokens=maybe"], "true or false"),
        (["--input", "nope://a/b"], "no filesystem"),
    ],
)
def test_a_wrong_command_is_refused_before_any_work(corpus, out, capsys, flags, message):
    assert run(corpus, out, *flags) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not out.exists()


@pytest.mark.parametrize(
    ("url", "client", "extra"), [("s3://b/k", "boto3", "aws"), ("gs://b/k", "google.cloud.storage", "gcp")]
)
def test_a_missing_extra_gives_the_install_command(out, capsys, monkeypatch, url, client, extra):
    monkeypatch.setitem(sys.modules, client, None)
    assert run(url, out) == 2
    assert f"pip install 'segbeam[{extra}]'" in capsys.readouterr().err


def test_flags_come_from_templates_and_from_a_file(tmp_path, out):
    shard = tmp_path / "a.jsonl.gz"
    shard.write_bytes(gzip.compress(b'{"body": "One; two. Three"}\n{"body": "One;"}\n'))
    (tmp_path / "r.srx").write_text(SEMICOLON_RULES)
    config = tmp_path / "c.toml"
    config.write_text(
        f"input = ['{shard}']\noutput = 'elsewhere'\nrules = '{tmp_path}/r.srx'\ntext-field = 'title'\n"
        "dedup = true\n[beam]\nrunner = 'DirectRunner'\n"
    )
    flags = ["--text_field=body", "--no_tokens=true", "--dedup=false", "--id_field=", "--output", str(out)]
    assert main(["run", f"--config={config}", *flags]) == 0
    assert texts(out) == ["One;", "two. Three", "One;"]
    assert "tokens" not in rows(out)[0]


@pytest.mark.parametrize(
    ("toml", "message"), [("dedupe = true", "dedupe"), ("lang = ", "line 1"), ("lang = {}", "lang")]
)
def test_a_bad_config_file_is_named(corpus, out, tmp_path, capsys, toml, message):
    (tmp_path / "c.toml").write_text(toml + "\n")
    assert run(corpus, out, "--config", tmp_path / "c.toml") == 2
    error = capsys.readouterr().err
    assert "c.toml" in error and message in error


def test_rules_for_another_language_warn_once(corpus, out, tmp_path, capsys):
    (tmp_path / "r.srx").write_text(SEMICOLON_RULES.replace('pattern=".*"', 'pattern="de"'))
    with warnings.catch_warnings(action="always"):
        assert run(corpus, out, "--rules", tmp_path / "r.srx") == 0
    assert capsys.readouterr().err.count("no rules for the language") == 1


def test_the_summary_is_short_or_json_or_absent(corpus, out, capsys):
    run(corpus, out)
    shown = capsys.readouterr()
    assert "15 documents, 30 sentences" in shown.out and str(out) in shown.out and not shown.err
    run(corpus, out, "--json")
    summary = json.loads(capsys.readouterr().out)
    assert (summary["status"], summary["sentences"], summary["shards_processed"]) == ("complete", 30, 0)
    run(corpus, out, "--quiet")
    assert capsys.readouterr() == ("", "")


def test_beam_counters_report_the_work(corpus, out):
    (corpus / "bad.jsonl").write_text('{"text": "Fine."}\n{broken\n')
    outcome = launch(job_from(parse(command(corpus, out))), pipeline_options([]), workers=1)
    counters = {c.key.metric.name: c.result for c in outcome.result.metrics().query()["counters"]}
    size = sum(path.stat().st_size for path in corpus.iterdir())
    assert counters == {"documents": 16, "sentences": 31, "bytes": size, "rejects": 1, "dropped": 0}
