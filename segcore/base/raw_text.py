"""The loops that touch every character of a text, written plainly.

Where the kernels are compiled, `raw_text.pyx` takes this file's place and works on the string's own buffer,
many characters at a time. This file is then its oracle in the tests.
"""

from ctypes import c_int32

from segcore.base.characters import ANYWHERE, BEFORE_SPACE, BETWEEN_SPACES, IN_WORD, PLAIN
from segcore.base.limits import LAST_TABULATED
from segcore.base.offsets import Offsets
from segcore.base.unicode import without_surrogates


def list_watched(text: str, start: int, stop: int, watched: bytearray, positions: Offsets) -> None:
    """Fill `positions` with those in text[start:stop] of the characters whose cell in `watched` is odd.

    ASCII letters, digits and the space are never listed, which is what lets the compiled form skip them.
    It skips all printable ASCII unless the space's cell is set, which `table_of` sees to.
    """
    positions.size = 0
    for position, character in enumerate(text[start:stop], start):
        if character not in PLAIN and watched[min(ord(character), LAST_TABULATED)] & 1:
            positions.add(position)


def list_untidy(text: str, start: int, stop: int, watched: bytearray, positions: Offsets) -> None:
    """As `list_watched`, but a space that follows another is listed too."""
    positions.size = 0
    for position, character in enumerate(text[start:stop], start):
        is_second_space = position > start and character == text[position - 1] == " "
        if is_second_space or (character not in PLAIN and watched[min(ord(character), LAST_TABULATED)] & 1):
            positions.add(position)


def list_contexts(
    text: str, start: int, stop: int, sorts: bytearray, flags: bytearray, found: Offsets
) -> None:
    """Fill `found` with pairs of a position in text[start:stop] and its cell in `flags`, where that is not 0.

    `sorts` gives each character one of 16 sorts, and a position's cell is numbered by those of the three
    characters that end with it. The text is taken to follow spaces. The cells of a space, and of an ASCII
    letter or digit after another, must be 0, which is what lets the compiled form skip them.
    """
    found.size = context = 0
    for position in range(start - 2, stop):
        code = ord(text[position] if position >= 0 else " ")
        context = context << 4 & 0xFF0 | sorts[min(code, LAST_TABULATED)]
        if position >= start and flags[context]:
            found.add(position)
            found.add(flags[context])


def append_utf8(text: str, spans: Offsets, first: int, last: int, data: bytearray, ends: Offsets) -> None:
    """Write the spans numbered from `first` to before `last` into `data`, from the last of `ends` on.

    They are in order, and each adds its end to `ends`. A lone surrogate becomes U+FFFD. `data` must have room
    for four bytes for each character from the first span to the last, and sixteen more.
    """
    for span in range(first, last):
        encoded = without_surrogates(text[spans.items[2 * span] : spans.items[2 * span + 1]])[0].encode()
        start = ends.items[ends.size - 1]
        data[start : start + len(encoded)] = encoded
        ends.add(start + len(encoded))


def append_joined(text: str, spans: Offsets, data: bytearray, ends: Offsets) -> None:
    """As `append_utf8`, but all the spans make one string, in which an empty span stands for a space.

    `data` must have room for four bytes for each character of the string, and sixteen more.
    """
    encoded = without_surrogates(spans.joined(text))[0].encode()
    start = ends.items[ends.size - 1]
    data[start : start + len(encoded)] = encoded
    ends.add(start + len(encoded))


def sum_cells(text: str, start: int, stop: int, cells: bytearray) -> int:
    """The sum of the cells of the characters in text[start:stop]. Each is a 64-bit number."""
    numbers = memoryview(cells).cast("q")
    return sum([numbers[min(ord(character), LAST_TABULATED)] for character in text[start:stop]])


def find_character(text: str, code: int, start: int, stop: int) -> int:
    """As `str.find`, with no Python number made. Neither bound may be negative."""
    return text.find(chr(code), start, stop)


def add_plain_tokens(text: str, start: int, stop: int, cells: bytearray, spans: Offsets) -> int:
    """Add the spans of the plain tokens from `start` on, and return where the first other one starts.

    A plain token is a word of under 64 characters, or one character that its cell lets stand alone there.
    Nothing but a space or such a character may touch its end. ASCII letters and digits are always IN_WORD.
    """

    def cell(position: int) -> int:
        return cells[min(ord(text[position]), LAST_TABULATED)]

    def stands_alone(position: int) -> bool:
        after_space = position == start or text[position - 1] == " "
        is_set_off = cell(position) == BETWEEN_SPACES and after_space and ord(text[position]) < LAST_TABULATED
        before_space = position + 1 == stop or text[position + 1] == " "
        return cell(position) == ANYWHERE or (before_space and (cell(position) == BEFORE_SPACE or is_set_off))

    position = start
    while position < stop:
        end = position + 1
        if text[position] != " ":
            while end < stop and cell(position) == cell(end) == IN_WORD and end - position < 64:
                end += 1
            is_plain = end - position < 64 if cell(position) == IN_WORD else stands_alone(position)
            if not is_plain or not (
                end == stop or text[end] == " " or cell(end) == IN_WORD or stands_alone(end)
            ):
                break
            spans.add_span(position, end)
        position = end
    return position


def count_tokens(
    text: str, start: int, stop: int, classes: bytearray, moves: bytearray, most_words: int
) -> int:
    """Run an automaton over up to 126 characters, and return its counts as they were at the last token's end.

    `classes` has a cell for every code point. `moves` has a 64-bit cell at each sum of a state and a class.
    Its highest byte is the next state, and the others are added to the counts, of which the lowest is the
    length and the next the words. State 16 starts each token. Class 1 is a space, and one is taken to follow
    `stop`. It halts once the words are `most_words`, so a move halts it by adding 128 and going to state 0.
    """
    cells, state, counts, settled = memoryview(moves).cast("Q"), 16, 0, 1
    position, last = start, min(stop, start + 126)
    while position == stop or (position < last and counts >> 8 & 0xFF < min(most_words, 128)):
        state, added = divmod(
            cells[state + (classes[ord(text[position])] if position < stop else 1)], 1 << 56
        )
        counts += added
        settled = counts if state == 16 else settled
        position += 1
    return settled - 1  # less the space


def hash_words(text: str, start: int, stop: int, letters: bytearray, hashes: Offsets) -> int:
    """Put a 32-bit hash of each word that ends in text[start:stop] into `hashes`, and return their number.

    The item after them is the hash of the unfinished word, or 0, and the first word goes on from the hash
    that is in the first item. `letters` has a 16-bit cell for each character: the letter that it counts as,
    1 if it parts words, or 0 if that is not known yet. At such a one, it returns -1.
    """
    hashes.reserve(stop - start + 1)
    cells, count = memoryview(letters).cast("H"), 0
    for character in text[start:stop]:
        letter, hashed = cells[min(ord(character), LAST_TABULATED)], hashes.items[count]
        if not letter:
            return -1
        count += letter == 1 and hashed != 0
        hashes.items[count] = 0 if letter == 1 else c_int32(hashed * 65599 + letter).value
    return count


def copy_bytes(source: bytearray, start: int, stop: int, target: bytearray, at: int) -> None:
    """`target` must have room."""
    target[at : at + stop - start] = source[start:stop]


def lengthen(data: bytearray, length: int) -> None:
    """The compiled form does not clear the new bytes, so they must be written before they are read."""
    data += bytes(length - len(data))


def substring(text: str, start: int, stop: int) -> str:
    return text[start:stop]


def with_spaces_for_line_feeds(text: str) -> str:
    return text.replace("\n", " ")
