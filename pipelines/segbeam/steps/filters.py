"""The filters on sentences. Each looks at a whole Arrow batch at once."""

import unicodedata
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from segbeam.plan.filters import Filters
from segbeam.plan.job import Job
from segcore import KINDS
from segcore.base.language_codes import covers
from segcore.tables import utf8_of


def failures(job: Job, arrays: dict[str, pa.Array]) -> Iterator[tuple[str, NDArray[Any]]]:
    """For each filter that is on, its reason and a mask of the rows that fail it."""
    filters = job.filters
    if filters.keep_langs is not None:
        langs = arrays["lang"]
        unwanted = np.array([not _keeps(filters, lang) for lang in langs.dictionary.to_pylist()], bool)
        yield "language", unwanted[langs.indices.to_numpy()]
    if filters.keep_kinds is not None:
        yield (
            "kind",
            np.array([kind not in filters.keep_kinds for kind in KINDS])[arrays["kind"].indices.to_numpy()],
        )
    if filters.min_chars is not None or filters.max_chars is not None:
        lengths = arrays["char_end"].to_numpy() - arrays["char_start"].to_numpy()
        if filters.min_chars is not None:
            yield "too_few_chars", lengths < filters.min_chars
        if filters.max_chars is not None:
            yield "too_many_chars", lengths > filters.max_chars
    if filters.count_tokens:
        lengths = np.diff(arrays["tokens"].offsets.to_numpy())
        if filters.min_tokens is not None:
            yield "too_few_tokens", lengths < filters.min_tokens
        if filters.max_tokens is not None:
            yield "too_many_tokens", lengths > filters.max_tokens
    if filters.min_letter_share is not None:
        yield "too_few_letters", _letter_shares(arrays) < filters.min_letter_share
    if filters.drop_matching is not None:
        texts = [arrays["text"], *([arrays["clean_text"]] if job.clean_text else [])]
        yield (
            "pattern",
            np.any([_matches(column, pattern) for column in texts for pattern in filters.drop_matching], 0),
        )


def _matches(texts: pa.Array, pattern: str) -> NDArray[Any]:
    import pyarrow.compute as pc  # slow to import, and a plain run never needs it

    return np.asarray(pc.match_substring_regex(texts, pattern))


def _keeps(filters: Filters, lang: str) -> bool:
    return any(covers(wanted, lang) for wanted in filters.keep_langs or ())


def _letter_shares(arrays: dict[str, pa.Array]) -> NDArray[Any]:
    """Letters among the characters that are not white space. Marks count, as Thai and Hindi vowels are."""
    codes = np.frombuffer(str(utf8_of(arrays["text"]).data, "utf-8").encode("utf-32-le"), np.uint32)
    is_letter, is_visible = np.zeros((2, int(codes.max()) + 1), bool)
    for code in np.flatnonzero(np.bincount(codes)).tolist():
        is_letter[code] = unicodedata.category(chr(code))[0] in "LM"
        is_visible[code] = not chr(code).isspace()
    lengths = arrays["char_end"].to_numpy() - arrays["char_start"].to_numpy()
    starts = np.cumsum(lengths) - lengths
    letters = np.add.reduceat(is_letter[codes], starts, dtype=np.int32)
    visible = np.add.reduceat(is_visible[codes], starts, dtype=np.int32)
    return np.asarray(letters / np.maximum(visible, 1))
