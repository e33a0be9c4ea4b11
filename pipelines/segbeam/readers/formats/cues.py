"""The cues of SubRip, WebVTT, SBV and SubStation Alpha files.

The first three are read here, a line at a time: at a damaged cue the subtitle libraries stop, drop text or
keep the times.
"""

import html
import re
import warnings
from collections.abc import Iterator
from itertools import chain, groupby, pairwise
from typing import NamedTuple

from segbeam.readers import limits
from segbeam.readers.identify.first_bytes import SUBSTATION
from segbeam.readers.records import ShardError
from segbeam.readers.streams.blocks import peek
from segbeam.readers.streams.lines import whole_lines
from segbeam.readers.streams.source import Source, library_errors

_TIMING = re.compile(r"\d[^\s:]{0,9}:\S{1,20}? *+-{1,9}> *+\d+:|\d+:\d\d:\d\d\.\d+,\d+:\d\d:\d\d\.\d+\Z")
_TIME = re.compile(r"(?<!\d)(?:(\d{1,4}):)?(\d\d?):(\d\d?)(?:[,.](\d{3}))?")
_WORD_TIME = re.compile(r"<\d[\d:.]+>")
_MARKUP = re.compile(
    r"<rt>[^<]*|</?(?:[ibuscv]|font|lang|ruby|rt|span|em|strong)(?:[ .][^<>]*)?>|<\d[\d:.]+>"
    r"|\{(?:\\|[Yy]:)[^{}]*\}",
    re.I,
)
_VOICE = re.compile(r"<v(?:\.[^ <>]*)? ([^<>]*)>")
_ENTITY = re.compile(r"&#?\w{1,10};")
_LINE_BREAK = re.compile(r"<br ?/?>|\\N|\[br\]")
_NOT_A_CUE = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|\Z)")
_OVERRIDE = re.compile(r"\{[^{}]*\}")
_DRAWING = re.compile(r"\\p[1-9]")
_MOST_LINES = 1000  # in one cue. Any more go into another


class Spoken(NamedTuple):
    text: str
    voice: str | None = None  # None if it is not said
    has_word_times: bool = False


class Cue(NamedTuple):
    start: float  # in seconds
    end: float
    lines: list[Spoken]


def read_cues(source: Source) -> Iterator[Cue]:
    return _substation_cues(source) if re.match(SUBSTATION, source.head) else _timed_cues(source)


def _timed_cues(source: Source) -> Iterator[Cue]:
    is_vtt = source.head.startswith(b"WEBVTT")
    is_numbered = re.match(rb"\s*\d+\s", source.head) is not None
    in_cue, has_cues, has_text = not is_vtt, False, False
    cue = Cue(0, 0, [])
    for (line, after_blank), (following, before_blank) in pairwise(chain(_lines(source), [("", True)])):
        if _TIMING.match(line):
            yield cue
            in_cue = has_cues = True
            times = [_seconds(*time) for time in _TIME.findall(line)]
            cue = Cue(times[0], times[1], []) if len(times) >= 2 else Cue(cue.end, cue.end, [])
        elif is_vtt and after_blank and _NOT_A_CUE.match(line):
            in_cue = False
        elif _TIMING.match(following) and (
            (is_numbered and line.isdecimal())
            if before_blank
            else line.isdecimal() or (is_vtt and after_blank)
        ):
            pass  # the cue's number or name
        elif in_cue:
            has_text = True
            cue.lines.extend(_spoken(line))
            if len(cue.lines) > _MOST_LINES:
                yield cue
                cue = Cue(cue.end, cue.end, [])
    if has_text and not has_cues:
        raise ShardError("not subtitles: it has no cue times; name its format with --input-format")
    yield cue


def _spoken(marked: str) -> Iterator[Spoken]:
    voice = found[1] if (found := _VOICE.search(marked)) else None
    for line in _LINE_BREAK.split(marked):
        if text := _ENTITY.sub(lambda entity: html.unescape(entity[0]), _MARKUP.sub("", line)).strip():
            yield Spoken(text, voice, bool(_WORD_TIME.search(line)))


def _lines(source: Source) -> Iterator[tuple[str, bool]]:
    """Each line that has text, and whether a blank one comes before it."""
    after_blank, last = True, b""
    for offset, data in whole_lines(source):
        if len(data) > limits.MAX_RECORD_BYTES:
            raise ShardError(f"the line at byte {offset:,} is too long for a subtitle")
        if line := source.decoder.decode(data).strip():
            yield line, after_blank
            after_blank = False
        elif not (data == b"\r\n" and last.endswith(b"\r")):  # CR CR LF is a line end converted twice
            after_blank = True
        last = data


def _seconds(hours: str, minutes: str, seconds: str, thousandths: str) -> float:
    return int(hours or 0) * 3600 + int(minutes) * 60 + int(seconds) + int(thousandths or 0) / 1000


def _substation_cues(source: Source) -> Iterator[Cue]:
    """Its events may come in any order. Those that are shown together are one cue."""
    import pysubs2

    data = peek(source.blocks()[1], limits.MAX_RECORD_BYTES + 1)[0]
    if len(data) > limits.MAX_RECORD_BYTES:
        raise ShardError(f"it is over the limit of {limits.MAX_RECORD_BYTES >> 20} MiB for SubStation Alpha")
    warnings.filterwarnings("ignore", module="pysubs2")  # of margins and styles, which are not read
    with library_errors("SubStation Alpha"):
        events = pysubs2.SSAFile.from_string(
            re.sub("\r+\n?", "\n", source.decoder.decode(data)), "ass"
        ).events
    spoken = [event for event in events if not event.is_comment and not _DRAWING.search(event.text)]
    spoken.sort(key=lambda event: event.start)
    for (start, end), together in groupby(spoken, lambda event: (event.start, event.end)):
        lines = (
            Spoken(text, event.name)
            for event in together
            for line in re.split(r"\\[Nn]", _OVERRIDE.sub("", event.text))
            if (text := line.replace(r"\h", " ").strip())
        )
        yield Cue(start / 1000, end / 1000, list(dict.fromkeys(lines)))  # an outline is a second copy
