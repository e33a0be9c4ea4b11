"""Takes one document through all the stages, as its text arrives. A kernel.

    visible text -> line breaks -> languages -> windows -> a model, if any -> numbering

Each stage decides from the text alone, never from how it was cut into chunks, and says how far it has got.
That is what makes chunking invisible, for any rules. A window starts where the last sentence ended and stops
at the end of its block. If the block is longer, the sentences that end before the window's margin are given
out, and a window with none doubles, so time stays linear.
"""

from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

from segcore.base import limits
from segcore.base.characters import skip_spaces, trim_end
from segcore.base.kind_codes import LOOKAHEAD
from segcore.base.line_codes import ENDS_BLOCK, LONG_LINE
from segcore.base.offsets import Offsets
from segcore.base.results import Decision
from segcore.language.blocks import Languages
from segcore.lines.breaks import LineBreaks
from segcore.lines.known_kinds import KnownKinds
from segcore.splitting.annotator import Annotator
from segcore.splitting.collectors import Collector
from segcore.splitting.length_limit import add_cuts, cut_decision
from segcore.splitting.numbering import Numbering
from segcore.splitting.reviser import Reviser
from segcore.splitting.token_cover import cover
from segcore.splitting.window import WindowSplitter
from segcore.text.visible_text import VisibleText

STEP = 1 << 16  # characters taken in at a time, which keeps the stages' lists in the processor's caches
ALWAYS_JOINED = 4096
LONGEST_LABEL = 80  # a longer line seldom lacks punctuation


class Windows(NamedTuple):
    length: int
    margin: int  # how far rules can count on seeing, to either side


BUILT_IN_WINDOWS = Windows(1024, 160)
OWN_RULES_WINDOWS = Windows(1_048_576, 8192)


class Walker:
    """Its buffers cost more to make than a short document does to split, so it is used again after `begin`.

    Positions are in the visible text. Hold ENGINE_LOCK.
    """

    def __init__(
        self,
        own_rules: bool,
        has_blocks: bool,
        lines: LineBreaks,
        languages: Languages,
        splitter_for: Callable[[str], WindowSplitter],
        reviser_for: Callable[[str, bool], Reviser | None] | None,
    ) -> None:
        self._own_rules = own_rules
        self._has_blocks = has_blocks  # if not, line breaks are left to the rules
        self._visible = VisibleText(verbatim=own_rules)
        self._lines = lines
        self.languages = languages
        self._splitter_for = splitter_for
        self._splitter_lang: str | None = None
        self._reviser_for = reviser_for
        self._first_window, self._margin = OWN_RULES_WINDOWS if own_rules else BUILT_IN_WINDOWS
        self._chunks: list[str] = []  # not yet taken in
        self._wraps, self._blank, self._covering = Offsets(), Offsets(), Offsets()
        self._max_chars, self._cut_ends = limits.MAX_SENTENCE_CHARS, Offsets()
        self._annotator: Annotator | None = None

    def begin(self, numbering: Numbering, lang: str) -> None:
        self._numbering = numbering
        self._window = self._first_window
        self._visible.restart()
        self._lines.restart()
        self.languages.restart(lang)
        self._waiting = 0  # characters in `_chunks`
        self._start = self._block_start = self._given = 0
        self._in_block = False
        self._reviser: Reviser | None = None
        self._next_break = self._next_change = 0  # the first of each that is not behind the window

    def annotate(self, cleans: bool, known_kinds: KnownKinds | None) -> None:
        """Call this after `begin`, to give each sentence its kind, and with `cleans` its clean text."""
        if self._annotator is None:
            self._annotator = Annotator()
        self._annotator.begin(self._numbering.found.offset, cleans, known_kinds)
        self._numbering.annotator = self._annotator

    def feed(self, chunk: str, final: bool, collector: Collector) -> None:
        """Give `collector` the sentences that are now certain. `final` ends the document."""
        position = 0
        while len(chunk) - position > STEP:
            self._take(chunk[position : position + STEP], False, collector)
            position += STEP
        self._take(chunk[position:], final, collector)

    def _take(self, chunk: str, final: bool, collector: Collector) -> None:
        self._waiting += len(chunk)
        held = len(self._visible.text)
        if not final and held > ALWAYS_JOINED and 8 * self._waiting < held:
            self._chunks.append(chunk)  # joining every small chunk to a long text would take quadratic time
            return
        if self._chunks:
            chunk, self._chunks = "".join([*self._chunks, chunk]), []
        self._visible.add(chunk, final)
        self._waiting = 0
        text = self._visible.text
        self._numbering.found.text = self._visible.original
        self._lines.scan(text, final)
        self.languages.advance(text, self._lines.breaks, self._lines.judged, final)
        # The annotator looks past a sentence's end, and must find the same there however the text was cut.
        self._last_stop = len(text) - (0 if final or self._numbering.annotator is None else LOOKAHEAD)
        try:
            while self._take_window(text, collector):
                pass
            if final and self._reviser is not None:
                self._revise(self._reviser, True, collector)
        finally:  # a collector's columns must be of one length, even after a rule has run out of time
            self._numbering.annotate(collector)
        if final:
            self._numbering.forget(len(self._visible.original))
            self._visible.restart()
        else:
            self._forget_behind()

    def _take_window(self, text: str, collector: Collector) -> bool:
        """Returns False when more text is needed."""
        start = self._start
        if start > len(text):
            return False
        stop = start + self._window
        end = self._find_block_end(
            max(self._block_start, start - self._margin) if self._in_block else start, stop
        )
        if end < 0 and self._lines.judged <= stop:
            return False
        stop = stop if end < 0 else end
        if stop >= self.languages.known or stop > self._last_stop:
            return False
        if not self._in_block:
            self._follow_language(start, collector)
            self._block_start = skip_spaces(text, start, stop) if self._has_blocks else start
        if self._block_start == stop:
            # An empty line can go with the piece after it.
            is_empty = start == end < len(text) and end - self._given < 3
            if not is_empty or self._reviser is not None or self._visible.origins.anchors.size:
                self._give_white_space(stop, collector)
        else:
            self._split(text, max(start, self._block_start), stop, end >= 0, collector)
            self._in_block = True
        self._window = self._first_window if self._start > start or end >= 0 else 2 * self._window
        if end >= 0:
            self._start = end + 1
            self._in_block = False
            self._numbering.block_ended |= self._reviser is None or self._reviser.given == end
            if self._reviser is None and self._numbering.decisions is None and not self._own_rules:
                self._take_labels(text, collector)
        return True

    def _take_labels(self, text: str, collector: Collector) -> None:
        """Give out together the next short blocks that no rule could split, as most lines of a page are."""
        breaks, starts, splitter = self._lines.breaks, self.languages.starts, self._splitter
        if self._start >= len(text) or self._visible.origins.anchors.size or not splitter.needs_punctuation():
            return
        limit = starts.items[self._next_change] if self._next_change < starts.size else len(text) + 1
        limit = min(limit, self.languages.known, self._last_stop + 1)
        index, start = self._next_break, self._start
        splitter.ends.size = splitter.tokens.size = 0
        while index < breaks.size and (end := breaks.items[index]) < min(limit, start + LONGEST_LABEL):
            if end >= start:
                is_block = breaks.items[index + 1] & ENDS_BLOCK
                if not (is_block and splitter.add_label(text, start, end, collector.wants_tokens)):
                    break
                start = end + 1
            index += 2
        if splitter.ends.size:
            self._give(
                splitter.ends, splitter.tokens, splitter.own_tokenizer and collector.wants_tokens, collector
            )
            self._start, self._next_break = start, index

    def _find_block_end(self, low: int, stop: int) -> int:
        """The one that is known to lie at or before `stop`, or -1. `_wraps` gets the wraps from `low` on."""
        breaks = self._lines.breaks
        index = self._next_break
        while index < breaks.size and breaks.items[index] < low:
            index += 2
        self._next_break = index
        self._wraps.size = 0
        while index < breaks.size and breaks.items[index] <= stop:
            if breaks.items[index + 1] & ENDS_BLOCK:
                return breaks.items[index]
            if breaks.items[index] < stop:
                self._wraps.add(breaks.items[index])
            index += 2
        return -1

    def _follow_language(self, block_start: int, collector: Collector) -> None:
        starts = self.languages.starts
        if self._next_change < starts.size and starts.items[self._next_change] <= block_start:
            while self._next_change < starts.size and starts.items[self._next_change] <= block_start:
                self._next_change += 1
            lang = self.languages.langs[self._next_change - 1]
            if self._reviser_for is not None:
                self._change_reviser(
                    self._reviser_for(lang, self._numbering.decisions is not None), collector
                )
            self._numbering.annotate(collector)
            self._numbering.found.lang = lang
            if lang is not self._splitter_lang:
                self._splitter, self._splitter_lang = self._splitter_for(lang), lang

    def _change_reviser(self, reviser: Reviser | None, collector: Collector) -> None:
        if self._reviser is not None:
            self._revise(self._reviser, True, collector)
            self._numbering.block_ended = True
        self._reviser = reviser
        if reviser is not None:
            reviser.begin(self._start)

    def _give_white_space(self, stop: int, collector: Collector) -> None:
        """It may hold invisible marks, which are then a sentence of their own, so that nothing is lost."""
        self._wraps.size = self._blank.size = 0
        self._blank.add(stop)
        self._pass_on(self._blank, self._wraps, False, None, collector)

    def _split(self, text: str, start: int, stop: int, ends_block: bool, collector: Collector) -> None:
        splitter = self._splitter
        low = max(self._block_start, start - self._margin)
        # An invisible mark in the white space at a block's end is to stay with the last sentence.
        high = trim_end(text, start, stop) if ends_block and not self._own_rules else stop
        decisions: list[Decision] | None = None if self._numbering.decisions is None else []
        while self._wraps.size and self._wraps.items[self._wraps.size - 1] >= high:
            self._wraps.size -= 1
        splitter.repaired.look_at(text, low, start, high, self._wraps)
        settled = stop if ends_block else stop - self._margin
        if self._reviser is None:
            splitter.split(settled, collector.wants_sentences, collector.wants_tokens, decisions)
        else:
            splitter.split(settled, True, collector.wants_tokens or self._reviser.needs_tokens, decisions)
        ends = splitter.ends
        if not ends.size:
            return
        if ends_block:
            ends.items[ends.size - 1] = stop
        last_end = ends.items[ends.size - 1]
        for index in range(splitter.cuts.size):
            cut = splitter.cuts.items[index]
            self._numbering.cut_sentences += cut <= last_end and skip_spaces(text, start, cut) < cut
        mends = splitter.own_tokenizer or splitter.repaired.hides_quote_marks
        self._pass_on(ends, splitter.tokens, mends, decisions, collector)

    def _pass_on(
        self,
        ends: Offsets,
        tokens: Offsets,
        mends_tokens: bool,
        decisions: list[Decision] | None,
        collector: Collector,
    ) -> None:
        self._start = ends.items[ends.size - 1]
        if self._reviser is not None:
            self._reviser.add(ends, tokens, mends_tokens or not collector.wants_tokens, decisions)
            self._revise(self._reviser, False, collector)
        else:
            self._give(ends, tokens, mends_tokens and collector.wants_tokens, collector)
            if decisions:
                self._explain(decisions, self._start)

    def _revise(self, reviser: Reviser, ends_run: bool, collector: Collector) -> None:
        if reviser.revise(self._visible.text, ends_run):
            if not collector.wants_tokens:
                reviser.tokens.size = 0
            self._numbering.joins_blocks = reviser.joins_blocks
            self._give(
                reviser.ends, reviser.tokens, reviser.mends_tokens and collector.wants_tokens, collector
            )
            self._numbering.joins_blocks = False
            if reviser.decisions:
                self._explain(reviser.decisions, self._start)
                reviser.decisions.clear()

    def _give(self, ends: Offsets, tokens: Offsets, mends_tokens: bool, collector: Collector) -> None:
        length = ends.items[ends.size - 1] - self._given
        self._given += length
        origins = self._visible.origins
        if origins.anchors.size:
            origins.restore(ends, False)
            origins.restore(tokens, True)
            is_changed = ends.items[ends.size - 1] - self._numbering.position != length
            mends_tokens |= is_changed and collector.wants_tokens
            if is_changed and ends.items[ends.size - 1] - self._numbering.position > self._max_chars:
                ends = self._cut_to_length(ends)
        if mends_tokens:
            cover(self._visible.original, self._numbering.position, ends, tokens, self._covering)
            tokens = self._covering
        self._numbering.give_pieces(ends, tokens, collector)

    def _cut_to_length(self, ends: Offsets) -> Offsets:
        """Invisible marks can take a sentence past the limit that its visible text keeps to."""
        numbering, cut_ends = self._numbering, self._cut_ends
        numbering.cut_sentences += add_cuts(
            self._visible.original, numbering.position, ends, self._max_chars, cut_ends
        )
        if numbering.decisions is not None:
            for cut in sorted(set(cut_ends.tolist()).difference(ends.tolist())):
                numbering.decisions.append(cut_decision(numbering.found.offset + cut, self._max_chars))
        return cut_ends

    def _explain(self, decisions: list[Decision], last_end: int) -> None:
        assert self._numbering.decisions is not None
        for decision in sorted(decisions, key=attrgetter("position")):
            if decision.position <= last_end:
                position = self._visible.origins.old_position(decision.position, True)
                decision.position = self._numbering.found.offset + position
                self._numbering.decisions.append(decision)

    def _forget_behind(self) -> None:
        given = self._start if self._reviser is None else self._reviser.given
        length = min(given, self.languages.known) - self._margin - LONG_LINE
        if length > 0:
            if self._reviser is not None:
                self._reviser.forget(length)
            breaks, behind = self._lines.breaks, 0
            while behind < breaks.size and breaks.items[behind] < length:
                behind += 2
            self._lines.forget(length, behind)
            self._next_break = max(0, self._next_break - behind)
            self.languages.forget(length, self._next_change)
            self._next_change = 0
            self._numbering.forget(self._visible.forget(length))
            self._start -= length
            self._given -= length
            self._block_start = max(0, self._block_start - length)
