"""Gives each block of a document its language, as the text arrives. A kernel.

A *stretch* is a block that is long enough to be prose. One that is clearly in a language has that language,
and the *main* language is the one with the most such text lately. Other blocks, such as menus and headings,
take the language around them. A wrap after a stop parts stretches too, and ends a block if their languages
differ.

The text is judged in *sections* of a fixed length, each holding the stretches that start in it. So the
look-ahead is bounded, and the result does not depend on how the text was cut into chunks.
"""

from segcore.base.line_codes import AFTER_STOP, ENDS_BLOCK
from segcore.base.offsets import Offsets
from segcore.language.stretch import StretchLanguage

SECTION = 16_384
OVERHANG = 1024  # how far a block is looked at past the end of its section
SHORTEST_STRETCH = 48
SHORTEST_UNSPACED_STRETCH = 16
LONG_STRETCH = 110
ENOUGH_PROSE = 2000  # characters in long stretches
LONGEST_ASIDE = 200  # short lines that add up to more than this do not simply follow their neighbours
LONGEST_SAMPLE = 2048
EVERYTHING = 1 << 30
FIRST_NOT_LATIN = 0x370


class Languages:
    """The blocks from `starts[N]` on are in `langs[N]`. Nothing before `known` will change."""

    def __init__(self, judge: StretchLanguage) -> None:
        self._judge = judge
        self._stretches = Offsets()
        self.starts = Offsets()
        self.langs: list[str] = []
        self._weights: dict[str, int] = {}
        self._totals: dict[str, int] = {}
        self._given: str | None = None
        self.restart("auto")

    def restart(self, lang: str) -> None:
        """Begin a document that is all in `lang`, unless that is "auto"."""
        if lang is not self._given or not self.starts.size:  # or else the last document has left all in place
            self._reset(lang)

    def _reset(self, lang: str) -> None:
        self._detects = lang == "auto"
        self._given = None if self._detects else lang
        self.starts.size = 0
        self.langs = []
        self.known = -1 if self._detects else EVERYTHING
        self._is_first = True
        self._current: str | None = None  # of the last change, which `forget` may have dropped
        self._main: str | None = None
        self._latest: str | None = None  # of the last clear stretch
        if self._detects:
            self._judge.restart()
            self._weights.clear()
            self._totals.clear()
        else:
            self._change(0, lang)

    def overall(self) -> str:
        """The language of most of the prose so far."""
        return _heaviest(self._totals) or self._main or "auto"

    def advance(self, text: str, breaks: Offsets, judged: int, final: bool) -> None:
        """`breaks` and `judged` are those of LineBreaks."""
        while self.known <= len(text) and (final or judged > self.known + SECTION + OVERHANG):
            start, changes = self.known + 1, self.starts.size
            stop = start + SECTION
            self._find_stretches(text, breaks, start, stop)
            self._drop_short_stretches(text)
            self._assign(text, min(start, len(text)), min(stop, len(text)))
            self._end_blocks_at_changes(breaks, changes)
            self.known = stop - 1  # a break just before a section belongs to it
            self._is_first = False

    def forget(self, length: int, changes: int) -> None:
        """The text has lost this many characters at its start, and these changes are used up."""
        del self.langs[:changes]
        self.starts.size -= changes
        for index in range(self.starts.size):
            self.starts.items[index] = self.starts.items[index + changes] - length
        if self._detects:
            self.known -= length

    def _find_stretches(self, text: str, breaks: Offsets, start: int, stop: int) -> None:
        self._stretches.size = 0
        block = start if self._is_first else -1
        for index in range(0, breaks.size, 2):
            position = breaks.items[index]
            if position >= start - 1 and breaks.items[index + 1] & (ENDS_BLOCK | AFTER_STOP):
                if block >= 0:
                    self._add_if_stretch(text, block, min(position, stop + OVERHANG))
                block = position + 1
                if block >= stop:
                    return
        if 0 <= block < len(text):
            self._add_if_stretch(text, block, min(len(text), stop + OVERHANG))

    def _add_if_stretch(self, text: str, start: int, stop: int) -> None:
        length = stop - start
        if length >= SHORTEST_STRETCH or (
            length >= SHORTEST_UNSPACED_STRETCH and _middle_letter(text, start, stop) >= 0x3000
        ):
            self._stretches.add_span(start, stop)

    def _drop_short_stretches(self, text: str) -> None:
        """Among enough prose, those in Latin letters are mostly links and captions."""
        items, prose = self._stretches.items, 0
        for index in range(0, self._stretches.size, 2):
            length = items[index + 1] - items[index]
            prose += length * (length >= LONG_STRETCH)
        if prose >= ENOUGH_PROSE:
            size, self._stretches.size = self._stretches.size, 0
            for index in range(0, size, 2):
                start, stop = items[index], items[index + 1]
                if stop - start >= LONG_STRETCH or _middle_letter(text, start, stop) >= FIRST_NOT_LATIN:
                    self._stretches.add_span(start, stop)

    def _assign(self, text: str, start: int, stop: int) -> None:
        langs = self._judge_stretches(text)
        self._weigh(langs)
        if self._main is None or not self._weights:
            self._main = self._judge.likeliest_language(text, start, min(stop, start + LONGEST_SAMPLE))
        for number, lang in enumerate(langs):
            if lang is not None:
                first = self._stretches.items[2 * number]
                self._assign_short_lines(text, start, first, lang)
                self._change(first, lang)
                self._latest = lang
                start = self._stretches.items[2 * number + 1]
        self._assign_short_lines(text, start, stop, None)

    def _judge_stretches(self, text: str) -> list[str | None]:
        """The longest goes first: it is the detector's best sample, and shows what is usual here."""
        items = self._stretches.items
        count = self._stretches.size // 2
        longest = 0
        for number in range(count):
            if items[2 * number + 1] - items[2 * number] > items[2 * longest + 1] - items[2 * longest]:
                longest = number
        langs: list[str | None] = [None] * count
        usual = self._main
        for turn in range(count):
            number = longest if turn == 0 else turn - (turn <= longest)
            langs[number] = self._judge.clear_language(text, items[2 * number], items[2 * number + 1], usual)
            usual = usual or langs[number]
        return langs

    def _weigh(self, langs: list[str | None]) -> None:
        for known in self._weights:
            self._weights[known] //= 2
        length = 0  # of a run of stretches in one language, which is most often all of them
        for number in range(len(langs)):
            length += self._stretches.items[2 * number + 1] - self._stretches.items[2 * number]
            lang = langs[number]
            if number + 1 == len(langs) or langs[number + 1] is not lang:
                if lang is not None:
                    self._weights[lang] = self._weights.get(lang, 0) + length
                    self._totals[lang] = self._totals.get(lang, 0) + length
                length = 0
        if any(langs):
            self._main = _heaviest(self._weights)

    def _assign_short_lines(self, text: str, start: int, stop: int, following: str | None) -> None:
        """To the blocks between the latest clear stretch and the next, whose language is `following`."""
        assert self._main is not None
        if start >= stop and (following or self._latest):
            return
        before = self._latest or following or self._main
        after = following or before
        if stop - start > LONGEST_ASIDE:
            usual, other = self._main, after if before == self._main else before
        else:
            usual, other = after, before  # a heading belongs to what follows it
        if usual != other:
            usual = self._judge.likelier_of(text, start, min(stop, start + LONGEST_SAMPLE), usual, other)
        self._change(start, usual)

    def _end_blocks_at_changes(self, breaks: Offsets, first_change: int) -> None:
        index = 0
        for change in range(first_change, self.starts.size):
            start = self.starts.items[change]
            while index < breaks.size and breaks.items[index] <= start:
                if breaks.items[index] >= start - 1 and breaks.items[index + 1] & AFTER_STOP:
                    breaks.items[index + 1] |= ENDS_BLOCK
                index += 2

    def _change(self, position: int, lang: str) -> None:
        if lang != self._current:
            self._current = lang
            self.starts.add(position)
            self.langs.append(lang)


def _middle_letter(text: str, start: int, stop: int) -> int:
    """The code point of the first letter from the middle on, or 0 if there is none near it."""
    middle = (start + stop) // 2
    for position in range(middle, min(stop, middle + 8)):
        if text[position].isalpha():
            return ord(text[position])
    return 0


def _heaviest(weights: dict[str, int]) -> str | None:
    heaviest = None
    for lang, weight in weights.items():
        if heaviest is None or weight > weights[heaviest]:
            heaviest = lang
    return heaviest
