import cython

cdef int _INLINE, _LINK, _BLOCK, _PREFORMATTED, _TEXT, _BREAK, _UNSEEN
cdef dict _ROLES

@cython.locals(
    role=int, first=Py_ssize_t, most_depth=Py_ssize_t, open_links=int, open_preformatted=int,
    link_length=Py_ssize_t, text=str, blocks=list, link_lengths=list, boxes=list, pieces=list, above=list,
)
cdef tuple _walk(object node)

@cython.locals(text=str)
cdef str _block_text(list pieces, int is_preformatted)

@cython.locals(tags=int, byte=cython.uchar)
cpdef int count_tags(bytes markup) except -1
