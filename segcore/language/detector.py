"""Asks CLD2 for the language of a sample of text. A kernel, for the sake of short documents."""

import re

import pycld2

UNKNOWN = "und"
# The likeliest ISO 639 code or UNKNOWN; the per cent of the sample that is in it, or 0 if the sample is
# mostly not letters; and its *fit*, which is CLD2's score times the language's share of the letters.
Reading = tuple[str, int, float]

# CLD2 refuses control characters, surrogates and non-characters.
_REFUSED = (
    "[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff\U0001fffe-\U0001ffff\U0002fffe-\U0010ffff]"
)
# By position, since a keyword makes the call a tenth slower on one line. Between them are hints and switches.
_PLAIN_TEXT = (True,)
_BEST_EFFORT = (*_PLAIN_TEXT, *[None] * 4, *[False] * 7, True)
_ISO_CODES = {"iw": "he", "jw": "jv", "zh-Hant": "zh", "sr-ME": "sr", "un": UNKNOWN, "xxx": UNKNOWN}
_EAST_ASIAN_RUN = "[\u3041-\u30ff\u3400-\u9fff\uac00-\ud7a3]+"
_LOWER_CASE_WORD = "(?<![A-Za-z])[a-z]+"


def detect(sample: str, best_effort: bool) -> Reading:
    """Without `best_effort`, CLD2 names no language that it is unsure of."""
    options = _BEST_EFFORT if best_effort else _PLAIN_TEXT
    try:
        _, letters, found = pycld2.detect(sample, *options)
    except (pycld2.error, ValueError):
        _, letters, found = pycld2.detect(re.sub(_REFUSED, " ", sample), *options)
    _, code, share, score = found[0]
    if code == "un" and best_effort:  # it may put what it could not read before the language that it found
        _, code, share, score = found[1]
    code = UNKNOWN if code.startswith(("xx-", "zz")) else _ISO_CODES.get(code, code)
    return code, share if 2 * letters >= len(sample) else 0, score * share / 100


def east_asian_language(sample: str) -> str | None:
    """Chinese, Japanese or Korean, if it joins up words in Latin letters that are mostly names.

    CLD2 goes by the number of letters, and so takes `Docker ComposeでRedisを使う` for English.
    """
    if not _has_wide_character(sample):
        return None
    runs = re.findall(_EAST_ASIAN_RUN, sample)
    own = "".join(runs)
    if len(runs) < 2 or len(own) < 4 or 8 * len(own) < len(sample):
        return None
    if 2 * len(own) <= sum(map(len, re.findall(_LOWER_CASE_WORD, sample))):
        return None
    code = detect(own, True)[0]
    return code if code in ("zh", "ja", "ko") else None


def _has_wide_character(sample: str) -> bool:
    for character in sample:  # noqa: SIM110 (a generator would make an object of each)
        if character >= "\u3041":
            return True
    return False
