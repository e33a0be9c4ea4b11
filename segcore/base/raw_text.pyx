"""The compiled form of raw_text.py, which documents each function. The loops are in raw_text.h."""

from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_Resize
from libc.stdint cimport uint64_t
from libc.string cimport memmove


cdef extern from "segcore/base/raw_text.h":
    Py_ssize_t list_watched_in(str text, Py_ssize_t start, Py_ssize_t stop, const unsigned char *watched, int *positions)
    Py_ssize_t list_untidy_in(str text, Py_ssize_t start, Py_ssize_t stop, const unsigned char *watched, int *positions)
    Py_ssize_t list_contexts_in(
        str text, Py_ssize_t start, Py_ssize_t stop, const unsigned char *sorts, const unsigned char *flags, int *found
    )
    int append_utf8_in(
        str text, const int *spans, Py_ssize_t count, unsigned char *target, Py_ssize_t capacity, int *ends
    )
    int append_joined_in(
        str text, const int *spans, Py_ssize_t count, unsigned char *target, Py_ssize_t capacity, int *end
    )
    long long sum_cells_in(str text, Py_ssize_t start, Py_ssize_t stop, const long long *cells)
    Py_ssize_t find_character_in(str text, Py_UCS4 code, Py_ssize_t start, Py_ssize_t stop)
    Py_ssize_t add_plain_tokens_in(str text, Py_ssize_t start, Py_ssize_t stop, const unsigned char *cells, int **spans)
    long long count_tokens_in(
        str text, Py_ssize_t start, Py_ssize_t stop, const unsigned char *classes, const uint64_t *moves, int most_words
    )
    Py_ssize_t hash_words_in(str text, Py_ssize_t start, Py_ssize_t stop, const unsigned short *letters, int *hashes)
    str substring_of(str text, Py_ssize_t start, Py_ssize_t stop)
    str with_spaces_for_line_feeds_in(str text)


cdef inline unsigned char *_bytes(bytearray table) noexcept:
    return <unsigned char *>PyByteArray_AS_STRING(table)


cdef inline int _check_and_reserve(
    str text, Py_ssize_t start, Py_ssize_t stop, bytearray watched, Offsets positions
) except -1:
    if not 0 <= start <= stop <= len(text) or len(watched) <= 0xFFFF:
        raise IndexError("the range lies outside the text, or the table is too short")
    if stop - start >= positions.capacity:
        positions.reserve(stop - start + 1)
    return 0


cpdef int list_watched(str text, Py_ssize_t start, Py_ssize_t stop, bytearray watched, Offsets positions) except -1:
    _check_and_reserve(text, start, stop, watched, positions)
    positions.size = list_watched_in(text, start, stop, _bytes(watched), &positions.items[0])
    return 0


cpdef int list_untidy(str text, Py_ssize_t start, Py_ssize_t stop, bytearray watched, Offsets positions) except -1:
    _check_and_reserve(text, start, stop, watched, positions)
    positions.size = list_untidy_in(text, start, stop, _bytes(watched), &positions.items[0])
    return 0


cpdef int list_contexts(
    str text, Py_ssize_t start, Py_ssize_t stop, bytearray sorts, bytearray flags, Offsets found
) except -1:
    if not 0 <= start <= stop <= len(text) or len(sorts) <= 0xFFFF or len(flags) < 1 << 12:
        raise IndexError("the range lies outside the text, or a table is too short")
    found.reserve(2 * (stop - start + 1))
    found.size = list_contexts_in(text, start, stop, _bytes(sorts), _bytes(flags), &found.items[0])
    return 0


cpdef int append_utf8(str text, Offsets spans, Py_ssize_t first, Py_ssize_t last, bytearray data, Offsets ends) except -1:
    if first >= last:
        return 0
    if ends.size + last - first > ends.capacity:
        ends.reserve(ends.size + last - first)
    if first < 0 or 2 * last > spans.size or not ends.size or append_utf8_in(
        text, &spans.items[2 * first], last - first, _bytes(data), len(data), &ends.items[ends.size]
    ):
        raise IndexError("the spans are out of order or outside the text, or there is no room for them")
    ends.size += last - first
    return 0


cpdef int append_joined(str text, Offsets spans, bytearray data, Offsets ends) except -1:
    if ends.size == ends.capacity:
        ends.reserve(ends.size + 1)
    if not ends.size or append_joined_in(
        text, &spans.items[0], spans.size // 2, _bytes(data), len(data), &ends.items[ends.size]
    ):
        raise IndexError("a span lies outside the text, or there is no room for it")
    ends.size += 1
    return 0


cpdef long long sum_cells(str text, Py_ssize_t start, Py_ssize_t stop, bytearray cells) except? -1:
    if not 0 <= start <= stop <= len(text) or len(cells) < 8 << 16:
        raise IndexError("the range lies outside the text, or the table is too short")
    return sum_cells_in(text, start, stop, <long long *>_bytes(cells))


cpdef Py_ssize_t find_character(str text, Py_ssize_t code, Py_ssize_t start, Py_ssize_t stop) except -2:
    if start < 0 or stop < 0:
        raise IndexError("the range lies outside the text")
    return find_character_in(text, <Py_UCS4>code, start, stop)


cpdef Py_ssize_t add_plain_tokens(str text, Py_ssize_t start, Py_ssize_t stop, bytearray cells, Offsets spans) except -1:
    if not 0 <= start <= stop <= len(text) or len(cells) <= 0xFFFF:
        raise IndexError("the range lies outside the text, or the table is too short")
    if spans.size + 2 * (stop - start) >= spans.capacity:
        spans.reserve(spans.size + 2 * (stop - start) + 1)
    cdef int *end = &spans.items[spans.size]
    start = add_plain_tokens_in(text, start, stop, _bytes(cells), &end)
    spans.size = end - &spans.items[0]
    return start


cpdef long long count_tokens(
    str text, Py_ssize_t start, Py_ssize_t stop, bytearray classes, bytearray moves, Py_ssize_t most_words
) except -1:
    if not 0 <= start <= stop <= len(text) or len(classes) <= 0x10FFFF or len(moves) < 8 * 512:
        raise IndexError("the range lies outside the text, or a table is too short")
    return count_tokens_in(text, start, stop, _bytes(classes), <uint64_t *>_bytes(moves), min(most_words, 128))


cpdef Py_ssize_t hash_words(str text, Py_ssize_t start, Py_ssize_t stop, bytearray letters, Offsets hashes) except -2:
    if not 0 <= start <= stop <= len(text) or len(letters) < 2 << 16:
        raise IndexError("the range lies outside the text, or the table is too short")
    if stop - start >= hashes.capacity:
        hashes.reserve(stop - start + 1)
    return hash_words_in(text, start, stop, <unsigned short *>_bytes(letters), &hashes.items[0])


cpdef int copy_bytes(bytearray source, Py_ssize_t start, Py_ssize_t stop, bytearray target, Py_ssize_t at) except -1:
    if not (0 <= start <= stop <= len(source) and 0 <= at <= len(target) - (stop - start)):
        raise IndexError("the range lies outside the source, or there is no room for it")
    memmove(_bytes(target) + at, _bytes(source) + start, stop - start)
    return 0


cpdef int lengthen(bytearray data, Py_ssize_t length) except -1:
    return PyByteArray_Resize(data, length)


cpdef str substring(str text, Py_ssize_t start, Py_ssize_t stop):
    if not 0 <= start <= stop <= len(text):
        raise IndexError("the range lies outside the text")
    return substring_of(text, start, stop)


cpdef str with_spaces_for_line_feeds(str text):
    return with_spaces_for_line_feeds_in(text)
