/* At each text[i], Cython asks whether the string is "ready" and whether the read has failed. Without those
 * questions the compiler can lift the rest of the look-up out of a loop, which saves the splitter a twentieth
 * of its instructions. `plain_str` makes a caller's text ready. If Cython renames these, only speed is lost. */

#pragma once

#if CYTHON_COMPILING_IN_CPYTHON && defined(__Pyx_PyUnicode_READY) && defined(__Pyx_PyUnicode_READ_CHAR)
#undef __Pyx_PyUnicode_READY
#undef __Pyx_PyUnicode_READ_CHAR
#define __Pyx_PyUnicode_READY(text) 0
#define __Pyx_PyUnicode_READ_CHAR(text, index) (PyUnicode_READ(PyUnicode_KIND(text), PyUnicode_DATA(text), index) & 0x1FFFFF)
#endif
