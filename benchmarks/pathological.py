"""Time must stay linear on text that trips other splitters: ten times the text, at most 15 times the time."""

import sys
import time
from statistics import median

from segcore import Segmenter
from segcore.columns import SentenceColumns

UNITS = {
    "dots": ".",
    "spaced dots": ". ",
    "digits": "1",
    "dotted digits": "1111.",
    "brackets": "(",
    "closing brackets": ".)",
    "quotes": '"',
    "spaces": " ",
    "line breaks": "a\n",
    "blank lines": "\n",
    "quoted wraps": "> and so on and so forth and on and on again\n",
    "invisible marks": "\u200b",
    "marks in words": "a\xade\u0301",
    "colour codes": "\x1b[0m.",
    "two languages": "Это было не так, как мы и думали, но он уже всё это знал.\n"
    "It was not what we had thought of the boat at all.\n",
    "one letter": "a",
    "dotted letters": "a.",
    "combining marks": "\u0301",
    "one Thai letter": "ก",
    "ambiguous Thai": "ตากลม",
}
SETTINGS = [("auto", "srx"), ("en", "freeling"), ("th", "srx"), ("th", "freeling")]
SHORT = 300_000  # characters: well past the limit on a sentence, up to which the windows grow


def measure(segmenter: Segmenter, short: str, long: str) -> tuple[float, float]:
    """The growth in time, and the long text's seconds. They take turns, so a busy moment falls on both."""

    def seconds_for(text: str) -> float:
        started = time.process_time()
        segmenter.session().flush_into(SentenceColumns(), text)
        return time.process_time() - started

    seconds_for(short)  # which builds the automata
    rounds = [(seconds_for(short), seconds_for(long), seconds_for(short)) for _ in range(3)]
    growth = median(2 * between / (before + after) for before, between, after in rounds)
    return growth, median(between for _, between, _ in rounds)


def main() -> int:
    print(f"{'':18}" + "".join(f"{' '.join(settings):>22}" for settings in SETTINGS))
    growths = []
    for name, unit in UNITS.items():
        cells = []
        for settings in SETTINGS:
            text = "A " + unit * (SHORT // len(unit))
            growth, seconds = measure(Segmenter(*settings), text, text + text[2:] * 9)
            growths.append(growth)
            cells.append(f"{growth:5.1f}x {10 * SHORT / seconds / 1e6:7.1f} Mchar/s")
        print(f"{name:18}" + "".join(f"{cell:>22}" for cell in cells), flush=True)
    print(f"worst growth: {max(growths):.1f} (target: at most 15)")
    return 0 if max(growths) <= 15 else 1


if __name__ == "__main__":
    sys.exit(main())
