"""Lines that fit a terminal, without breaking a short formula or a set."""

import re
import unicodedata
from collections.abc import Iterator

# A space at which no line ends.
TIE = "\N{NO-BREAK SPACE}"
# Words, joined by the sign between them, as in `k = 2` and `{a, b}`.
_PHRASE = re.compile(r"(?:\{[^{}]{0,24}\}|[^ ]| (?=[=→≤≥<>⊆+] )|(?<= [=→≤≥<>⊆+]) )+")


def columns(text: str) -> int:
    """How wide a terminal shows it."""
    return sum(
        0 if unicodedata.combining(letter) else 1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
    )


def wrapped(text: str, width: int | None, margin: str = "", hang: str = "") -> list[str]:
    """`text` behind `margin` on every line, and behind `hang` too after the first."""
    return [line.replace(TIE, " ") for line in _lines(text, width, margin, hang)]


def _lines(text: str, width: int | None, margin: str, hang: str) -> Iterator[str]:
    if width is None or columns(margin + text) <= width:
        yield (margin + text).rstrip()
        return
    margin = margin[: max(width // 2 - len(hang), 0)]
    line = ""
    for phrase in _phrases(text, max(width - len(margin + hang), 2)):
        if line and columns(f"{margin}{line} {phrase}") > width:
            yield margin + line
            line = hang + phrase
        else:
            line = f"{line} {phrase}" if line else phrase
    yield margin + line


def _phrases(text: str, room: int) -> Iterator[str]:
    for phrase in _PHRASE.findall(text):
        for word in [phrase] if columns(phrase) <= room else phrase.split():
            size = room if columns(word) <= len(word) else room // 2
            if columns(word) <= room:
                yield word
            else:
                yield from (word[start : start + size] for start in range(0, len(word), size))
