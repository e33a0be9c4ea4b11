"""Follows the markup of a document's lines, and says what it makes of each row. A kernel.

A line's *role* is the kind that markup gives it, or UNDECIDED. Some lines open a *region*, such as a code
fence, a patch or a signature, which gives the following lines their role until something closes it. Only a
fence or a comment goes on over a paragraph of prose, so any other mistake costs a few lines at most.
"""

from segcore.base.characters import skip_spaces, trim_end
from segcore.base.kind_codes import CODE, HEADING, LOOKAHEAD, OTHER, TABLE, UNDECIDED
from segcore.base.offsets import Offsets
from segcore.base.raw_text import find_character
from segcore.lines.line_starts import (
    after_bullet,
    after_hashes,
    after_number,
    field_name_end,
    is_footer,
    is_markup,
    is_ruled,
    is_table_row,
    opens_headers,
    opens_html,
    opens_patch,
)
from segcore.lines.listings import is_listing, is_ordinary
from segcore.text.inline_markup import run_end

NO_REGION, FENCE, FRONT_MATTER, FORMULA, COMMENT, HTML, PATCH, HEADERS, SIGNATURE, FOOTER = range(10)
MOST_FOLDED_LINES = 3  # of one field of a mail
MOST_SIGNATURE_LINES = 12
MOST_COMMENT_LINES = 100
LISTING_REACH = 8
CODE_INDENT = 4


def breaks_line(character: str) -> bool:
    return character in "\n\r\f\x85\u2028\u2029"


class LineRoles:
    """Give it all of the text in order. After `pass_row`, the `row_` attributes describe the row.

    `row_start` is where its own text starts, after any quote marks, bullet or heading marks.
    """

    def restart(self) -> None:
        self._line_breaks = 2  # since the last character that was no white space
        self._indent = self._depth = 0  # `_depth` counts the line's quote marks
        self._is_first_line, self._is_listing = True, False
        self.listing_lines = 0  # how many more lines of the paragraph are near one of a log or a program
        self._after_return = self._is_item = self._in_list = self._follows_blank = self._is_indented = False
        self._role = UNDECIDED
        self._region, self._region_depth, self._region_lines = NO_REGION, 0, 0

    def pass_white_space(self, text: str, start: int, stop: int) -> None:
        for position in range(start, stop):
            character = text[position]
            if breaks_line(character):
                self._line_breaks += (
                    0 if character == "\n" and self._after_return else 1 + (character == "\u2029")
                )
                self._indent = 0
            else:
                self._indent += CODE_INDENT if character == "\t" else 1
            self._after_return = character == "\r"

    def pass_row(self, text: str, start: int, end: int, limit: int, untidy: Offsets) -> None:
        """`untidy` lists the row's line breaks and backticks, among others. It may read on to `limit`."""
        self.row_opens_line = self._line_breaks > 0
        self.row_opens_paragraph = False
        self.row_start = start
        if self.row_opens_line:
            self.row_start = min(end, self._begin_line(text, start, limit))
            self.row_opens_paragraph = self._opens_paragraph
        elif text[start] > "~" and self._role == UNDECIDED:  # the items of a list may share a line
            self.row_start = after_bullet(text, start, end)
        self.row_is_item, self.row_is_indented, self.row_depth = self._is_item, self._is_indented, self._depth
        self.row_role, self.row_has_code = self._role, self._is_listing
        self._after_return = False
        passed = start
        for index in range(untidy.size):
            position = untidy.items[index]
            if position < passed:
                continue
            if breaks_line(text[position]):
                passed = skip_spaces(text, position, end)
                self.pass_white_space(text, position, passed)
                self._after_return = False
                self._begin_line(text, passed, limit)
                self.row_has_code |= self._is_listing
                if 2 * passed <= start + end:  # a row has the role of the line that holds its middle
                    self.row_role = self._role
            elif text[position] == "`":
                passed = run_end(text, position, end)
                if passed - position == 3 and not self._has_fence:
                    self._take_late_fence(text, passed, limit)

    def _begin_line(self, text: str, start: int, limit: int) -> int:
        """Returns where its own text starts."""
        self._opens_paragraph = self._line_breaks > 1 or self._follows_blank
        self._line_breaks = 0
        self._follows_blank = self._has_fence = self._is_listing = False
        self.listing_lines = 0 if self._opens_paragraph else max(self.listing_lines - 1, 0)
        limit = min(limit, start + LOOKAHEAD)
        stop = find_character(text, 10, start, limit)
        stop = max(start + 1, trim_end(text, start, limit if stop < 0 else stop))
        if self._region == NO_REGION and not self._depth and is_ordinary(text, start, stop):
            self._role, self._is_first_line = UNDECIDED, False
            self._follow_list(False)
            return start
        start = self._skip_quote_marks(text, start, stop)
        if start == stop:
            self._follows_blank = True
            self._role = OTHER
            return stop
        self._role = UNDECIDED if self._region == NO_REGION else self._role_in_region(text, start, stop)
        if self._role == UNDECIDED:
            start = self._take_free_line(text, start, stop, limit)
        self._is_first_line = False
        return start

    def _skip_quote_marks(self, text: str, position: int, stop: int) -> int:
        """It sets the depth, and the indent after the marks."""
        most = self._region_depth if self._region == FENCE else stop
        depth = 0
        while position < stop and text[position] in "\ufeff\u200b\u200e\u200f":
            position += 1
        while position < stop and depth < most and text[position] == ">":
            if not depth and position + 1 < stop and text[position + 1] in "0123456789=":
                break
            depth += 1
            after = skip_spaces(text, position + 1, stop)
            self._indent = max(0, after - position - 2) + (CODE_INDENT if text[after - 1] == "\t" else 0)
            position = after
        self._opens_paragraph |= depth != self._depth
        self._depth = depth
        return position

    def _role_in_region(self, text: str, start: int, stop: int) -> int:
        """UNDECIDED if the line lies outside the region."""
        region = self._region
        self._region_lines += 1
        if region == PATCH and self._depth < self._region_depth:
            return UNDECIDED  # a reviewer's remark, after which the quoted patch may go on
        if self._depth != self._region_depth:
            self._region = NO_REGION
        elif region == FENCE:
            self._has_fence = text[start] == self._fence_mark
            if self._has_fence and stop - start >= self._fence_length and run_end(text, start, stop) == stop:
                self._region = NO_REGION
            return CODE
        elif region == PATCH:
            if self._indent or text[start] in "+-@\\!" or not self._opens_paragraph:
                is_signature = stop - start == 2 and text.startswith("-- ", start, stop + 1)
                return UNDECIDED if is_signature or not self._stays_in_patch(text, start, stop) else CODE
            self._region = NO_REGION
        elif region == FRONT_MATTER and field_name_end(text, start, stop) >= 0:
            return CODE
        elif region == COMMENT and (self._indent or not self._opens_paragraph or self._comment_end == "-->"):
            if text.find(self._comment_end, start, stop) >= 0 or self._region_lines > MOST_COMMENT_LINES:
                self._region = NO_REGION
            return CODE
        elif region == SIGNATURE:
            is_short = stop - start < (66 if self._opens_paragraph else 160) and text[start] != "#"
            if (
                is_short
                and self._region_lines <= MOST_SIGNATURE_LINES
                and not self._is_sentence(text, start, stop)
            ):
                return OTHER
            self._region = NO_REGION
        elif self._opens_paragraph:
            self._region = NO_REGION
        elif region == FOOTER:
            return OTHER
        elif region == HEADERS:
            if field_name_end(text, start, stop) >= 0 or text.find("@", start, stop) >= 0:
                self._region_lines = 0
            if self._region_lines <= (MOST_FOLDED_LINES if self._indent else 0):
                return OTHER
            self._region = NO_REGION
        else:
            if self._closes_markup(text, start, stop):
                self._region = NO_REGION
            return CODE
        return UNDECIDED

    def _is_sentence(self, text: str, start: int, stop: int) -> bool:
        """Of a line that opens a paragraph: `--` also parts the scenes of a story."""
        return self._opens_paragraph and text[stop - 1] in '.!?"”。」'

    def _stays_in_patch(self, text: str, start: int, stop: int) -> bool:
        """Mailers wrap long lines of a patch, so one unmarked line belongs to it, but a second does not."""
        is_marked = self._indent > 0 or text[start] in "+-@\\=!*"
        if is_marked or text.startswith(
            ("diff ", "index ", "new ", "old ", "deleted ", "rename ", "similarity "), start
        ):
            self._region_lines = 0
        elif self._region_lines > 1:
            self._region = NO_REGION
        return self._region == PATCH

    def _closes_markup(self, text: str, start: int, stop: int) -> bool:
        if self._region == FORMULA:
            return text.find("$$", start, stop) >= 0 or text.startswith(("\\]", "\\end"), start, stop)
        if self._region == HTML:
            return text[stop - 1] == ">"
        return is_ruled(text, start, stop)

    def _open(self, region: int) -> None:
        self._region, self._region_depth, self._region_lines = region, self._depth, 0

    def _open_comment(self, end: str) -> None:
        self._open(COMMENT)
        self._comment_end = end

    def _take_free_line(self, text: str, start: int, stop: int, limit: int) -> int:
        """One that no region holds. Returns where its own text starts."""
        if text[start] < "A" or not text[start].isalpha():
            self._role = self._role_by_signs(text, start, stop, limit)
        own_start = after_bullet(text, start, stop) if self._role == UNDECIDED else start
        item_start = after_number(text, start, stop) if own_start == start else own_start
        if self._role == UNDECIDED and item_start == start:
            self._role = self._role_by_start(text, start, stop, limit)
        if (
            start < item_start < stop
            and text[item_start] == "`"
            and self._opens_fence(text, item_start, stop, limit)
        ):
            self._role = CODE
        self._follow_list(item_start > start)
        return after_hashes(text, start, stop) if self._role == HEADING else own_start

    def _follow_list(self, opens_item: bool) -> None:
        self._in_list = opens_item or (self._in_list and (self._indent > 0 or not self._opens_paragraph))
        self._is_item = opens_item or (self._is_item and self._indent > 0 and not self._opens_paragraph)
        self._is_indented = self._indent >= 2 and not self._in_list

    def _role_by_signs(self, text: str, start: int, stop: int, limit: int) -> int:
        first = text[start]
        if first in "`~" and self._opens_fence(text, start, stop, limit):
            return CODE
        if first == "#" and after_hashes(text, start, stop) > start:
            return CODE if self._indent >= CODE_INDENT else HEADING
        if first in "|│║┃┌├└╔╠╚+" and is_table_row(text, start, stop):
            return TABLE
        if first in "$\\":
            return self._role_of_formula(text, start, stop)
        if first == "<":
            return self._role_of_html(text, start, stop)
        if first == "/" and text.startswith(("/* ", "/*\n", "/*\r", "/**"), start, limit):
            if text.find("*/", start, stop) < 0 and text.find("*", stop, limit) > 0:
                self._open_comment("*/")
            return CODE
        if first in "[.{:!" and is_markup(text, start, stop):
            return CODE
        if first == "-" and stop - start == 2 and text[start + 1] == "-":
            self._open(SIGNATURE)
            return OTHER
        if first in "-=*_~+#^─━═—" and is_ruled(text, start, stop):
            return self._role_of_rule(text, start, stop, limit)
        if text[stop - 1] != first or not text.startswith(("---", "===", "___"), start, stop):
            return UNDECIDED
        # A ruled line with a label in it.
        if text.startswith("-----BEGIN PGP SIGNATURE", start, stop):
            self._open(SIGNATURE)
        elif stop + 1 < limit and is_footer(text, skip_spaces(text, stop, limit), limit):
            self._open(FOOTER)
        return OTHER

    def _role_by_start(self, text: str, start: int, stop: int, limit: int) -> int:
        first = text[start]
        if first in "-+*@dI" and opens_patch(text, start, stop, limit):
            self._open(PATCH)
            return CODE
        if "A" <= first <= "Z" and opens_headers(text, start, stop):
            self._open(HEADERS)
            return OTHER
        self._is_listing = is_listing(text, start, stop)
        self.listing_lines = LISTING_REACH if self._is_listing else self.listing_lines
        return CODE if self._is_listing else UNDECIDED

    def _opens_fence(self, text: str, start: int, stop: int, limit: int) -> bool:
        mark, end = text[start], run_end(text, start, stop)
        if end - start < 3:
            return False
        self._has_fence = True
        if find_character(text, ord(mark), end, stop) >= 0:
            return text[stop - 1] == mark and mark == "`"  # it closes on the same line
        if end == stop:
            # With no language named, it may underline a heading, part two scenes, or close what never opened.
            next_line = skip_spaces(text, stop, limit)
            if text.count("\n", stop, next_line) != 1 or (end - start > 4 and not self._opens_paragraph):
                return mark == "`"
            if mark == "~" and text.find("~~~", stop, limit) < 0:
                return False
        self._open(FENCE)
        self._fence_mark, self._fence_length = mark, end - start
        return True

    def _take_late_fence(self, text: str, position: int, limit: int) -> None:
        """Three backticks that end at `position` come after other text in their line."""
        end = position
        while end < min(limit, position + 16) and text[end].isalnum():
            end += 1
        if end < limit and breaks_line(text[end]):
            if (
                self._region == FENCE
                and end == position
                and self._fence_length == 3
                and self._fence_mark == "`"
            ):
                self._region = NO_REGION
            elif self._region != FENCE and end > position:
                self._open(FENCE)
                self._fence_mark, self._fence_length = "`", 3

    def _role_of_formula(self, text: str, start: int, stop: int) -> int:
        if text.startswith(("$$", "\\["), start, stop):
            closer = text.find("$$" if text[start] == "$" else "\\]", start + 2, stop)
            if closer < 0 and stop - start < LOOKAHEAD - 16:
                self._open(FORMULA)
            return CODE if closer < 0 or stop - closer < 8 else UNDECIDED
        if text.startswith(("\\begin{eq", "\\begin{align", "\\begin{gather", "\\begin{tabular"), start, stop):
            self._open(FORMULA)
            return CODE
        return UNDECIDED

    def _role_of_html(self, text: str, start: int, stop: int) -> int:
        if text.startswith("<!--", start, stop):
            closer = text.find("-->", start, stop)
            if closer < 0 and stop - start < LOOKAHEAD - 16:
                self._open_comment("-->")
            return CODE if closer < 0 or closer + 3 == stop else UNDECIDED
        if not (is_markup(text, start, stop) or opens_html(text, start, stop)):
            return UNDECIDED
        if text[stop - 1] != ">":
            self._open(HTML)
        return CODE

    def _role_of_rule(self, text: str, start: int, stop: int, limit: int) -> int:
        next_line = skip_spaces(text, stop, limit)
        if next_line < limit and text.count("\n", stop, next_line) == 1:
            is_setting = text[start] == "+" or field_name_end(text, next_line, limit) >= 0
            if self._is_first_line and stop - start == 3 and is_setting:
                self._open(FRONT_MATTER)
                return CODE
            is_underline = text[start] != "_" and not self._opens_paragraph and stop - start < 60
            if stop - start >= 20 and not is_underline and is_footer(text, next_line, limit):
                self._open(FOOTER)
        return OTHER
