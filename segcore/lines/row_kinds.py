"""Decides a row's kind: by its reader's word, then by markup, then by its shape and neighbours. A kernel.

A row that ends in a stop is prose unless something speaks against it. One that does not needs more words, and
how many depends on its neighbours: few amid prose, and many amid menus, tables or code.
"""

from segcore.base.kind_codes import (
    CODE,
    COLON,
    COMMA,
    ELLIPSIS,
    HEADING,
    NO_MARK,
    OPERATOR,
    OTHER,
    PROSE,
    SEMICOLON,
    STOP,
    TABLE,
    UNDECIDED,
)
from segcore.lines.line_roles import LineRoles
from segcore.lines.next_line import NextLine
from segcore.lines.references import leading_authors
from segcore.lines.row_shape import RowShape

# How many words in lower case make a row with no stop prose: anywhere, and where prose comes before it.
SURE_WORDS, LIKELY_WORDS = 22, 7
CODE_REACH = 4  # how many rows may be taken for code because they follow it
SHORT_ROW = 24
# Each list of authors is good for this many rows that read as prose, such as a title. One list alone is good
# for none, so a bibliography is where more than this many are outstanding.
ROWS_OF_REFERENCE = 2


class RowKinds:
    """Call `judge` for each row of a document, after `lines` has passed it."""

    def __init__(self, lines: LineRoles) -> None:
        self._lines = lines
        self._shape, self._next = RowShape(), NextLine()

    def restart(self) -> None:
        self._last = UNDECIDED
        self._last_ending = NO_MARK
        self._last_was_item = False
        self._debris = 0  # the rows since the last prose that their shapes made headings, tables or other
        self._reference_rows = self._code_rows = 0

    def look_at(self, text: str) -> None:
        self._text = text

    def judge(self, end: int, limit: int, known: int) -> int:
        """The row ends at `end`. It may read on to `limit`. `known` is the reader's kind, or UNDECIDED."""
        lines = self._lines
        kind, ending = lines.row_role if known == UNDECIDED else known, NO_MARK
        if lines.row_start == end:
            kind = CODE if kind == CODE else OTHER
        elif kind not in (UNDECIDED, PROSE):
            self._debris = self._reference_rows = self._code_rows = 0
        elif self._goes_on_with_prose(end):
            kind, ending = PROSE, STOP
        else:
            self._end, self._limit, self._is_paragraph = end, limit, known == PROSE
            kind, ending = PROSE if self._measure() else self._by_shape(), self._shape.ending
            is_debris = kind != CODE and ending not in (COMMA, COLON)
            self._debris = 0 if kind == PROSE else self._debris + is_debris
        self._last, self._last_ending, self._last_was_item = kind, ending, lines.row_is_item
        return kind

    def _goes_on_with_prose(self, end: int) -> bool:
        """Whether it follows prose in its line, and ends in a word and a full stop, as most sentences do."""
        lines = self._lines
        if self._last != PROSE or lines.row_opens_line or lines.row_has_code or self._reference_rows:
            return False
        text = self._text
        return end - lines.row_start > SHORT_ROW and text[end - 1] in ".。" and text[end - 2] >= "a"

    def _measure(self) -> bool:
        """Returns whether the row is plainly prose."""
        lines, start, end = self._lines, self._lines.row_start, self._end
        self._code_rows = self._code_rows + 1 if self._last == CODE and not lines.row_opens_paragraph else 0
        follows_code = self._code_rows > 0 and (self._code_rows <= CODE_REACH or lines.listing_lines > 0)
        self._in_code = (lines.row_has_code or follows_code) and not self._is_paragraph
        is_plain = self._shape.measure(self._text, start, end, not (self._in_code or self._reference_rows))
        may_be_reference = self._shape.initials > 0 and lines.row_opens_line and end - start > SHORT_ROW
        self._authors = leading_authors(self._text, start, end) if may_be_reference else 0
        if is_plain and self._authors > 1:  # a reference is judged on the whole row
            return self._shape.measure(self._text, start, end, False)
        return is_plain

    def _by_shape(self) -> int:
        shape, lines = self._shape, self._lines
        self._next.find(self._text, self._end, self._limit)
        if self._is_short_label():
            return HEADING if self._is_underlined() or self._next.is_prose() else OTHER
        if self._is_in_bibliography() or shape.has_copyright:
            return OTHER
        words = shape.words + shape.names + shape.shouts
        if self._is_code(words):
            return CODE
        if self._is_table(words):
            return TABLE
        is_exclaimed = shape.ending == STOP and shape.initials == shape.tokens == 1  # as `OK.` is
        if not words and not is_exclaimed:
            return CODE if shape.spans or shape.codes else OTHER
        if shape.ending in (STOP, ELLIPSIS):
            return PROSE if self._is_sentence() else OTHER
        if self._is_underlined():
            return HEADING
        if shape.separators >= 2 or self._is_attribution() or (shape.addresses and shape.words < 5):
            return OTHER
        if self._is_prose_without_stop():
            return PROSE
        is_label = shape.ending in (NO_MARK, COLON) and lines.row_opens_line and words >= shape.numbers
        return HEADING if is_label and self._next.is_prose() else OTHER

    def _is_short_label(self) -> bool:
        """A quick answer for most lines of a page: a few plain words, most with a capital, and no stop."""
        shape, lines = self._shape, self._lines
        if shape.ending != NO_MARK or shape.words > 1 or not 0 < shape.tokens == shape.words + shape.names:
            return False
        if lines.row_is_item or self._in_code or self._is_paragraph or self._last == UNDECIDED:
            return False
        return lines.row_opens_line and not (shape.gaps or shape.has_copyright or shape.separators)

    def _is_in_bibliography(self) -> bool:
        shape = self._shape
        people = min(shape.names, shape.initials)
        are_authors = shape.words + shape.shouts < people <= shape.pauses + 1 and shape.names <= 2 * people
        if (people >= 2 and are_authors and shape.numbers <= 2) or self._authors > (not self._reference_rows):
            self._reference_rows = min(self._reference_rows + ROWS_OF_REFERENCE, 2 * ROWS_OF_REFERENCE)
            return True
        is_inside = self._reference_rows > ROWS_OF_REFERENCE
        self._reference_rows = max(self._reference_rows - (shape.words >= 4), 0)
        return is_inside and shape.tokens < 40

    def _is_code(self, words: int) -> bool:
        shape, lines = self._shape, self._lines
        weight = 2 * shape.codes + shape.signs + shape.paths
        if shape.ending == OPERATOR or (shape.ending == SEMICOLON and self._is_statement()):
            weight += 8
        if shape.ending == ELLIPSIS and lines.row_opens_line and shape.words < 5 and weight > shape.signs:
            return True  # a step in a log
        if shape.ending == STOP and not self._in_code:
            is_operator = self._text[self._end - 2] == " " if shape.tokens > 1 else False
            return shape.codes > 0 and weight > (words if is_operator else 2 * words) + shape.spans
        if weight > (2 * words if lines.row_is_item else words) + shape.spans and (shape.codes or weight > 2):
            return True
        if lines.row_is_item and shape.ending != SEMICOLON:
            return False
        if self._in_code:
            return not self._is_prose_after_code(words, weight)
        is_shown = lines.row_is_indented or (self._last_ending == COLON and lines.row_opens_paragraph)
        weight += shape.numbers * (shape.ending == NO_MARK and shape.starts_small)
        share = 6 if shape.starts_small else 3
        return is_shown and not self._is_paragraph and weight > 1 and share * weight > words

    def _is_prose_after_code(self, words: int, weight: int) -> bool:
        """Logs are full of short sentences, so in one of them a row needs more words, and few numbers."""
        shape, lines = self._shape, self._lines
        is_punctuated = shape.ending in (STOP, COLON)
        if lines.listing_lines:
            least = 5 if is_punctuated else LIKELY_WORDS
            if lines.row_has_code or shape.starts_small:
                least = 2 * LIKELY_WORDS
            return shape.words >= least and 4 * (weight + shape.numbers) <= words
        if not is_punctuated:
            return shape.words >= LIKELY_WORDS and 4 * weight <= words
        is_header = shape.ending == COLON and lines.row_is_indented  # of a block of code
        return not is_header and weight <= (words // 2 if words >= LIKELY_WORDS else 0)

    def _is_statement(self) -> bool:
        """Of a row that ends in a semicolon, as the clauses of a law and lines of verse do too."""
        shape, lines = self._shape, self._lines
        if shape.codes or shape.signs or self._in_code:
            return True
        return shape.starts_small and self._last != PROSE and lines.row_opens_line and not lines.row_is_item

    def _is_table(self, words: int) -> bool:
        shape = self._shape
        if shape.ending == STOP:
            return shape.gaps >= 3 and shape.numbers >= 3
        if shape.gaps >= 2 or (shape.gaps and shape.numbers > shape.words):
            return shape.words < 6 * shape.gaps
        if shape.ending == ELLIPSIS:
            return self._text.endswith(("......", ". . . . ."), self._lines.row_start, self._end)
        return shape.numbers > words + shape.initials + 1 and shape.words < 4

    def _is_sentence(self) -> bool:
        """Of a row that ends in a stop."""
        shape, lines = self._shape, self._lines
        labels = shape.names + shape.initials + shape.shouts
        if lines.row_is_item and lines.row_opens_line and not self._debris:
            return True
        if shape.words < 4 and shape.numbers > max(2, shape.words + labels):
            return False
        if shape.addresses and shape.words < (5 if shape.ending == ELLIPSIS else 2):
            return False
        if not shape.words and shape.shouts < 4 and (shape.numbers or labels > 3 or self._debris > 1):
            return False
        if self._debris > 1 and 3 * shape.words < labels and shape.shouts < 4:
            return False
        if not lines.row_opens_line and self._last != PROSE and self._last_ending == STOP:
            return shape.words >= 3  # the rest of a footer or a reference
        return not (shape.tokens <= 3 and lines.row_opens_paragraph and self._is_greeting())

    def _is_prose_without_stop(self) -> bool:
        """People leave out the stop after an address. A row that is little else is OTHER already."""
        shape, lines = self._shape, self._lines
        if max(shape.words, shape.shouts) >= SURE_WORDS or (shape.addresses and not self._debris):
            return True
        if not lines.row_opens_line:
            return shape.words >= (1 if self._last == PROSE and shape.tokens > 1 else 4)
        if lines.row_is_item:
            return self._is_prose_item()
        if shape.ending == COLON:
            is_phrase = shape.names <= 1 and shape.tokens + shape.spans > 1 and not shape.starts_small
            return shape.words >= (1 if is_phrase else 2)
        # With no neighbours to be a heading or a menu among, or where the reader says so, little is needed.
        if self._is_paragraph or (self._last == UNDECIDED and self._next.is_missing):
            return shape.words > 0 and (self._is_paragraph or 3 <= shape.tokens <= 4 * shape.words)
        return shape.words >= 2 and 3 * shape.words >= shape.tokens and self._fits_its_neighbours()

    def _fits_its_neighbours(self) -> bool:
        """Of a row with no stop that opens a line, and that is mostly words."""
        shape, lines, following = self._shape, self._lines, self._next
        if self._last == PROSE and self._last_ending not in (STOP, COLON) and not lines.row_opens_paragraph:
            return True
        if shape.words < 3 or shape.ending != NO_MARK:
            return shape.words >= 3
        if self._debris > (1 if lines.row_opens_paragraph else 0):
            is_long = shape.starts_small and shape.words >= LIKELY_WORDS
            return is_long or (shape.words >= 4 and following.goes_on())
        if shape.starts_small or following.goes_on() or not following.is_prose():
            return shape.words > 3 or 2 * shape.words > shape.tokens
        is_title = self._last == UNDECIDED and shape.words < 2 * LIKELY_WORDS
        return shape.words >= LIKELY_WORDS and not is_title

    def _is_prose_item(self) -> bool:
        """A numbered heading looks like an item, but stands alone before a paragraph."""
        shape = self._shape
        if shape.words >= LIKELY_WORDS:
            return True
        stands_alone = not self._last_was_item and self._last_ending != COLON and shape.ending == NO_MARK
        if stands_alone and self._text[self._lines.row_start].isdigit() and self._next.is_prose():
            return not self._next.is_paragraph()
        return self._debris <= (self._last == HEADING) or (self._debris < 3 and shape.words >= 3)

    def _is_underlined(self) -> bool:
        return self._lines.row_opens_paragraph and self._next.is_underline()

    def _is_attribution(self) -> bool:
        """Of the mail that is quoted next, as in `On 2 May, Kim <kim@example.org> wrote:`."""
        shape = self._shape
        if shape.ending != COLON or not self._next.breaks:
            return False
        if shape.addresses or shape.numbers >= 3:
            return shape.words <= (8 if self._next.is_quoted() else 4)
        return self._next.is_quoted() and shape.words <= min(2, shape.names + shape.numbers)

    def _is_greeting(self) -> bool:
        """Of a short sentence that opens a paragraph: a letter's `Hello.`, or its `Thanks!` before a name."""
        if not self._next.breaks or not self._text[self._lines.row_start].isalpha():
            return False
        if self._last == UNDECIDED:
            return self._shape.tokens == 1 and self._next.breaks > 1 and self._next.is_prose()
        return self._text[self._end - 1] != "?" and self._next.is_name()
