/* The loops behind raw_text.pyx, which raw_text.py documents. */

#include "character_bits.h"

/* Inlines a loop once for each kind of string, so that none tests the kind again. */
#define ON_TEXT(loop, text, ...) \
    (PyUnicode_KIND(text) == 1   ? loop(1, PyUnicode_DATA(text), PyUnicode_GET_LENGTH(text), __VA_ARGS__) \
     : PyUnicode_KIND(text) == 2 ? loop(2, PyUnicode_DATA(text), PyUnicode_GET_LENGTH(text), __VA_ARGS__) \
                                 : loop(4, PyUnicode_DATA(text), PyUnicode_GET_LENGTH(text), __VA_ARGS__))
#define TEXT int kind, const void *data, Py_ssize_t length
#define BITS(position, sort) bits_of(kind, data, length, position, sort)
#define CELL(table, position) table[kind < 4 || READ(position) < 0xFFFF ? READ(position) : 0xFFFF]

#define list_watched_in(text, ...) ON_TEXT(list_watched_loop, text, __VA_ARGS__)
INLINE Py_ssize_t list_watched_loop(
    TEXT, Py_ssize_t position, Py_ssize_t stop, const unsigned char *watched, int *positions
) {
    Py_ssize_t count = 0;
    for (; position < stop; position += 64) {
        uint64_t skipped = watched[' '] ? BITS(position, PLAIN) : BITS(position, PRINTABLE);
        for (uint64_t bits = ~skipped & low_bits(stop - position); bits; bits &= bits - 1) {
            Py_ssize_t at = position + lowest_bit(bits);
            positions[count] = (int)at;
            count += CELL(watched, at) & 1;
        }
    }
    return count;
}

#define list_untidy_in(text, ...) ON_TEXT(list_untidy_loop, text, __VA_ARGS__)
INLINE Py_ssize_t list_untidy_loop(
    TEXT, Py_ssize_t position, Py_ssize_t stop, const unsigned char *watched, int *positions
) {
    Py_ssize_t count = 0;
    for (uint64_t after_space = 0; position < stop; position += 64) {
        uint64_t space = BITS(position, SPACES), second = space & (space << 1 | after_space);
        for (uint64_t bits = (~BITS(position, PLAIN) | second) & low_bits(stop - position); bits; bits &= bits - 1) {
            Py_ssize_t at = position + lowest_bit(bits);
            positions[count] = (int)at;
            count += (CELL(watched, at) | (READ(at) == ' ')) & 1;
        }
        after_space = space >> 63;
    }
    return count;
}

#define SORT_AT(position) (((position) < 0 ? sorts[' '] : CELL(sorts, position)) & 15)

#define list_contexts_in(text, ...) ON_TEXT(list_contexts_loop, text, __VA_ARGS__)
INLINE Py_ssize_t list_contexts_loop(
    TEXT, Py_ssize_t position, Py_ssize_t stop, const unsigned char *sorts, const unsigned char *flags, int *found
) {
    int *out = found;
    uint64_t skips_plain = flags[(sorts['a'] & 15) * 0x101 | (sorts[' '] & 15) << 4] ? 0 : ~(uint64_t)0;
    while (position < stop) {
        Py_ssize_t context = position < 2 ? position : 2, first = position - context;
        uint64_t space = BITS(first, SPACES), lower = BITS(first, LOWER_CASE), word = BITS(first, PLAIN) & ~space;
        uint64_t skipped = space | (word & word << 1) | (skips_plain & lower & space << 1 & lower << 2);
        for (uint64_t bits = (~skipped & low_bits(stop - first)) >> context; bits; bits &= bits - 1) {
            Py_ssize_t at = position + lowest_bit(bits);
            out[0] = (int)at;
            out[1] = flags[SORT_AT(at - 2) << 8 | SORT_AT(at - 1) << 4 | SORT_AT(at)];
            out += 2 * (out[1] != 0);
        }
        position = first + 64;
    }
    return out - found;
}

INLINE unsigned char *put_utf8(Py_UCS4 code, unsigned char *out) {
    if (code < 0x80) {
        *out++ = (unsigned char)code;
        return out;
    }
    if (code < 0x800) {
        *out++ = (unsigned char)(0xC0 | code >> 6);
    } else {
        if (code - 0xD800 < 0x800) code = 0xFFFD;
        if (code < 0x10000) {
            *out++ = (unsigned char)(0xE0 | code >> 12);
        } else {
            *out++ = (unsigned char)(0xF0 | code >> 18);
            *out++ = 0x80 | (code >> 12 & 0x3F);
        }
        *out++ = 0x80 | (code >> 6 & 0x3F);
    }
    *out++ = 0x80 | (code & 0x3F);
    return out;
}

/* It may read past `stop`, but not past `length`, and may write up to sixteen bytes past what it returns. */
INLINE unsigned char *encode_span(TEXT, Py_ssize_t position, Py_ssize_t stop, unsigned char *out) {
#ifdef HAS_VECTORS
    while (position + 16 <= length) {
        __m128i bytes = load_as_bytes(kind, data, position);
        _mm_storeu_si128((__m128i *)out, bytes);
        Py_ssize_t ascii = lowest_bit(~_mm_movemask_epi8(_mm_cmpgt_epi8(bytes, _mm_setzero_si128())));
        if (__builtin_expect(position + ascii >= stop, 1)) return out + (stop - position);
        out += ascii;
        position += ascii;
        if (ascii == 16) continue;
        /* Spaces stay in this loop, so that it takes a whole phrase in another script. */
        Py_UCS4 code = READ(position);
        do out = put_utf8(code, out);
        while (++position < stop && ((code = READ(position)) >= 0x80 || code == ' '));
    }
#endif
    for (; position < stop; position++) out = put_utf8(READ(position), out);
    return out;
}

/* Returns 0, or -1 if the spans are out of order, outside the text, or might not fit. */
#define append_utf8_in(text, ...) ON_TEXT(append_utf8_loop, text, __VA_ARGS__)
INLINE int append_utf8_loop(
    TEXT, const int *spans, Py_ssize_t count, unsigned char *target, Py_ssize_t capacity, int *ends
) {
    unsigned char *out = target + ends[-1];
    Py_ssize_t stop = spans[0], last = spans[2 * count - 1];
    if (stop < 0 || last > length || ends[-1] + 4 * (last - stop) + 16 > capacity) return -1;
    for (const int *span = spans; span < spans + 2 * count; span += 2) {
        Py_ssize_t start = span[0];
        if (start < stop || (stop = span[1]) < start || stop > last) return -1;
        out = encode_span(kind, data, length, start, stop, out);
        *ends++ = (int)(out - target);
    }
    return 0;
}

/* Returns 0, or -1 if a span is outside the text or might not fit. */
#define append_joined_in(text, ...) ON_TEXT(append_joined_loop, text, __VA_ARGS__)
INLINE int append_joined_loop(
    TEXT, const int *spans, Py_ssize_t count, unsigned char *target, Py_ssize_t capacity, int *end
) {
    unsigned char *out = target + end[-1];
    for (const int *span = spans; span < spans + 2 * count; span += 2) {
        Py_ssize_t start = span[0], stop = span[1];
        if (start < 0 || stop < start || stop > length || out - target + 4 * (stop - start) + 16 > capacity) return -1;
        if (start == stop) *out++ = ' ';
        else out = encode_span(kind, data, length, start, stop, out);
    }
    *end = (int)(out - target);
    return 0;
}

#define sum_cells_in(text, ...) ON_TEXT(sum_cells_loop, text, __VA_ARGS__)
INLINE long long sum_cells_loop(TEXT, Py_ssize_t position, Py_ssize_t stop, const long long *cells) {
    long long sum = 0;
    for (; position < stop; position++) sum += CELL(cells, position);
    return sum;
}

/* Python's own search takes longer to start than a short line takes to read. */
#define find_character_in(text, ...) ON_TEXT(find_character_loop, text, __VA_ARGS__)
INLINE Py_ssize_t find_character_loop(TEXT, Py_UCS4 code, Py_ssize_t position, Py_ssize_t stop) {
    if (stop > length) stop = length;
#ifdef HAS_VECTORS
    for (; code - 1 < 0x7F && position < stop && position + 16 <= length; position += 16) {
        int found = _mm_movemask_epi8(_mm_cmpeq_epi8(load_as_bytes(kind, data, position), _mm_set1_epi8((char)code)));
        if (found) return position + lowest_bit(found) < stop ? position + lowest_bit(found) : -1;
    }
#endif
    for (; position < stop; position++)
        if (READ(position) == code) return position;
    return -1;
}

enum { BETWEEN_SPACES = 0, IN_WORD = 2, ANYWHERE = 3, BEFORE_SPACE = 4 };

#define add_plain_tokens_in(text, ...) ON_TEXT(add_plain_tokens_loop, text, __VA_ARGS__)
INLINE Py_ssize_t add_plain_tokens_loop(
    TEXT, Py_ssize_t start, Py_ssize_t stop, const unsigned char *cells, int **spans
) {
    int *out = *spans;
    Py_ssize_t position = start, count = 1;
    for (int is_plain = 1; is_plain && count && position < stop; position += count) {
        uint64_t space = BITS(position, SPACES), single = 0;
        count = stop - position < 64 ? stop - position : 64;
        for (uint64_t bits = ~BITS(position, PLAIN) & low_bits(count); bits; bits &= bits - 1) {
            Py_ssize_t at = position + lowest_bit(bits);
            int cell = CELL(cells, at);
            if (cell == IN_WORD) continue;
            if (cell == BETWEEN_SPACES && READ(at) < 0xFFFF && (at == start || READ(at - 1) == ' ')) cell = BEFORE_SPACE;
            is_plain = cell == ANYWHERE || (cell == BEFORE_SPACE && (at + 1 == stop || READ(at + 1) == ' '));
            if (!is_plain) {
                count = at - position;
                break;
            }
            single |= bits & (0 - bits);
        }
        uint64_t word = ~(space | single) & low_bits(count);
        uint64_t firsts = (word & ~(word << 1)) | single, lasts = (word & ~(word >> 1)) | single;
        if (count && (!is_plain || count == 64) && lasts >> (count - 1)) { /* that token may go on */
            count = highest_bit(firsts);
            firsts &= low_bits(count);
        }
        for (; firsts; firsts &= firsts - 1, lasts &= lasts - 1) {
            *out++ = (int)position + lowest_bit(firsts);
            *out++ = (int)position + lowest_bit(lasts) + 1;
        }
    }
    *spans = out;
    return position;
}

enum { SPACE_CLASS = 1, START_STATE = 16, MOST_COUNTED = 126 };

#define count_tokens_in(text, ...) ON_TEXT(count_tokens_loop, text, __VA_ARGS__)
INLINE long long count_tokens_loop(
    TEXT, Py_ssize_t position, Py_ssize_t stop, const unsigned char *classes, const uint64_t *moves, int most_words
) {
    /* The words start this high, so that one bit shows both a halt and enough of them. */
    uint64_t state = START_STATE, head_start = (uint64_t)(128 - most_words) << 8, counts = head_start;
    /* A store for each character spares a branch on where a token ends, which is too hard to predict. */
    uint64_t counts_by_state[256];
    counts_by_state[START_STATE] = counts + 1;
    Py_ssize_t last = stop - position > MOST_COUNTED ? position + MOST_COUNTED : stop;
    for (; position < last && !(counts & 0x8000); position++) {
        uint64_t move = moves[state + classes[READ(position)]];
        counts_by_state[state = move >> 56] = counts += move;
    }
    uint64_t move = moves[state + SPACE_CLASS];
    if (position == stop) counts_by_state[move >> 56] = counts + move;
    return (counts_by_state[START_STATE] - head_start - 1) & low_bits(56);
}

/* Returns how many words have ended, or -1 at a character whose cell is 0. */
#define hash_words_in(text, ...) ON_TEXT(hash_words_loop, text, __VA_ARGS__)
INLINE Py_ssize_t hash_words_loop(
    TEXT, Py_ssize_t position, Py_ssize_t stop, const unsigned short *letters, int *hashes
) {
    Py_ssize_t count = 0;
    /* No branch hangs on where a word ends, which is too hard to predict. */
    for (uint32_t hash = hashes[0]; position < stop; position++) {
        uint32_t letter = CELL(letters, position), goes_on = 0 - (uint32_t)(letter != 1);
        if (!letter) return -1;
        count += (hash & ~goes_on) != 0;
        hashes[count] = hash = (hash * 65599 + letter) & goes_on;
    }
    return count;
}

/* One curly quote makes a whole document wide, and Python narrows each sentence of it a character at a time. */
INLINE PyObject *substring_of(PyObject *text, Py_ssize_t start, Py_ssize_t stop) {
#ifdef HAS_VECTORS
    if (PyUnicode_KIND(text) == 2 && stop - start >= 16) {
        const Py_UCS2 *data = PyUnicode_2BYTE_DATA(text) + start;
        Py_ssize_t length = stop - start, last = length - 16;
        __m128i all = _mm_loadu_si128((const __m128i *)(data + length - 8));
        for (Py_ssize_t at = 0; at < length - 8; at += 8) all = _mm_or_si128(all, _mm_loadu_si128((const __m128i *)(data + at)));
        int is_wide = ~_mm_movemask_epi8(_mm_cmpeq_epi8(all, _mm_setzero_si128())) & 0xAAAA;
        PyObject *piece = PyUnicode_New(length, is_wide ? 0xFFFF : _mm_movemask_epi8(all) ? 0xFF : 0x7F);
        if (!piece) return NULL;
        char *out = PyUnicode_DATA(piece);
        if (is_wide) return memcpy(out, data, 2 * length), piece;
        for (Py_ssize_t at = 0; at < last; at += 16) _mm_storeu_si128((__m128i *)(out + at), load_as_bytes(2, data, at));
        _mm_storeu_si128((__m128i *)(out + last), load_as_bytes(2, data, last));
        return piece;
    }
#endif
    return PyUnicode_Substring(text, start, stop);
}

#define with_spaces_for_line_feeds_in(text) ON_TEXT(flatten_loop, text, PyUnicode_MAX_CHAR_VALUE(text))
INLINE PyObject *flatten_loop(TEXT, Py_UCS4 widest) {
    PyObject *flat = PyUnicode_New(length, widest);
    if (!flat) return NULL;
    void *out = PyUnicode_DATA(flat);
    for (Py_ssize_t at = 0; at < length; at++) PyUnicode_WRITE(kind, out, at, READ(at) == '\n' ? ' ' : READ(at));
    return flat;
}
