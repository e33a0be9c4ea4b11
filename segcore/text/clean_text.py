"""Makes a row's clean text: on one line, in NFC, and with no markup or invisible marks. A kernel.

It visits only the row's untidy characters, and lists *edits*: spans that go, or that become one space. What
is left between them is given as spans of the original text, so an ordinary row is never made into a string.
"""

from segcore.base.characters import is_space, skip_quote_marks, skip_spaces, trim_end
from segcore.base.kind_codes import DROP, SPACE
from segcore.base.language_codes import primary_code
from segcore.base.limits import LAST_TABULATED
from segcore.base.offsets import Offsets
from segcore.base.unicode import composed
from segcore.text.broken_words import DROP_HYPHEN, KEEP_HYPHEN_AND_SPACE, fate_of_hyphen
from segcore.text.edits import Edits
from segcore.text.markup_remover import MarkupRemover
from segcore.text.seen_compounds import SeenCompounds, word_end, word_start
from segcore.text.untidy_characters import (
    ACCENT,
    ASTRAL,
    BLANK,
    HIDDEN,
    JOINER,
    LIGATURES,
    SIGN,
    untidy_table,
)
from segcore.text.visible_text import colour_code_end, joins_letters


def _is_unspaced(character: str) -> bool:
    """Whether it is Chinese or Japanese, or their punctuation."""
    code = ord(character)
    return (
        code >= 0x2E80
        and (code < 0x3130 or 0x3190 <= code < 0xA000 or 0xF900 <= code < 0xFB00 or 0xFF00 <= code < 0xFFA0)
    ) or 0x20000 <= code < 0x40000


def _is_stable_astral(code: int) -> bool:
    """Whether NFC is sure to leave it alone, as it does emoji and nearly all Han."""
    return code >= 0x1F000 and not 0x2F800 <= code < 0x30000


class Cleaner:
    """After `look_at` and `clean`, the clean text is `spans.joined(source)`."""

    def __init__(self) -> None:
        self._table = untidy_table()
        self._edits = Edits()
        self._markup = MarkupRemover(self._edits)
        self._compounds = SeenCompounds()
        self.spans = Offsets()

    def restart(self) -> None:
        self._markup.restart()
        self._compounds.restart()

    def look_at(self, text: str, lang: str) -> None:
        self._text, self._lang = text, lang

    def clean(
        self, start: int, end: int, limit: int, untidy: Offsets, is_code: bool, is_quoted: bool
    ) -> None:
        """text[start:end] is the row without its bullet and quote marks. It may read on to `limit`.

        `untidy` is from `list_untidy`. Code keeps its signs, and its hyphens at a line's end.
        """
        self._start, self._end, self._limit = start, end, limit
        self._is_code, self._is_quoted = is_code, is_quoted
        self.source = text = self._text
        edits = self._edits
        edits.begin(self._start)
        is_unstable = False
        self._markup.begin_row(text, self._start, self._end, self._limit)
        for index in range(untidy.size):
            position = untidy.items[index]
            if position < edits.end:
                continue
            code = ord(text[position])
            cell = self._table[min(code, LAST_TABULATED)]
            if cell == BLANK:
                self._take_white_space(position)
            elif text[position] == "-":
                self._compounds.note(text, self._start, position, self._end)
            elif cell == SIGN:
                if not self._is_code:
                    self._markup.take_sign(position)
            elif cell == HIDDEN:
                edits.add(position, max(position + 1, colour_code_end(text, position, self._end)), DROP)
            elif cell == JOINER:
                if position == edits.end or not joins_letters(text[position - 1]):
                    edits.add(position, position + 1, DROP)
            elif cell == ACCENT:
                is_unstable |= position == edits.end or self._follows_accent(position)
            else:
                is_unstable |= cell != ASTRAL or not _is_stable_astral(code)
        edits.list_what_is_left(text, self._start, self._end, self.spans)
        if is_unstable:
            self._normalise()

    def _follows_accent(self, position: int) -> bool:
        return self._table[min(ord(self.source[position - 1]), LAST_TABULATED)] == ACCENT

    def _normalise(self) -> None:
        joined = self.spans.joined(self.source)
        for index in range(len(joined)):
            if "\ufb00" <= joined[index] <= "\ufb17":
                joined = joined.translate(LIGATURES)
                break
        self.source = composed(joined)
        self.spans.size = 0
        if self.source:
            self.spans.add_span(0, len(self.source))

    def _take_white_space(self, position: int) -> None:
        text, edits = self.source, self._edits
        start, end = trim_end(text, edits.end, position), skip_spaces(text, position, self._end)
        while position < end and text[position] not in "\n\r\f\x85\u2028":
            position += 1
        if position == end:
            edits.add(start, end, SPACE)
            return
        if text[end] == ">" and (self._is_quoted or (not self._is_code and self._is_quote_mark(end))):
            end = skip_quote_marks(text, end, self._end)
        if self._is_code or start == self._start or end == self._end:
            edits.add(start, end, SPACE)
        else:
            self._take_wrap(start, end)

    def _is_quote_mark(self, position: int) -> bool:
        """A line of wrapped prose may start with `> 50%`."""
        after = skip_quote_marks(self.source, position, self._end)
        return after == self._end or not self.source[after].isdigit()

    def _take_wrap(self, start: int, end: int) -> None:
        text = self.source
        before, after = text[start - 1], text[end]
        is_glued = start - 1 > self._start and not is_space(ord(text[start - 2])) and text[start - 2] != "-"
        if before in "-\u2010" and is_glued and after.isalnum():
            self._take_hyphen(start - 1, end)
        elif before in "\xad\ufffe" or (before in "–—" and is_glued) or self._is_unspaced_wrap(before, after):
            self._edits.add(start, end, DROP)
        else:
            self._edits.add(start, end, SPACE)

    def _is_unspaced_wrap(self, before: str, after: str) -> bool:
        sides = _is_unspaced(before) + _is_unspaced(after)
        return sides == 2 or (sides == 1 and primary_code(self._lang) in ("ja", "zh"))

    def _take_hyphen(self, hyphen: int, right: int) -> None:
        text = self.source
        left, end = word_start(text, self._start, hyphen), word_end(text, right, self._end)
        if left == hyphen or end == right or self._compounds.has(text, left, hyphen, right, end):
            self._edits.add(hyphen + 1, right, DROP)
            return
        fate = fate_of_hyphen(text[left:hyphen], text[right:end], self._lang)
        start = hyphen if fate == DROP_HYPHEN and hyphen >= self._edits.end else hyphen + 1
        self._edits.add(start, right, SPACE if fate == KEEP_HYPHEN_AND_SPACE else DROP)
