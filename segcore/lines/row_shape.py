"""Counts what a row is made of: words, names, numbers, pieces of code and so on. A kernel.

It knows no word of any language. Once a row has begun as only prose does, the rest is left uncounted.
"""

import unicodedata

from segcore.base.characters import is_space
from segcore.base.kind_codes import (
    BRACKET,
    CAPITAL,
    COLON,
    COMMA,
    DIGIT,
    ELLIPSIS,
    MARK,
    NO_MARK,
    OPERATOR,
    PAUSE,
    RUN_ON,
    SEMICOLON,
    SIGN,
    SMALL,
    STOP,
    STOPS,
    SYLLABLE,
    SYMBOL,
    WHITE,
)
from segcore.base.raw_text import count_tokens
from segcore.lines.simple_tokens import (
    INITIALS,
    LENGTH,
    NAMES,
    NUMBERS,
    PAUSES,
    SHOUTS,
    WORDS,
    class_of,
    move_table,
)
from segcore.text.inline_markup import code_span_end, formula_end, link_target_end, tag_end

# For each character, its sort and its class among simple tokens, or 0 if it has not been looked up yet.
_SORTS, _CLASSES = bytearray(0x110000), bytearray(0x110000)
_MOVES = move_table()
_STOP_NAMES = ("FULL STOP", "QUESTION MARK", "EXCLAMATION", "DANDA", "SIGN KHAN", "SIGN SECTION", "MARK SHAD")
_RUN_ON_SCRIPTS = ("THAI", "LAO", "KHMER", "MYANMAR", "TIBETAN", "TAI ", "JAVANESE", "BALINESE")

# How many characters make about a word, in Chinese and Japanese and in the scripts that run on as Thai does.
SYLLABLES_IN_WORD, RUN_ON_IN_WORD = 2, 4
ENOUGH_WORDS = 4


def _look_up(character: str) -> int:
    category, name = unicodedata.category(character), unicodedata.name(character, "")
    if character.isspace():
        return WHITE
    if category[0] in "LM" and name.startswith(_RUN_ON_SCRIPTS):
        return RUN_ON
    if category[0] == "L":
        is_wide = unicodedata.east_asian_width(character) in "WH" and not name.startswith("HANGUL")
        return CAPITAL if character.isupper() else SYLLABLE if is_wide else SMALL
    if category[0] == "N":
        return DIGIT
    if category[0] == "M" or category == "Cf":
        return MARK
    if character in "{}<>=\\|^#@&+/_~*`$%" or category == "Sm":
        return SIGN
    if category[0] != "P":
        return SYMBOL
    if any([stop in name for stop in _STOP_NAMES]) or character in "\u037e\u1803":  # noqa: C419
        return STOPS
    return PAUSE if "COMMA" in name else BRACKET


def _remember(character: str) -> int:
    sort = _SORTS[ord(character)] = _look_up(character)
    _CLASSES[ord(character)] = class_of(character, sort)
    return sort


def _sort_of(character: str) -> int:
    sort = _SORTS[ord(character)]
    return sort if sort else _remember(character)


def _byte(counts: int, number: int) -> int:
    return counts >> 8 * number & 0xFF


def ending_of(text: str, start: int, end: int) -> int:
    """A footnote's number after a stop is passed over, and a smiley counts as a stop."""
    last = text[end - 1]
    if "a" <= last <= "z" or (last == "." and end - 1 > start and "a" <= text[end - 2] <= "z"):  # most rows
        return STOP if last == "." else NO_MARK
    if text[start] in "「『" and last in "」』":  # Japanese leaves out the stop of what is said
        return STOP
    position = end - 1
    while position >= max(start, end - 12):
        character = text[position]
        sort = _sort_of(character)
        if character == "…" or (character == "." and position > start and text[position - 1] == "."):
            return ELLIPSIS
        if sort == STOPS or "\U0001f600" <= character <= "\U0001f64f":
            is_decimal = position + 1 < end and position > start and text[position - 1].isdigit()
            return NO_MARK if is_decimal and text[position + 1].isdigit() else STOP
        if position + 1 < end and text[position + 1] in ")-" and character in ":;":
            return STOP
        if sort <= RUN_ON and sort != DIGIT and sort != MARK:
            break
        if position + 1 == end or _sort_of(text[position + 1]) != DIGIT:
            if character in ":：":
                return COLON if position + 1 == end or text[position + 1] in "*_" else NO_MARK
            if position + 1 == end and (sort == PAUSE or character in ";；{}=\\("):
                return COMMA if sort == PAUSE else SEMICOLON if character in ";；" else OPERATOR
        elif sort == WHITE:
            break
        position -= 1
    return NO_MARK


class RowShape:
    """After `measure`, each token of the row is counted in one of these:

    words: in lower case, or in a script with no case
    names: capitalised
    shouts: in capitals, of more than three letters
    initials: in capitals, of up to three
    numbers, addresses
    codes: with an underscore, a call, an operator or the like inside
    paths: with a stop or a slash inside, which prose has too
    signs: with no letter or digit, and no punctuation of prose
    spans: code or a formula that is marked as such

    `gaps` counts the wide spaces between columns, `separators` the bars and dots between links, and `pauses`
    the commas.
    """

    def measure(self, text: str, start: int, end: int, may_stop_early: bool) -> bool:
        """Returns whether it stopped early, at a row that ends in a stop and begins with plain words."""
        self.words = self.names = self.shouts = self.initials = self.numbers = self.addresses = 0
        self.codes = self.paths = self.signs = self.spans = self.tokens = 0
        self.gaps = self.separators = self.pauses = self._syllables = self._run_on = 0
        self.has_copyright = self.starts_small = False
        self.ending = ending_of(text, start, end)
        may_stop_early &= self.ending == STOP
        position, has_halted = start, False
        while position < end and not (may_stop_early and self._begins_plainly()):
            sort = _sort_of(text[position])
            if sort == WHITE:
                position = self._take_white_space(text, position, end)
            elif sort in (SYLLABLE, RUN_ON):
                position = self._take_unspaced(text, position, end)
            elif has_halted:
                position, has_halted = self._take_token(text, position, end), False
            else:
                position, has_halted = self._take_simple_tokens(text, position, end, may_stop_early), True
        return may_stop_early and self._begins_plainly()

    def _take_simple_tokens(self, text: str, start: int, stop: int, may_stop_early: bool) -> int:
        """With `may_stop_early` it halts at the first word that could make the beginning plain."""
        lacking = max(1, ENOUGH_WORDS - self.words, self.tokens - 2 * self.words + 1)
        counts = count_tokens(
            text, start, stop, _CLASSES, _MOVES, lacking if may_stop_early else stop - start
        )
        words, names, numbers = _byte(counts, WORDS), _byte(counts, NAMES), _byte(counts, NUMBERS)
        shouts, initials = _byte(counts, SHOUTS), _byte(counts, INITIALS)
        if words and not self.tokens:
            first = start
            while _sort_of(text[first]) > DIGIT:
                first += 1
            self.starts_small = _sort_of(text[first]) == SMALL
        self.words += words
        self.names += names
        self.numbers += numbers
        self.shouts += shouts
        self.initials += initials
        self.tokens += words + names + numbers + shouts + initials
        self.pauses += _byte(counts, PAUSES)
        return start + _byte(counts, LENGTH)

    def _begins_plainly(self) -> bool:
        if self.words < ENOUGH_WORDS:
            return False
        is_marked = self.codes or self.signs or self.gaps or self.separators or self.has_copyright
        return 2 * self.words > self.tokens and not is_marked

    def _take_white_space(self, text: str, start: int, stop: int) -> int:
        end, is_wide, in_line = start, False, True
        while end < stop and is_space(ord(text[end])):
            is_wide |= text[end] == "\t" or end - start >= 2
            in_line &= text[end] not in "\n\r"
            end += 1
        self.gaps += is_wide and in_line and self.tokens > 0
        while not in_line and end < stop and text[end] in "> ":  # the next line's quote marks
            end += 1
        return end

    def _take_unspaced(self, text: str, position: int, stop: int) -> int:
        stop = min(stop, position + 16)
        while position < stop and (sort := _sort_of(text[position])) in (SYLLABLE, RUN_ON):
            self._syllables += RUN_ON_IN_WORD // SYLLABLES_IN_WORD if sort == SYLLABLE else 1
            position += 1
        words = (self._syllables + RUN_ON_IN_WORD - 1) // RUN_ON_IN_WORD - self._run_on
        self._run_on += words
        self.words += words
        self.tokens += words
        return position

    def _take_token(self, text: str, start: int, stop: int) -> int:
        position, small, capitals, digits, signs = start, 0, 0, 0, 0
        first, is_code, is_path, is_address = 0, False, False, False
        while position < stop:
            character = text[position]
            sort = SMALL if "a" <= character <= "z" else _sort_of(character)
            if sort == SMALL:
                small += 1
            elif sort == CAPITAL:
                capitals += 1
            elif sort == DIGIT:
                digits += 1
            elif SYLLABLE <= sort <= WHITE:
                break
            elif sort != MARK:
                end = self._skip_markup(text, position, stop)
                if end > position:
                    position = end
                    continue
                following = text[position + 1] if position + 1 < stop else " "
                is_inner = first != 0 and _sort_of(following) <= DIGIT
                if character in "=\\{}" or (is_inner and character in "_(<>|^#$;"):
                    is_code = True
                elif character in "(:-" and first and following in ")&*\"':>":
                    is_code |= (
                        following == ")"
                        if character == "("
                        else following == (":" if character == ":" else ">")
                    )
                    is_code |= character == "(" and following in "&*\"'"
                is_address |= (is_inner and character == "@") or (character == ":" and following == "/")
                is_code |= character == "$" and "a" <= following <= "z"
                is_path |= character in "./:" and is_inner
                is_path |= character == "-" and not first and "a" <= following <= "z"  # a command's flag
                signs += sort == SIGN and character not in "*_~&%"
                self.pauses += sort == PAUSE
                self.has_copyright |= character == "©"
                self.separators += (
                    character in "|｜·•»›" and position == start and following == " " and self.tokens > 0
                )
            if not first and sort <= DIGIT:
                first = sort
            position += 1
        if not self.tokens:
            self.starts_small = first == SMALL
        if first or signs:
            self.tokens += 1
        if not first:
            self.signs += signs > 0
            self.codes += 3 * (
                self.tokens == 2 and position - start == 1 and text[start] == "="
            )  # it assigns
        elif is_address:
            self.addresses += 1
        elif is_code and small + capitals:
            self.codes += 1
        elif digits and (first == DIGIT or digits >= small + capitals):
            self.numbers += 1
        elif is_path:
            self.paths += small > 2
            self.initials += capitals > 0 and small <= 2
        elif first == SMALL:
            self.words += 1
        elif small:
            self.names += 1
        else:
            self.shouts += capitals > 3
            self.initials += capitals <= 3
        return position

    def _skip_markup(self, text: str, start: int, stop: int) -> int:
        character = text[start]
        if character == "]":
            return link_target_end(text, start, stop)
        if character == "<":
            return tag_end(text, start, stop)
        if character not in "`$":
            return start
        end = code_span_end(text, start, stop) if character == "`" else formula_end(text, start, stop)
        self.spans += end > start
        return end
