cimport cython

from segcore.base.characters cimport skip_spaces, trim_end
from segcore.base.offsets cimport Offsets
from segcore.base.raw_text cimport find_character
from segcore.lines.line_starts cimport (
    after_bullet, after_hashes, after_number, field_name_end, is_markup, is_ruled, is_table_row,
    opens_headers, opens_html, opens_patch, is_footer,
)
from segcore.lines.listings cimport is_listing, is_ordinary
from segcore.patterns.automaton cimport Index
from segcore.text.inline_markup cimport run_end

cdef int CODE, HEADING, OTHER, TABLE, UNDECIDED
cdef int NO_REGION, FENCE, FRONT_MATTER, FORMULA, COMMENT, HTML, PATCH, HEADERS, SIGNATURE, FOOTER
cdef Index LOOKAHEAD, MOST_FOLDED_LINES, MOST_SIGNATURE_LINES, MOST_COMMENT_LINES, LISTING_REACH, CODE_INDENT

cpdef bint breaks_line(Py_UCS4 character) noexcept


@cython.final
cdef class LineRoles:
    cdef int row_role, _role, _region
    cdef Index row_start, row_depth, _line_breaks, _indent, _depth, _region_depth, _region_lines, _fence_length
    cdef bint row_opens_line, row_opens_paragraph, row_is_item, row_is_indented
    cdef bint _is_first_line, _after_return, _is_item, _in_list, _follows_blank, _is_indented, _opens_paragraph
    cdef bint row_has_code, _has_fence, _is_listing
    cdef Index listing_lines
    cdef Py_UCS4 _fence_mark
    cdef str _comment_end

    cdef int restart(self) except -1
    @cython.locals(position=Index, character=Py_UCS4)
    cdef int pass_white_space(self, str text, Index start, Index stop) except -1
    @cython.locals(passed=Index, index=Index, position=Index)
    cdef int pass_row(self, str text, Index start, Index end, Index limit, Offsets untidy) except -1
    @cython.locals(stop=Index)
    cdef Index _begin_line(self, str text, Index start, Index limit) except -1
    @cython.locals(most=Index, depth=Index, after=Index)
    cdef Index _skip_quote_marks(self, str text, Index position, Index stop) except -1
    @cython.locals(region=int, is_signature=bint, is_short=bint)
    cdef int _role_in_region(self, str text, Index start, Index stop) except -1
    cdef bint _is_sentence(self, str text, Index start, Index stop) except -1
    @cython.locals(is_marked=bint)
    cdef bint _stays_in_patch(self, str text, Index start, Index stop) except -1
    cdef bint _closes_markup(self, str text, Index start, Index stop) except -1
    cdef void _open(self, int region) noexcept
    cdef void _open_comment(self, str end)
    @cython.locals(own_start=Index, item_start=Index)
    cdef Index _take_free_line(self, str text, Index start, Index stop, Index limit) except -1
    cdef inline void _follow_list(self, bint opens_item) noexcept
    @cython.locals(first=Py_UCS4)
    cdef int _role_by_signs(self, str text, Index start, Index stop, Index limit) except -1
    @cython.locals(first=Py_UCS4)
    cdef int _role_by_start(self, str text, Index start, Index stop, Index limit) except -1
    @cython.locals(mark=Py_UCS4, end=Index, next_line=Index)
    cdef bint _opens_fence(self, str text, Index start, Index stop, Index limit) except -1
    @cython.locals(end=Index)
    cdef int _take_late_fence(self, str text, Index position, Index limit) except -1
    @cython.locals(closer=Index)
    cdef int _role_of_formula(self, str text, Index start, Index stop) except -1
    @cython.locals(closer=Index)
    cdef int _role_of_html(self, str text, Index start, Index stop) except -1
    @cython.locals(next_line=Index, is_setting=bint, is_underline=bint)
    cdef int _role_of_rule(self, str text, Index start, Index stop, Index limit) except -1
