import json
import os
import subprocess
import sys

import pytest

from segbeam.cli import main
from segbeam.labelled.gold import read_gold
from shared_data import shared_path

# The rules miss the first boundary and add one after "Go."
SENTENCES = ["Red tea", "Brown rice is good.", "We said Go. Nobody went.", "It rained."]
SUMMARY = "precision 66.7  recall 66.7  F1 66.7  (3 boundaries, 1 missed, 1 extra)"


def word(number, form, misc="_"):
    return "\t".join([str(number), form, *"_______", misc]) + "\n"


def conllu(sentences):
    return "\n".join("".join(word(n, form) for n, form in enumerate(s.split(), 1)) for s in sentences)


@pytest.fixture
def evaluate(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(name, content, *flags):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main(["evaluate", name, *flags])
        output = capsys.readouterr()
        return status, output.out + output.err

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "content",
    [
        json.dumps({"sentences": SENTENCES}),
        json.dumps({"text": " ".join(SENTENCES), "sentences": SENTENCES}),
        "\n".join(SENTENCES),
        conllu(SENTENCES),
    ],
)
def test_every_format_gives_the_same_report(evaluate, content, encoding):
    status, output = evaluate("gold", content.replace("\n", "\r\n").encode(encoding), "--lang", "en")
    assert status == 0
    assert output.splitlines() == [
        "gold:1: missed  Red tea || Brown rice is good. We said Go. Nobody",
        "gold:1: extra   Red tea Brown rice is good. We said Go. || Nobody went. It rained.",
        f"gold: {SUMMARY}",
    ]


def test_max_errors_leaves_the_scores_alone(evaluate):
    assert evaluate("g", "\n".join(SENTENCES), "--max-errors", "0") == (0, f"g: {SUMMARY}\n")


def test_a_record_names_its_language_unless_the_flag_does(evaluate):
    record = json.dumps({"lang": "de", "sentences": ["We met on the 3. Oktober.", "It rained all day."]})
    assert "F1 100.0" in evaluate("g.jsonl", record)[1]
    assert "F1 66.7" in evaluate("g.jsonl", record, "--lang", "en")[1]


def test_the_end_of_a_document_earns_nothing(evaluate):
    assert "F1 n/a  (0 boundaries" in evaluate("g", "It rained.\n\nWe left.\n")[1]


def test_context_is_one_line_of_utf8_in_any_locale(tmp_path):
    (tmp_path / "g").write_text(json.dumps({"sentences": ["Thé\x1b", "vert\nglacé"]}))
    command = [sys.executable, "-m", "segbeam", "evaluate", "g", "--newlines", "wrap"]
    output = subprocess.check_output(command, cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert output.decode().splitlines()[0] == r"g:1: missed  Thé\x1b || vert\nglacé"


def test_conllu_is_rebuilt_from_surface_tokens_by_paragraph(tmp_path):
    path = tmp_path / "g.conllu"
    first = word(1, "Voy") + word("2-3", "al", "SpaceAfter=No") + word(2, "a") + word(3, "el")
    path.write_text(
        f"{first}{word('3.1', 'x')}{word(4, '.')}\n{word(1, 'Sí')}\n# newpar\n{word(1, 'No')}", "utf-8"
    )
    assert [(d.text, d.sentences) for d in read_gold(str(path))] == [
        ("Voy al. Sí", ["Voy al.", "Sí"]),
        ("No", ["No"]),
    ]


def test_lines_of_chinese_are_joined_by_nothing(tmp_path):
    path = tmp_path / "g.txt"
    path.write_text("他说：“好。”\n走吧。\n\n간다.\n좋다.\n", "utf-8")
    assert [document.text for document in read_gold(str(path))] == ["他说：“好。”走吧。", "간다. 좋다."]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.jsonl", '{"sentences": ["A."]}\n{"sent', "g.jsonl, line 2: not one whole JSON object"),
        ("g.jsonl", '{"text": "A."}', 'line 1: expected an object whose "sentences"'),
        ("g.jsonl", '{"sentences": ["A."], "lang": 3}', '"lang" is not a string'),
        ("g.jsonl", '{"text": "A. B.", "sentences": ["A.", "C."]}', "has 'B.' where \"sentences\" has 'C.'"),
        ("g.conllu", "1 Hi _", "line 1: expected 10 tab-separated columns, found 1"),
        ("g.conllu", word(1, "A") + word(1, "B"), "line 2: expected word 2 or a blank line"),
        ("g.txt", "\n \n", "g.txt: holds no sentences"),
        ("g.txt", b"Hi.\nCaf\xe9.", "g.txt, line 2: byte 0xE9"),
    ],
)
def test_bad_gold_is_named(evaluate, name, content, message):
    status, output = evaluate(name, content)
    assert status == 2
    assert message in output


SPOKEN = ['"Go," he said.', "It rained, a lot."]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.csv", 'id,sentence\n1,"""Go,"" he said."\n2,"It rained, a lot."\n'),
        ("g.txt", 'Text;id\n"""Go,"" he said.";1\nIt rained, a lot.;2\n'),
        ("g.csv", 'Our gold\n\nsentence\n"""Go,"" he said."\nIt rained, a lot.\n'),
        ("g.tsv", 'id\ta\tb\tsentence\n1\t\t\t"Go," he said.\n2\t\t\tIt rained, a lot.\n'),
    ],
)
def test_a_table_gives_its_sentence_column(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    assert [document.sentences for document in read_gold(str(tmp_path / name))] == [SPOKEN]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        'doc_id,lang,sentence\na,en,"A\nb."\na,en,C.\nb,de,D.\n,,\nb,de,E.',
        'Doc Id,Lang,Sentence\na,en,"A\nb."\na,EN,C.\nb,de.,D.\n  \nb,de,E.\n```',
        'docId,lang,sentence\na,en,"A\nb."\n,,C.\nb,de,D.\n\n,,E.',
    ],
)
def test_the_documents_of_a_table(tmp_path, content):
    (path := tmp_path / "g.csv").write_text(content)
    assert [(d.line, d.sentences, d.lang) for d in read_gold(str(path))] == [
        (2, ["A\nb.", "C."], "en"),
        (5, ["D.", "E."], "de"),
    ]


def test_without_ids_an_empty_row_ends_a_document_and_is_named(tmp_path):
    (path := tmp_path / "g.csv").write_text("sentence,lang\n\nA.,en\n \n\nB.,\nC.,\n\n")
    with pytest.warns(UserWarning, match=r"g.csv, line 4: an empty row ends a document.*\(1 such place\)"):
        assert [(d.sentences, d.lang) for d in read_gold(str(path))] == [(["A."], "en"), (["B.", "C."], None)]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("g.csv", "1,One.\n2,Two.", "line 1: no header names a column `sentence`"),
        ("g.txt", "1\tOne.\n2\tTwo.", "line 1: no header names a column `sentence`"),
        ("g.csv", "id,sentence\n1,One.\n2,Two, three.", "line 3: it has 3 cells and the header has 2"),
        ("g.csv", 'id,sentence\n1,"One.\n2,Two.', "line 2: its quotes are not as CSV has them"),
    ],
)
def test_an_unclear_table_is_refused(evaluate, name, content, cause):
    status, output = evaluate(name, content)
    assert status == 2 and cause in output
    assert evaluate(name, content, "--gold-format", "lines")[0] == 0


def test_the_case_of_a_csv_file():
    (document,) = read_gold(str(shared_path("cases/files/gold.csv")))
    assert document.sentences == ["Dr. Vale left.", "We stayed.", "It rained, a lot."]
