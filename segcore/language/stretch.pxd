cimport cython

from segcore.language.common_words cimport CommonWords
from segcore.language.detector cimport detect, east_asian_language
from segcore.patterns.automaton cimport Index

cdef Index GLANCE, LONG_GLANCE, SAMPLE, LARGE_SAMPLE, TRUSTED, PATIENCE, PROBES, FIRST_SCRIPT, HAN, KANA, HANGUL
cdef Index CYRILLIC, ARABIC, DEVANAGARI, LEAST_VARIETY, CHANCE_WORD, MOST, UNBOUNDED

cdef Index _script_of(Index code) except -9
cdef str _sure_language(str sample)


@cython.final
cdef class StretchLanguage:
    cdef CommonWords _words
    cdef dict _confirmed, _guess_behind
    cdef list _list_scripts
    cdef Index _unclear, _shared_script, _votes, _lead, _length
    cdef bint _is_likely, _is_backed, _is_beyond_doubt
    cdef tuple _whole

    cdef int restart(self) except -1
    @cython.locals(margin=Index, guess=Index, lang=str, is_short=bint)
    cdef str clear_language(self, str text, Index start, Index stop, str usual)
    @cython.locals(known=str, lang=str)
    cdef str _by_guess(self, Index guess, bint is_short, str usual)
    @cython.locals(may_settle=bint)
    cdef str _by_words(self, Index guess)
    @cython.locals(margin=Index, lang=str)
    cdef str _by_detector(self, str text, Index start, Index stop, Index guess, str usual)
    @cython.locals(lang=str, share=Index, is_accounted_for=bint, could_vote=bint)
    cdef bint _goes_with_document(self, str text, Index length, Index guess) except -1
    @cython.locals(margin=Index, lang=str, is_in_doubt=bint, size=Index)
    cdef str _by_samples(self, str text, Index start, Index stop, Index guess, str usual)
    cdef tuple _detect(self, str text, Index start, Index stop)
    @cython.locals(lang=str, share=Index)
    cdef str _if_clear(self, tuple reading, Index guess)
    cdef bint _fits(self, str lang, double fit, Index guess) except -1
    cdef str _by_shared_script(self, str text, Index start, Index stop, str usual)
    @cython.locals(guess=Index, variety=Index, is_short=bint, needs_words=bint)
    cdef str likeliest_language(self, str text, Index start, Index stop)
    @cython.locals(guess=Index, balance=Index)
    cdef str likelier_of(self, str text, Index start, Index stop, str usual, str other)
    @cython.locals(script=Index, words=Index, guess=Index, most=Index, second=Index, number=Index, votes=Index)
    cdef Index _guess(self, str text, Index start, Index stop) except -1
    @cython.locals(step=Index, script=Index, shared=Index, probes=Index, hits=Index, shared_hits=Index, found=Index)
    cdef Index _own_script(self, str text, Index start, Index stop) except -1
    cdef str _confirm(self, Index guess, str lang)
    @cython.locals(number=Index)
    cdef Index _ties_with(self, Index guess, str lang) except -2
    cdef bint _agrees(self, Index guess, str lang) except -1
    @cython.locals(guess=Index)
    cdef str _as_already_named(self, str lang)
