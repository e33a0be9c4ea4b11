"""Finds the sentences in a CSV or TSV file of gold, as a spreadsheet saves it."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

# The names that a header may have for each column, the best first. Case, spaces, _ and - do not count.
_SENTENCE = ("sentence", "sentences", "text")
_DOCUMENT = ("docid", "documentid", "document", "doc")
_LANG = ("lang", "language")
_MOST_TITLE_LINES = 10


class BadLine(Exception):
    """Its arguments are the line's number and the cause."""


class Header(NamedTuple):
    line: int
    delimiter: str
    names: list[str]


class Row(NamedTuple):
    """An empty row has an empty sentence."""

    line: int
    sentence: str
    document: str
    lang: str


def find_header(lines: list[str]) -> Header | None:
    for number, line in enumerate(islice(lines, _MOST_TITLE_LINES + 1), 1):
        for delimiter in "\t,;|":
            names = [re.sub(r'[\s"_-]', "", name).lower() for name in line.split(delimiter)]
            if any(name in _SENTENCE for name in names):
                return Header(number, delimiter, names)
    return None


def table_rows(lines: list[str]) -> Iterator[Row]:
    if not (header := find_header(lines)):
        raise BadLine(
            1,
            "no header names a column `sentence`. Add one, or pass --gold-format lines if each whole line is "
            "a sentence",
        )
    columns = [
        next((header.names.index(name) for name in names if name in header.names), None)
        for names in (_SENTENCE, _DOCUMENT, _LANG)
    ]
    document = lang = ""
    for number, cells in _records(lines, header):
        if any(map(str.strip, cells[len(header.names) :])):
            raise BadLine(
                number,
                f"it has {len(cells)} cells and the header has {len(header.names)}. "
                f"Put quotes around a sentence that holds {header.delimiter!r}",
            )
        sentence, own_id, own_lang = (
            cells[i].strip() if i is not None and i < len(cells) else "" for i in columns
        )
        if cells and cells[0].strip() == "```":  # the end of a table that was copied from Markdown
            continue
        # Spreadsheets give the value of merged cells only in their first row.
        if own_id not in ("", document) or not (document or sentence):
            document, lang = own_id, ""
        lang = unicodedata.normalize("NFKC", own_lang).lower().rstrip(".") or lang
        yield Row(number, sentence, document, lang)


def _records(lines: list[str], header: Header) -> list[tuple[int, list[str]]]:
    body, first = lines[header.line :], header.line + 1
    reader = csv.reader((line + "\n" for line in body), delimiter=header.delimiter, strict=True)
    records, number = [], first
    try:
        for cells in reader:
            records.append((number, cells))
            number = first + reader.line_num
    except csv.Error as error:
        if header.delimiter != "\t":
            raise BadLine(number, f"its quotes are not as CSV has them: {error}") from None
        # Most programs that write TSV leave a sentence's own quotes as they are.
        return [(number, line.split("\t")) for number, line in enumerate(body, first)]
    return records
