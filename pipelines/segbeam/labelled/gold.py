"""Reads labelled sentences: JSON Lines, CoNLL-U, a table, or one sentence per line."""

import json
import os
import re
import warnings
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from segbeam.errors import UsageError
from segbeam.labelled.tables import BadLine, find_header, table_rows
from segbeam.wording import plural
from segcore import RuleFile

_CONLLU_COLUMNS = 10
_UNSPACED_END = re.compile(r"[\u3001-\u30ff\u3400-\u9fff\uff01-\uff9f][”’\"')!?]{0,3}$")
_NUMBERED = re.compile(r"\s*\d+\t")
_FORMAT_BY_SUFFIX = {".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl", ".conllu": "conllu"}

_Line = tuple[int, str]


class GoldDocument(NamedTuple):
    """`sentences` hold all of `text` but white space. `line` is where the document starts in its file."""

    line: int
    text: str
    sentences: list[str]
    lang: str | None = None


def read_gold(path: str, gold_format: str = "auto") -> list[GoldDocument]:
    lines = list(enumerate(RuleFile.of(path).lines(), 1))
    gold_format = named_format(path, gold_format) or _format_of(path, lines)
    try:
        documents = list(GOLD_READERS[gold_format](lines))
    except BadLine as error:
        number, cause = error.args
        raise UsageError(f"{path}, line {number}: {cause} (read as --gold-format {gold_format})") from None
    if not any(document.text.strip() for document in documents):
        raise UsageError(f"{path}: holds no sentences")
    if gold_format == "csv":
        _warn_of_empty_rows(path, lines)
    return documents


def named_format(path: str, gold_format: str) -> str | None:
    """The one that the user or the file's suffix names, if either does."""
    return _FORMAT_BY_SUFFIX.get(os.path.splitext(path)[1].lower()) if gold_format == "auto" else gold_format


def _format_of(path: str, lines: list[_Line]) -> str:
    first_block = [line.strip() for _, line in next(_blocks(lines), [])]
    if first_block and first_block[0].startswith(('{"', '{ "', '[{"')):
        return "jsonl"
    is_conllu = any(line.startswith(("1\t", "1-2\t")) and line.count("\t") > 2 for line in first_block)
    if is_conllu and not find_header(first_block[:1]):
        return "conllu"
    header = find_header([line for _, line in lines])
    is_table = (
        path.lower().endswith((".csv", ".tsv"))
        or (header and header.line == 1 and len(header.names) > 1)
        or all(_NUMBERED.match(line) for _, line in lines if line.strip())
    )
    return "csv" if first_block and is_table else "lines"


def _blocks(lines: list[_Line]) -> Iterator[list[_Line]]:
    return (list(block) for filled, block in groupby(lines, lambda line: bool(line[1].strip())) if filled)


def _json_lines(lines: list[_Line]) -> Iterator[GoldDocument]:
    for number, line in lines:
        if not line.strip():
            continue
        try:
            record = json.loads(line)
        except (ValueError, RecursionError) as error:
            raise BadLine(number, f"not one whole JSON object: {getattr(error, 'msg', error)}") from None
        sentences = record.get("sentences") if isinstance(record, dict) else None
        if not isinstance(sentences, list) or not all(isinstance(sentence, str) for sentence in sentences):
            raise BadLine(number, 'expected an object whose "sentences" is a list of strings')
        text, lang = record.get("text"), record.get("lang")
        for name, value in ("text", text), ("lang", lang):
            if not isinstance(value, str | None):
                raise BadLine(number, f'"{name}" is not a string')
        if text is None:
            text = _joined(sentences)
        _require_same_text(number, text, sentences)
        yield GoldDocument(number, text, sentences, (lang or "").strip() or None)


def _require_same_text(number: int, text: str, sentences: list[str]) -> None:
    whole, parts = "".join(text.split()), "".join("".join(sentences).split())
    if whole != parts:
        same = len(os.path.commonprefix([whole, parts]))  # noqa: RUF071 (these are not paths)
        raise BadLine(
            number,
            f'"text" has {whole[same : same + 20]!r} where "sentences" has {parts[same : same + 20]!r}',
        )


def _plain_lines(lines: list[_Line]) -> Iterator[GoldDocument]:
    for block in _blocks(lines):
        sentences = [line.strip() for _, line in block]
        yield GoldDocument(block[0][0], _joined(sentences), sentences)


def _table(lines: list[_Line]) -> Iterator[GoldDocument]:
    """A change of id or language ends a document. In a table without ids, so does an empty row."""
    rows = list(table_rows([line for _, line in lines]))
    if any(row.document for row in rows):
        rows = [row for row in rows if row.sentence]
    for (filled, _, lang), group in groupby(rows, lambda row: (bool(row.sentence), row.document, row.lang)):
        if filled:
            document = list(group)
            sentences = [row.sentence for row in document]
            yield GoldDocument(document[0].line, _joined(sentences), sentences, lang or None)


def _warn_of_empty_rows(path: str, lines: list[_Line]) -> None:
    """They may be meant to part documents, or be left over from editing."""
    rows = list(table_rows([line for _, line in lines]))
    starts = [next(run) for _, run in groupby(rows, lambda row: bool(row.sentence))]
    gaps = [row.line for row in starts[1:-1] if not row.sentence]
    if gaps and not any(row.document for row in rows):
        warnings.warn(
            f"{path}, line {gaps[0]}: an empty row ends a document, so no boundary is scored or learned "
            f"there ({plural(len(gaps), 'such place')}). If that is wrong, delete it or add a column doc_id",
            stacklevel=1,
        )


def _joined(sentences: list[str]) -> str:
    """Chinese and Japanese put no space between sentences."""
    return "".join(s if _UNSPACED_END.search(s) else s + " " for s in sentences).rstrip()


def _conllu(lines: list[_Line]) -> Iterator[GoldDocument]:
    """Each paragraph is a document, so that no boundary is given away by a blank line."""
    paragraphs: list[tuple[int, list[str]]] = []
    starts_paragraph = True
    for block in _blocks(lines):
        comments = (line.lstrip("# ") for _, line in block if line.startswith("#"))
        starts_paragraph |= any(comment.startswith(("newdoc", "newpar")) for comment in comments)
        if sentence := "".join(_surface_tokens(block)):
            if starts_paragraph:
                paragraphs.append((block[0][0], []))
            paragraphs[-1][1].append(sentence)
            starts_paragraph = False
    for number, sentences in paragraphs:
        yield GoldDocument(number, "".join(sentences).rstrip(), [sentence.strip() for sentence in sentences])


def _surface_tokens(block: list[_Line]) -> Iterator[str]:
    """Each with the space after it. A range such as 3-4 stands for its words, and 3.1 is an empty node."""
    covered = words = 0
    for number, line in block:
        if line.startswith("#"):
            continue
        columns = line.strip().split("\t")
        if len(columns) != _CONLLU_COLUMNS:
            raise BadLine(number, f"expected {_CONLLU_COLUMNS} tab-separated columns, found {len(columns)}")
        if "." in columns[0]:
            continue
        first, _, last = columns[0].partition("-")
        if first != str(words + 1) or not (last or first).isdecimal():
            raise BadLine(number, f"expected word {words + 1} or a blank line, found {columns[0]!r}")
        words += not last
        if int(first) > covered:
            covered = int(last or first)
            yield columns[1] + ("" if "SpaceAfter=No" in columns[-1].split("|") else " ")


GOLD_READERS: dict[str, Callable[[list[_Line]], Iterator[GoldDocument]]] = {
    "jsonl": _json_lines,
    "conllu": _conllu,
    "csv": _table,
    "lines": _plain_lines,
}
