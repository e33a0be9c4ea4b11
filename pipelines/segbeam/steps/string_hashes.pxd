cimport cython

ctypedef unsigned long long Hash

cdef Hash BASIS, PRIME, ALL_BITS

@cython.locals(index=Py_ssize_t, position=Py_ssize_t, hashed=Hash)
cdef int _fill(const int[::1] offsets, const unsigned char[::1] data, Hash[::1] hashes) except -1
