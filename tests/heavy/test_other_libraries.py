"""The code of docs/guide/output.md, as it stands, on a folder with every kind of file that a run leaves."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from job_helpers import rows, run, write_jsonl
from segcore import Segmenter

PAGE = (Path(__file__).parents[2] / "docs/guide/output.md").read_text()
BLOCKS = {code.split()[1]: code for code in re.findall(r"```python\n(.*?)```", PAGE, re.S)}
AS_ARROW = {
    "segbeam": "result",
    "pandas": "pyarrow.table(result)",
    "duckdb": "pyarrow.table(result)",
    "polars": "result.to_arrow()",
    "datasets": "result.with_format('arrow')[:]",
}
SAVE = """
import pyarrow.parquet
for name, result in dict(sentences=sentences, english=english).items():
    pyarrow.parquet.write_table({}, name + ".parquet")
"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("libraries")
    write_jsonl(home / "in/0.jsonl", [" "])  # the first part has no rows
    write_jsonl(home / "in/a.jsonl", ["The tide is in. Boats are out."], language="en")
    write_jsonl(home / "in/b.jsonl", ["Die Flut ist da. Boote fahren aus.", 7], language="de", url="u")
    write_jsonl(home / "in/c.jsonl", ["The tide is in."], language="en")  # nor has this, after --dedup
    assert run(home / "in", home / "sentences", "--lang-field=language", "--keep-fields=url", "--dedup") == 0
    assert {"_dedup", "_rejects", "_report.html"} < {path.name for path in (home / "sentences").iterdir()}
    assert [pq.read_metadata(part).num_rows for part in sorted(home.glob("sentences/part-*"))] == [0, 2, 2, 0]
    return home


@pytest.mark.parametrize("library", sorted(BLOCKS.keys() | AS_ARROW.keys()))
def test_the_documented_lines_give_the_rows(home, library):
    offline = {"HF_HUB_OFFLINE": "1", "HF_DATASETS_OFFLINE": "1", "HF_HOME": str(home / "cache")}
    code = BLOCKS[library] + SAVE.format(AS_ARROW[library])
    subprocess.run([sys.executable, "-c", code], cwd=home, env=os.environ | offline, check=True)
    found = pq.read_table(home / "sentences.parquet")
    assert found.sort_by([("source", "ascending"), ("sentence_id", "ascending")]).to_pylist() == rows(
        home / "sentences"
    )
    assert found["char_start"].type == pa.int64()
    assert pq.read_table(home / "english.parquet")["text"].to_pylist() == [
        "The tide is in.",
        "Boats are out.",
    ]


def test_a_polars_column_gives_each_text_its_language():
    import polars

    frame = polars.DataFrame({"text": ["One.", "Zwei.", "12"], "lang": ["en", "de", None]})
    for langs in (frame["lang"], frame["lang"].cast(polars.Categorical)):
        assert Segmenter("fr").table(frame["text"], lang=langs)["lang"].to_pylist() == ["en", "de", "fr"]


def test_a_polars_column_becomes_a_table():
    import polars

    frame = polars.DataFrame({"text": ["It rained. We left.", None, "Nobody came."]})
    assert Segmenter("en").table(frame["text"]).equals(Segmenter("en").table(frame["text"].to_list()))
    assert Segmenter("en").table(frame["text"].to_arrow())["doc_index"].to_pylist() == [0, 0, 2]
    with pytest.raises(TypeError, match="not a DataFrame"):
        Segmenter().table(frame)
