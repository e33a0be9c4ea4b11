cimport cython


@cython.final
cdef class StoredTexts:
    cdef const int[::1] _offsets
    cdef bytes _data

    @cython.locals(start=Py_ssize_t, end=Py_ssize_t)
    cdef str _text(self, Py_ssize_t row)
