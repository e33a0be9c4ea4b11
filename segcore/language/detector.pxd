cimport cython

cdef tuple _PLAIN_TEXT, _BEST_EFFORT
cdef dict _ISO_CODES

@cython.locals(found=tuple, code=str, share=Py_ssize_t, letters=Py_ssize_t, score=double)
cpdef tuple detect(str sample, bint best_effort)
@cython.locals(runs=list, own=str)
cpdef str east_asian_language(str sample)
@cython.locals(character=Py_UCS4)
cdef bint _has_wide_character(str sample) except -1
