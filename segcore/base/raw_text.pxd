from segcore.base.offsets cimport Offsets

cpdef int list_watched(str text, Py_ssize_t start, Py_ssize_t stop, bytearray watched, Offsets positions) except -1
cpdef int list_untidy(str text, Py_ssize_t start, Py_ssize_t stop, bytearray watched, Offsets positions) except -1
cpdef int list_contexts(
    str text, Py_ssize_t start, Py_ssize_t stop, bytearray sorts, bytearray flags, Offsets found
) except -1
cpdef int append_utf8(str text, Offsets spans, Py_ssize_t first, Py_ssize_t last, bytearray data, Offsets ends) except -1
cpdef int append_joined(str text, Offsets spans, bytearray data, Offsets ends) except -1
cpdef long long sum_cells(str text, Py_ssize_t start, Py_ssize_t stop, bytearray cells) except? -1
cpdef Py_ssize_t find_character(str text, Py_ssize_t code, Py_ssize_t start, Py_ssize_t stop) except -2
cpdef Py_ssize_t add_plain_tokens(str text, Py_ssize_t start, Py_ssize_t stop, bytearray cells, Offsets spans) except -1
cpdef long long count_tokens(
    str text, Py_ssize_t start, Py_ssize_t stop, bytearray classes, bytearray moves, Py_ssize_t most_words
) except -1
cpdef Py_ssize_t hash_words(str text, Py_ssize_t start, Py_ssize_t stop, bytearray letters, Offsets hashes) except -2
cpdef int copy_bytes(bytearray source, Py_ssize_t start, Py_ssize_t stop, bytearray target, Py_ssize_t at) except -1
cpdef int lengthen(bytearray data, Py_ssize_t length) except -1
cpdef str substring(str text, Py_ssize_t start, Py_ssize_t stop)
cpdef str with_spaces_for_line_feeds(str text)
