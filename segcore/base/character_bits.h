/* Sorts up to 64 characters at once into the bits of a number, the first character in the lowest bit.
 * A Python string holds 1, 2 or 4 bytes for each character: its "kind". Without SSE2, plain loops run. */

#include <stdint.h>

#define READ(position) PyUnicode_READ(kind, data, position)

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#define lowest_bit __builtin_ctzll
#define highest_bit(bits) (63 - __builtin_clzll(bits))
#else
#define INLINE static inline
INLINE int lowest_bit(uint64_t bits) { int bit = 0; while (!(bits >> bit & 1)) bit++; return bit; }
INLINE int highest_bit(uint64_t bits) { int bit = 0; while (bits >>= 1) bit++; return bit; }
#endif

INLINE uint64_t low_bits(Py_ssize_t count) { return count < 64 ? ((uint64_t)1 << count) - 1 : ~(uint64_t)0; }

typedef enum { SPACES, PLAIN, PRINTABLE, LOWER_CASE } Sort; /* all ASCII; PLAIN is letters, digits and the space */

INLINE int is_of_sort(Py_UCS4 code, Sort sort) {
    if (sort == SPACES) return code == ' ';
    if (sort == PRINTABLE) return code - ' ' < 0x60;
    if (sort == LOWER_CASE) return code - 'a' < 26;
    return ((code | 0x20) - 'a' < 26) | (code - '0' < 10) | (code == ' ');
}

#if defined(__SSE2__) && defined(__GNUC__)
#include <emmintrin.h>
#define HAS_VECTORS 1

/* Sixteen characters as bytes. Any that is not ASCII becomes 0 or a byte above 127. */
INLINE __m128i load_as_bytes(int kind, const void *data, Py_ssize_t position) {
    const __m128i *at = (const __m128i *)((const char *)data + position * kind);
    if (kind == 1) return _mm_loadu_si128(at);
    if (kind == 2) return _mm_packus_epi16(_mm_loadu_si128(at), _mm_loadu_si128(at + 1));
    return _mm_packus_epi16(_mm_packs_epi32(_mm_loadu_si128(at), _mm_loadu_si128(at + 1)),
                            _mm_packs_epi32(_mm_loadu_si128(at + 2), _mm_loadu_si128(at + 3)));
}

/* The range is moved to the least signed bytes, so that one comparison tests both its ends. */
INLINE __m128i in_range(__m128i bytes, char first, char last) {
    return _mm_cmplt_epi8(_mm_add_epi8(bytes, _mm_set1_epi8(0x80 - first)), _mm_set1_epi8(0x81 + last - first));
}

INLINE uint64_t sixteen_bits(__m128i bytes, Sort sort) {
    __m128i spaces = _mm_cmpeq_epi8(bytes, _mm_set1_epi8(' '));
    if (sort == SPACES) return _mm_movemask_epi8(spaces);
    if (sort == PRINTABLE) return _mm_movemask_epi8(_mm_cmpgt_epi8(bytes, _mm_set1_epi8(' ' - 1)));
    if (sort == LOWER_CASE) return _mm_movemask_epi8(in_range(bytes, 'a', 'z'));
    __m128i letters = in_range(_mm_or_si128(bytes, _mm_set1_epi8(0x20)), 'a', 'z');
    return _mm_movemask_epi8(_mm_or_si128(_mm_or_si128(letters, spaces), in_range(bytes, '0', '9')));
}
#endif

/* Of the characters from `position` on. The bits past the text's `length` are 0. */
INLINE uint64_t bits_of(int kind, const void *data, Py_ssize_t length, Py_ssize_t position, Sort sort) {
    uint64_t bits = 0;
#ifdef HAS_VECTORS
    if (length >= 64) {
        Py_ssize_t first = position + 64 <= length ? position : length - 64;
        for (int part = 0; part < 64; part += 16)
            bits |= sixteen_bits(load_as_bytes(kind, data, first + part), sort) << part;
        return bits >> (position - first);
    }
    if (length >= 16) {
        for (Py_ssize_t first = 0; first < length - 16; first += 16)
            bits |= sixteen_bits(load_as_bytes(kind, data, first), sort) << first;
        return (bits | sixteen_bits(load_as_bytes(kind, data, length - 16), sort) << (length - 16)) >> position;
    }
#endif
    for (int bit = 0; bit < 64 && position + bit < length; bit++)
        bits |= (uint64_t)is_of_sort(READ(position + bit), sort) << bit;
    return bits;
}
