"""Lines of plain numerals, read a block at a time. What they mean is not decided here."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bmssp.errors import InputError
from bmssp.formats.answers import parse_distance
from bmssp.oracle.bulk.numbers import MOST_POWER, OTHER, TENS, Array, Numbers, narrow

_SEPARATORS = b";,|\t"
_NUMERAL = re.compile(rb"-?\d+(\.\d+)?([eE][+-]?\d+)?")
_WORDS = {
    **dict.fromkeys([b"inf", b"+inf", b"infinity", b"+infinity", "∞".encode()], math.inf),
    **dict.fromkeys([b"-inf", b"-infinity"], -math.inf),
    **dict.fromkeys([b"nan", b"-nan"], math.nan),
    **dict.fromkeys([b"", b"-", b"none", b"null", b"nil", b"na", b"n/a"], None),
}
_LABEL = re.compile(rb"[A-Za-z=>-]{1,16}")
_MOST_CELLS, _MOST_REMEMBERED = 16, 10_000
# Room to load eight bytes at a time from before the first cell, and a few from after the last.
_BEFORE, _AFTER = b" " * 24, b" " * 24
_EACH_BYTE = 0x0101010101010101
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], np.uint64)


class Slot(NamedTuple):
    """A cell of a usual line: the separators before it, and its text if that never varies."""

    separators: int
    label: bytes | None


@dataclass(frozen=True)
class Pattern:
    """What most lines look like. A line may leave out cells at its end."""

    separator: bytes
    slots: tuple[Slot, ...]

    @staticmethod
    def of(sample: list[bytes]) -> "Pattern | None":
        """None unless most of the lines have two numbers or more, and little else."""
        marks = [m for m in _SEPARATORS if 2 * sum(m in line for line in sample) > len(sample)]
        blank = Pattern(bytes(marks[:1]) or b"\t", ())
        found = Counter(filter(None, map(blank._slots, sample)))
        if not found:
            return None
        ((usual, _),) = found.most_common(1)
        widest = max((slots for slots in found if slots[: len(usual)] == usual), key=len)
        fitting = sum(count for slots, count in found.items() if slots == widest[: len(slots)])
        return Pattern(blank.separator, widest) if 2 * fitting > len(sample) else None

    def _slots(self, line: bytes) -> tuple[Slot, ...]:
        slots: list[Slot] = []
        for cell in re.finditer(rb"[^ \t\r%b]+" % self.separator, line[:4000]):
            is_value = _NUMERAL.fullmatch(cell[0]) or cell[0].lower() in _WORDS
            if len(slots) == _MOST_CELLS or not (is_value or _LABEL.fullmatch(cell[0])):
                return ()
            before = line.count(self.separator, 0, cell.start())
            slots.append(Slot(before, None if is_value else cell[0]))
        return tuple(slots) if sum(slot.label is None for slot in slots) > 1 else ()

    def values(self, line: str) -> list[str]:
        """The text in each column of a usual line."""
        cells = line.replace(self.separator.decode(), " ").split() + [""] * len(self.slots)
        return [cell for cell, slot in zip(cells, self.slots, strict=False) if slot.label is None]


class Scan:
    """A column of Numbers for each slot with no label. Line 1 is at index 0."""

    def __init__(self, pattern: Pattern, head: int, blocks: Iterable[bytes]) -> None:
        """The blocks are whole lines, and follow `head` lines that all count as unusual."""
        self.pattern = pattern
        self._growing = {i: _Column(head) for i, s in enumerate(pattern.slots) if s.label is None}
        # The index of each block's first line, and last the number of lines.
        self.starts = [head]
        usual = bytearray(head)
        for block in blocks:
            usual += self._read(_Block(block)).data
            self.starts.append(len(usual))
        self.usual = np.frombuffer(usual, bool)
        self.columns = [column.numbers() for column in self._growing.values()]
        # The first usual line with each way of writing a number, in each column.
        self.examples = {i for column in self._growing.values() for i in column.examples.values()}
        del self._growing

    def _read(self, block: "_Block") -> Array:
        text, slots, separator = block.text, self.pattern.slots, self.pattern.separator
        is_break = text == ord("\n")
        is_gap = is_break | (text == ord(" ")) | (text == ord("\t")) | (text == separator[0])
        if b"\r" in block.data:
            ends = np.flatnonzero(text == ord("\r"))
            is_gap[ends] = is_break[ends + 1] | (is_break[ends + 2] & (text[ends + 1] == ord("\r")))
        borders = np.flatnonzero(is_gap[1:] != is_gap[:-1]) + 1
        starts, ends, breaks = borders[::2], borders[1::2], np.flatnonzero(is_break)
        width, lines = len(slots), len(breaks)

        # Each slot's cell in each line. One that is left out is empty, at the line's end.
        if (
            len(starts) == width * lines
            and (ends[width - 1 :: width] <= breaks).all()
            and (starts[width::width] > breaks[:-1]).all()
        ):
            usual = np.ones(lines, bool)
            cells = [(starts[i::width], ends[i::width]) for i in range(width)]
        else:
            stops = starts.searchsorted(breaks)
            firsts = np.r_[0, stops[:-1]]
            usual = (stops - firsts >= 2) & (stops - firsts <= width)
            cells = [
                (
                    np.where(
                        firsts + i < stops, np.r_[starts, 0].take(firsts + i, mode="clip"), breaks
                    ),
                    np.where(
                        firsts + i < stops, np.r_[ends, 0].take(firsts + i, mode="clip"), breaks
                    ),
                )
                for i in range(width)
            ]

        if separator in block.data or slots[-1].separators:
            so_far = (text == separator[0]).cumsum(dtype=np.int32)
            earlier = np.r_[0, so_far[breaks[:-1]]]
            for slot, (start, end) in zip(slots, cells, strict=True):
                usual &= (so_far[start] - earlier == slot.separators) | (start == end)
        for slot, (start, end) in zip(slots, cells, strict=True):
            if slot.label is not None:
                usual &= block.spell(start, end, slot.label)
        spellings = [column.add(block, *cells[i], usual) for i, column in self._growing.items()]
        for column, spelling in zip(self._growing.values(), spellings, strict=True):
            column.note(spelling * usual, self.starts[-1])
        return usual


class _Block:
    """Text, and what can be read from many pieces of it at once."""

    def __init__(self, lines: bytes) -> None:
        self.data = b"".join([_BEFORE, lines, _AFTER])
        self.text = np.frombuffer(self.data, np.uint8)
        self._eights: Array = np.ndarray(len(self.data) - 7, "<u8", self.data, strides=(1,))

    def spell(self, starts: Array, ends: Array, word: bytes) -> Array:
        """Which pieces are this word, of at most 24 bytes."""
        found: Array = ends - starts == len(word)
        for offset, letter in enumerate(word):
            found &= self.text[starts + offset] == letter
        return found

    def whole(self, starts: Array, ends: Array) -> tuple[Array, Array]:
        """The value of each piece, and whether it is only digits, and below 2^63."""
        lengths = ends - starts
        fine = lengths <= 24
        values = np.zeros(len(lengths), np.uint64)
        for done in range(0, min(int(lengths.max(initial=0)), 24), 8):
            eight = self._eights[ends - (done + 8)] ^ ord("0") * _EACH_BYTE
            eight &= _LAST_BYTES.take(lengths - done, mode="clip")
            # A byte over 9 has its top bit set, or gets it when 118 is added.
            fine &= (eight + 118 * _EACH_BYTE | eight) & 128 * _EACH_BYTE == 0
            # Join neighbouring digits, then pairs of them, then fours.
            eight = eight * (10 << 8 | 1) >> 8 & 0x00FF00FF00FF00FF
            eight = eight * (100 << 16 | 1) >> 16 & 0x0000FFFF0000FFFF
            eight = eight * (10_000 << 32 | 1) >> 32
            values += eight * 10**done
            if done == 16:
                fine &= (eight < 1000) & (values < 2**63)
        return values.view(np.int64), fine

    def decimal(self, starts: Array, ends: Array) -> tuple[Array, Array, Array, Array]:
        """Each piece's digits and power of ten, a code for its spelling, and whether it fits."""
        negative = self.text[starts] == ord("-")
        starts = starts + negative
        exponent = self._first(self.text | 32 == ord("e"), starts, ends)
        point = self._first(self.text == ord("."), starts, exponent)
        has_point, has_exponent = point < exponent, exponent < ends
        whole, fine = self.whole(starts, point)
        part, is_digits = self.whole(point + has_point, exponent)
        places = exponent - point - has_point
        fine &= is_digits & (point > starts) & (has_point == (places > 0))
        spelling = 1 + negative + 2 * has_exponent + 4 * (self.text[starts] == ord("0"))
        spelling += 8 * np.minimum(point - starts, 4) + 64 * np.minimum(places, 25)

        places = np.where(part == 0, has_point, places)
        fine &= whole * 10.0 ** np.minimum(places, 25) + part < np.where(
            has_point, 9.2e18, math.inf
        )
        digits, powers = whole * TENS.take(places, mode="clip") + part, -places
        if has_exponent.any():
            sign = self.text[exponent + 1] * has_exponent
            begin = exponent + has_exponent + ((sign == ord("+")) | (sign == ord("-")))
            size, is_digits = self.whole(begin, ends)
            fine &= is_digits & (size < 1000) & (has_exponent == (begin < ends))
            powers += np.where(sign == ord("-"), -size, size)
            # The power 0 is kept for what is written as an integer.
            disguised = has_exponent & (powers == 0)
            fine &= (abs(powers) <= MOST_POWER[10]) & ~(disguised & (digits > 9 * 10**17))
            digits, powers = np.where(disguised, 10 * digits, digits), powers - disguised
        spelling += 2048 * (digits == 0)
        return np.where(negative, -digits, digits), powers * (digits != 0), spelling, fine

    @staticmethod
    def _first(is_mark: Array, starts: Array, ends: Array) -> Array:
        """Where each piece has its first mark, or else its end."""
        marks = np.flatnonzero(is_mark)
        if not len(marks):
            return ends
        found: Array = np.minimum(np.r_[marks, len(is_mark)][marks.searchsorted(starts)], ends)
        return found


class _Column:
    """Grows in place, in as few bytes as its numbers need."""

    # The codes of spellings from here on are of words and long numbers. 0 is a plain integer.
    _LONG = 4096

    def __init__(self, head: int) -> None:
        self._digits, self._type = bytearray(4 * head), np.dtype(np.int32)
        self._powers = bytearray()
        self._others: list[Any] = []
        self._known: dict[bytes, tuple[int, int]] = {}
        self._kinds: dict[object, int] = {}
        self.examples: dict[int, int] = {}

    def add(self, block: _Block, starts: Array, ends: Array, usual: Array) -> Array:
        """Returns the codes of the cells' spellings. Clears `usual` where one is no number."""
        digits, fine = block.whole(starts, ends)
        powers, spelling = np.zeros((2, len(digits)), np.int16)
        rest = np.flatnonzero(usual & ~(fine & (block.text[starts] > ord("0"))))
        if len(rest):
            digits[rest], powers[rest], spelling[rest], fine = block.decimal(
                starts[rest], ends[rest]
            )
            rest = rest[~fine]
        if len(rest):
            places = zip(starts[rest].tolist(), ends[rest].tolist(), strict=True)
            texts = [block.data[start:end] for start, end in places]
            codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
            meanings = np.array([self._known.get(text) or self._other(text) for text in codes])
            digits[rest], spelling[rest] = meanings[list(map(codes.__getitem__, texts))].T
            powers[rest], usual[rest] = OTHER, spelling[rest] > 0
        self._store(narrow(digits * usual), powers * usual)
        return spelling

    def _other(self, text: bytes) -> tuple[int, int]:
        """The index of a word or a long number, and the code of its spelling, or 0 if neither."""
        kind: object = text
        if numeral := _NUMERAL.fullmatch(text):
            kind = text[0] == ord("-"), text[0] == ord("0"), numeral.lastindex
        elif text.lower() not in _WORDS:
            return 0, 0
        try:
            self._others.append(parse_distance(text.decode()) if numeral else _WORDS[text.lower()])
        except InputError:
            return 0, 0
        meaning = len(self._others) - 1, self._kinds.setdefault(kind, self._LONG + len(self._kinds))
        if not numeral or len(self._known) < _MOST_REMEMBERED:
            self._known[text] = meaning
        return meaning

    def _store(self, digits: Array, powers: Array) -> None:
        count = len(self._digits) // self._type.itemsize
        if self._powers or powers.any():
            self._powers += bytes(2 * count - len(self._powers))
            self._powers += powers.data
        if digits.itemsize > self._type.itemsize:
            self._digits = bytearray(np.frombuffer(self._digits, self._type).astype(digits.dtype))
            self._type = digits.dtype
        self._digits += digits.astype(self._type, copy=False).data

    def note(self, spelling: Array, first_line: int) -> None:
        """Keep the first line of each spelling that is new."""
        for code in np.flatnonzero(np.bincount(spelling)).tolist() if spelling.any() else ():
            if code and code not in self.examples:
                self.examples[code] = first_line + int((spelling == code).argmax())

    def numbers(self) -> Numbers:
        """All that was added."""
        digits = np.frombuffer(self._digits, self._type)
        if not self._powers:
            return Numbers.of_ints(digits)
        return Numbers(digits, np.frombuffer(self._powers, np.int16), self._others)
