"""How often `auto` names the language of web text, beside CLD2 alone on each whole document.

The labels are a detector's, so some are wrong. The documents are halved by a hash: develop on the first half,
and never read the rows of the second. The thresholds in segcore/language are older than the halves, and were
chosen with both in view. It ends 1 if a target is missed.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from hashlib import sha256

import pycld2
from figures import Figure, print_figures
from synthetic import gold_records

from segcore import Segmenter
from segcore.base.language_codes import primary_code

# CLD2 has these under the code of a broader language.
BROADER = {
    "azb": "az", "bho": "bh", "ckb": "ku", "mag": "bh", "mai": "bh", "nb": "no", "pbt": "ps", "quy": "qu",
    "tw": "ak", "yue": "zh",
}  # fmt: skip


def code_of(label: str) -> str:
    code = primary_code(label)
    return BROADER.get(code, code)


NAMED = {code_of(code) for name, code in pycld2.LANGUAGES if name in pycld2.DETECTED_LANGUAGES}


def by_cld2(text: str) -> str:
    """Its best effort, which is right more often than its default."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return code_of(pycld2.detect(printable, isPlainText=True, bestEffort=True)[2][0][1])


def languages() -> Iterator[Figure]:
    halves: tuple[list[tuple[str, str]], ...] = ([], [])
    for document in gold_records("documents/web_languages.jsonl"):
        text = document["text"]
        halves[sha256(text.encode()).digest()[0] % 2].append((code_of(document["lang"]), text))
    yield from figures("first half", halves[0])
    yield from figures("second half", halves[1])


def figures(half: str, documents: list[tuple[str, str]]) -> Iterator[Figure]:
    named: Counter[tuple[str, str]] = Counter()
    lacking: Counter[tuple[str, str]] = Counter()
    right_by_cld2 = 0
    for true, text in documents:
        rows = Segmenter().sentences(text)
        (named if true in NAMED else lacking).update((true, row.lang) for row in rows)
        right_by_cld2 += len(rows) * (by_cld2(text) == true)
    peer = 100 * right_by_cld2 / named.total()
    yield Figure(f"{half}: rows in CLD2's languages that CLD2 alone names rightly, %", peer)
    wrong = Counter({pair: count for pair, count in named.items() if pair[0] != pair[1]})
    share, least = 100 - 100 * wrong.total() / named.total(), round(peer - 0.5, 2)
    yield Figure(f"{half}: those that segbeam names rightly, %", share, least, 100, commonest(wrong))
    wrong = Counter({pair: count for pair, count in lacking.items() if pair[1] != "und"})
    share = 100 * wrong.total() / lacking.total()
    yield Figure(f"{half}: rows in other languages with a code, not `und`, %", share, faults=commonest(wrong))


def commonest(pairs: Counter[tuple[str, str]]) -> tuple[str, ...]:
    return tuple(f"{true} taken for {found}: {count}" for (true, found), count in pairs.most_common(40))


if __name__ == "__main__":
    sys.exit(print_figures(__doc__, languages))
