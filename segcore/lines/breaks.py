"""Finds a document's line breaks as its text arrives, and says which of them end a block. A kernel.

Any other is a *wrap*: the rules see it as a space. Blank lines and markup decide where they can, and the
wrap model decides the rest.

A break waits for the next six lines, or for a blank or a long line among them. So its verdict depends on the
text alone, and it is given at most 1,400 characters later. Time is linear.
"""

from segcore.base.characters import table_of
from segcore.base.line_codes import (
    AFTER_STOP,
    ALONE,
    BULLETED,
    BY_MODEL,
    ENDS_BINDING,
    ENDS_BLOCK,
    ENDS_CLOSER,
    ENDS_COLON,
    ENDS_COMMA,
    ENDS_LOWER,
    ENDS_STOP,
    FENCE,
    HUNK,
    LONG_LINE,
    OPENS,
    OPENS_LOWER,
    PROSE,
    REACH,
    SHORT_LINE,
    STARTS_LOWER,
    STARTS_UNSPACED,
    STARTS_UPPER,
    STARTS_WITH_COMMA,
)
from segcore.base.offsets import Offsets
from segcore.base.raw_text import list_watched
from segcore.lines.neighbourhood import Neighbourhood
from segcore.lines.shape import Line, LineMeter
from segcore.lines.wrap_model import Trees

LONGEST_CODE = 400  # lines; a fence that is still open then was none
LONGEST_GREETING = 17  # characters; few lines of verse are as short

_LINE_BREAKS = table_of("\n\r\x85\u2028\u2029")


def lines_ended(text: str, position: int) -> int:
    """How many lines the character ends: none for the LF of a CRLF, two for a paragraph separator."""
    character = text[position]
    if character == "\n" and position > 0 and text[position - 1] == "\r":
        return 0
    return 2 if character == "\u2029" else character in "\n\r\x85\u2028"


def _is_a_label(line: Line) -> bool:
    """Most lines of a web page are such, and are not worth the model's time."""
    return line.length < SHORT_LINE and line.first > STARTS_UNSPACED and line.ending > ENDS_COMMA


def _is_a_greeting(line: Line, following: Line) -> bool:
    """Or a farewell: `Best regards,` starts a paragraph, and a capital follows."""
    is_short_phrase = (
        line.length < LONGEST_GREETING and line.first == STARTS_UPPER and line.ending == ENDS_COMMA
    )
    return is_short_phrase and line.previous.is_blank and following.first == STARTS_UPPER


def _is_a_turn_of_speech(line: Line, following: Line) -> bool:
    """A quotation with no stop fills the line, and another follows it, or else an indented paragraph."""
    if line.first != OPENS or line.ending != ENDS_CLOSER:
        return False
    return following.first == OPENS or (following.first == STARTS_UNSPACED and following.indent > line.indent)


class LineBreaks:
    """`breaks` holds pairs of a position and a verdict. Those before the position `judged` are final.

    The end of the text counts as a break that ends a block. With `newlines` None there is no other.
    """

    def __init__(self, newlines: str | None, meter: LineMeter, gate: Trees, trees: Trees) -> None:
        self._finds_breaks = newlines is not None
        self._always_ends = newlines == "break"
        self._always_wraps = newlines == "wrap"
        self._meter = meter
        self._gate, self._trees = gate, trees
        self._lines = Neighbourhood(meter)
        self._oldest = self._lines.latest  # the line before the first break that waits
        self._found = Offsets()
        self.breaks = Offsets()
        self.restart()

    def restart(self) -> None:
        self._lines.restart()
        self.breaks.size = self.judged = 0
        self._scanned = self._line_start = 0
        self._has_head = False  # whether the unfinished line has had its first glance, being long
        self._waiting = 0  # how many of the last breaks have no verdict
        self._code_lines_left = 0
        self._patch_indent = -1  # that of the hunk's header, while its lines last

    def scan(self, text: str, final: bool) -> None:
        """`text` is that of the last call, with more at its end."""
        if self._finds_breaks:
            list_watched(text, self._scanned, len(text), _LINE_BREAKS, self._found)
            for index in range(self._found.size):
                position = self._found.items[index]
                if text[position] != "\n" or not position or text[position - 1] != "\r":
                    self._end_line(text, position)
                self._line_start = position + 1
            self._scanned = len(text)
            unfinished = len(text) - self._line_start
            # The last line is looked at only for the sake of the breaks that wait.
            if not self._has_head and (unfinished and self._waiting if final else unfinished > LONG_LINE):
                self._start_line(text, len(text))
        if final:
            self._end_text(text)
        else:
            self._lines.measure_all(text)
        self.judged = self.breaks.items[self.breaks.size - 2 * self._waiting] if self._waiting else len(text)

    def forget(self, length: int, pairs: int) -> None:
        """The text has lost this many characters at its start, and `breaks` is to lose these items."""
        for index in range(pairs, self.breaks.size, 2):
            self.breaks.items[index - pairs] = self.breaks.items[index] - length
            self.breaks.items[index - pairs + 1] = self.breaks.items[index + 1]
        self.breaks.size -= pairs
        self.judged -= length
        self._scanned = max(0, self._scanned - length)
        self._line_start = max(0, self._line_start - length)

    def _start_line(self, text: str, stop: int) -> None:
        self._lines.start_line(text, self._line_start, stop)
        self._has_head = True
        if self._lines.latest.is_blank or self._lines.latest.is_long:
            self._judge(text, 0)

    def _end_line(self, text: str, position: int) -> None:
        self._finish_line(text, position)
        if self._lines.latest.is_blank or text[position] == "\u2029":
            self._judge(text, 0)
            self.breaks.add_span(position, ENDS_BLOCK)
        else:
            self._judge(text, REACH - 1)
            self.breaks.add_span(position, 0)
            if not self._waiting:
                self._oldest = self._lines.latest
            self._waiting += 1

    def _end_text(self, text: str) -> None:
        if self._has_head:
            self._finish_line(text, len(text))
        self._judge(text, 0)
        self.breaks.add_span(len(text), ENDS_BLOCK)

    def _finish_line(self, text: str, stop: int) -> None:
        if not self._has_head:
            self._start_line(text, stop)
        self._lines.end_line(text, self._line_start, stop)
        self._has_head = False

    def _judge(self, text: str, still_waiting: int) -> None:
        while self._waiting > still_waiting:
            verdict = self._verdict(self._oldest, text)
            self.breaks.items[self.breaks.size - 2 * self._waiting + 1] = verdict
            self._oldest = self._oldest.following
            self._waiting -= 1

    def _verdict(self, line: Line, text: str) -> int:
        following = line.following
        if line.kind == FENCE:
            self._code_lines_left = 0 if self._code_lines_left else LONGEST_CODE
        elif self._code_lines_left:
            self._code_lines_left -= 1
        if line.kind == HUNK:
            self._patch_indent = line.indent
        elif self._patch_indent >= 0 and not line.is_signed and line.indent <= self._patch_indent:
            self._patch_indent = -1
        if following.is_blank or self._always_ends:
            return ENDS_BLOCK
        if self._always_wraps:
            return 0
        if (
            self._code_lines_left
            or self._patch_indent >= 0
            or line.kind >= ALONE
            or following.kind >= BULLETED
        ):
            return ENDS_BLOCK
        may_start = following.first > OPENS_LOWER
        # A mail program that wraps a quotation again may leave the rest of a line unquoted.
        if line.quote_depth != following.quote_depth and may_start:
            return ENDS_BLOCK
        if following.kind != PROSE and self._lines.starts_an_item(line, text):
            return ENDS_BLOCK
        if line.ending == ENDS_BINDING or following.first == STARTS_WITH_COMMA:
            return 0
        if line.ending == ENDS_COLON and line.kind == PROSE and following.indent > line.indent:
            return ENDS_BLOCK  # it introduces what is set off below it
        is_full = self._lines.is_full_in_wrapped_text(line)
        if is_full and following.first == STARTS_LOWER and following.kind == PROSE:
            return 0
        if line.is_closed and following.first == STARTS_UPPER:  # the rules mostly end a sentence here anyway
            return AFTER_STOP if is_full else ENDS_BLOCK
        if _is_a_greeting(line, following) or (not is_full and _is_a_turn_of_speech(line, following)):
            return ENDS_BLOCK
        if may_start and following.ending == ENDS_STOP and line.ending == ENDS_LOWER:
            self._meter.measure(line, text)
            if line.last == ENDS_BINDING and line.spaces > 1:
                return 0
        elif _is_a_label(line) and following.first > STARTS_UNSPACED and not self._lines.may_be_verse():
            return ENDS_BLOCK
        self._lines.sketch(line)
        score = self._gate.score(self._lines.features)
        if not score:
            self._lines.describe(line, text)
            score = self._trees.score(self._lines.features)
        if score <= 0:
            return BY_MODEL | ENDS_BLOCK
        return BY_MODEL | (AFTER_STOP if may_start and line.ending == ENDS_STOP else 0)
