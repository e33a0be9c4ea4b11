"""Recognises the lines of logs, terminals and programs that no fence marks. A kernel.

The line is given without its indent and quote marks, and is never empty. The signs are those that hardly any
line of wrapped prose shows. Many lines of code show none, and are left to their shape and their neighbours.
"""

from segcore.base.characters import is_space, skip_spaces
from segcore.base.raw_text import find_character
from segcore.lines.line_starts import has_time, token_end

_LEVELS = ("DEBUG", "ERROR", "FAIL:", "FATAL", "INFO ", "INFO]", "INFO:", "WARN ", "WARN]", "WARNING]")
_STARTS = ("//", "/*", "*/", "./", "#include", "#define", "#if", "#else", "#endif", "#!/", 'File "')
LONGEST_STAMP = 30
LONGEST_LINE = 250  # of which the end is sure to be in sight


def _is_latin(character: str) -> bool:
    return 0x61 <= ord(character) | 0x20 <= 0x7A


def is_ordinary(text: str, start: int, stop: int) -> bool:
    """A quick test that most lines pass, and no line of markup, mail headers or a listing does.

    It starts with a word that is no level of a log, and does not end as code does.
    """
    first, end = text[start], start + 1
    if not (_is_latin(first) or (first > "~" and first.isalpha())):
        return False
    limit = min(stop, start + LONGEST_STAMP)
    if end < limit and text[end] < "a" and first in "DEFIW":
        return False
    while end < limit and (
        _is_latin(text[end]) or text[end] in "-'" or (text[end] > "\xbf" and text[end] not in "、．）")
    ):
        end += 1
    if end < limit and not (text[end] in " ," or (text[end] == "." and end - start > 3)):
        return False
    if (
        text[end - 1] in "mef"
        and end - start == 4
        and text.startswith(("From ", "File ", "diff "), start, stop)
    ):
        return False
    if end - start == 3 and first < "a" and _is_stamped(text, start, end, stop):
        return False
    return (end + 1 >= stop or text[end] != "." or text[end + 1] == " ") and not _ends_as_code(
        text, start, stop
    )


def is_listing(text: str, start: int, stop: int) -> bool:
    first = text[start]
    if first in "/*.#F" and text.startswith(_STARTS, start, stop):
        return True
    if first in "[DEFIW" and text.startswith(_LEVELS, start + (first == "["), stop):
        return True
    if first == "(" and text.startswith(
        ("(EE) ", "(II) ", "(WW) ", "(gdb) ", "(defun ", "(setq "), start, stop
    ):
        return True
    end = token_end(text, start, stop)
    if first == "#" and text.startswith("0x", skip_spaces(text, end, stop), stop):  # a debugger's frame
        return True
    return (
        _ends_as_code(text, start, stop)
        or _is_origin(text, start, end, stop)
        or _is_stamped(text, start, end, stop)
    )


def _ends_as_code(text: str, start: int, stop: int) -> bool:
    last, before = text[stop - 1], text[stop - 2] if stop - start > 1 else " "
    if stop - start > LONGEST_LINE:
        return False
    if last in "{}":
        return before in " );" or stop - start < 3
    if last == "/":
        return before == "*"
    if last in "+-" or (last == ")" and before in "+-"):  # the summary of a patch
        return text.find(" | ", start, stop) > 0 or text.endswith(("(+)", "(-)"), start, stop)
    if last == ":" and before == ")" and text.startswith("Traceback (", start, stop):
        return True
    if last in ";:)":
        # A call has its bracket against a name, and prose has a space there.
        bracket = find_character(text, 40, start + 1, stop)
        is_call = bracket > 0 and (text[bracket - 1].isalpha() or text[bracket - 1] in "_>")
        if last == ";":
            return (
                before in "}]"
                or (is_call and before == ")")
                or text.find(" = ", start, min(stop, start + 32)) > 0
            )
        is_near = is_call and bracket - start < 80 and text.count(" ", start, bracket) <= 1
        return is_near and (last == ")" or before == ")") and text[bracket - 1] < "\x80"
    # A step and its outcome, as in `checking for cc... yes`.
    if stop - start < 9 or not (text[stop - 4] == "." or text[stop - 5] == "." or text[stop - 6] == "."):
        return False
    return text.endswith(("... yes", "... no", "... ok", "... OK", "... done", "... Done"), start, stop)


def _is_origin(text: str, start: int, end: int, stop: int) -> bool:
    """Whether the first token is a shell's prompt, or the program, place or error that a message is from."""
    last = text[end - 1]
    if last in "$#%":
        is_prompt = end - start == 1 and last == "$" and not text[min(end + 1, stop - 1)].isdigit()
        return end < stop and (is_prompt or find_character(text, 64, start, end) > 0)
    if last != ":" or end == stop or end - start < 3:
        return False
    for position in range(start + 1, end - 2):
        if text[position] in ":[/_" and text[position - 1].isalpha() and text[start] not in "*_`[$":
            return text[position] != "/" or text[start] in "/."
    if text.endswith(("Error:", "Exception:"), start + 1, end):
        return True
    second = token_end(text, skip_spaces(text, end, stop), stop)
    return "a" <= text[start] <= "z" and (text[second - 1] in ":*" or text[end - 2].isdigit())


def _is_stamped(text: str, start: int, first_end: int, stop: int) -> bool:
    """A time to the second comes first, or after a date. The kernel's is `[ 12.345678]`."""
    stop = min(stop, start + LONGEST_STAMP)
    if text[start] == "[":
        closer = find_character(text, 93, start, stop)
        if closer > start + 7 and text[closer - 7] == "." and text[closer - 1].isdigit():
            return True
    elif not "0" <= text[start] <= "9":
        if first_end - start != 3 or not "A" <= text[start] <= "Z":  # the name of a day or a month
            return False
        second = skip_spaces(text, first_end, stop)
        if second + 4 >= stop or not (
            text[second].isdigit() or (is_space(ord(text[second + 3])) and text[second].isupper())
        ):
            return False
    return has_time(text, start, stop)
