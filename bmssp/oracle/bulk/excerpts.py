"""A large file as its plain reader sees it: with most of the usual lines left out.

The reader gets the head, the end, every unusual line, and of the usual ones the extremes and an
example of each spelling. So it alone decides what the file means, and words every note and error.
"""

import csv
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import combinations, groupby, islice
from typing import IO, Any, TypeVar

import numpy as np

from bmssp.errors import InputError
from bmssp.formats.source import MAX_LINE_BYTES, Source
from bmssp.oracle.bulk.numbers import OTHER, Array, Numbers, first, pieces
from bmssp.oracle.bulk.scan import Pattern, Scan

T = TypeVar("T")

HEAD, END = 1000, 20
BLOCK = 1 << 18
MANY = 10_000
_SAMPLES, _SAMPLE_BYTES = 16, 2000
_LINE_NUMBER = re.compile(r"""(?<!\w)(['"])(?:\\.|(?!\1).)*\1|\bline (\d+)""")


class Unsure(Exception):
    """The plain reader has to read the whole file."""


@dataclass
class Excerpt:
    """Some lines, and the index of each in the file."""

    source: Source
    indices: list[int]

    def places(self, lines: Iterable[int]) -> Array:
        """The indices in the file of these lines, which count from 1."""
        return np.array([self.indices[line - 1] for line in lines], np.intp)


class Excerpts:
    """Scans a seekable stream, of which `decode` makes a Source called `name`."""

    def __init__(self, stream: IO[bytes], name: str, decode: Callable[[bytes], Source]) -> None:
        self._stream, self._name, self._decode = stream, name, decode
        stream.seek(0)
        self._head = list(islice(iter(self._line, b""), HEAD))
        self._offsets = [stream.tell()]
        pattern = Pattern.of(self._sample())
        if pattern is None:
            raise Unsure
        self.scan = scan = Scan(pattern, len(self._head), self._blocks())
        self.usual, self.columns = scan.usual, scan.columns
        if not self.usual.any():
            raise Unsure
        count = len(self.usual)
        self._unusual = np.flatnonzero(~self.usual)
        self.shown = {*scan.examples, *self._extremes(), *self._differences()}
        self.shown.update(range(count // 2, count)[:HEAD], range(count)[-END:])

    def _line(self) -> bytes:
        line = self._stream.readline(MAX_LINE_BYTES)
        if len(line) == MAX_LINE_BYTES:
            raise Unsure
        return line

    def _sample(self) -> list[bytes]:
        start, end = self._offsets[0], self._stream.seek(0, 2)
        lines = []
        for part in range(_SAMPLES):
            self._stream.seek(start + (end - start) * part // _SAMPLES)
            lines += self._stream.read(_SAMPLE_BYTES).split(b"\n")[1:-1]
        return lines

    def _blocks(self) -> Iterator[bytes]:
        self._stream.seek(self._offsets[0])
        while block := self._stream.read(BLOCK) + self._line():
            self._offsets.append(self._stream.tell())
            yield block if block.endswith(b"\n") else block + b"\n"

    def _floats(self, column: Numbers) -> Iterator[tuple[int, Array]]:
        """In pieces, with NaN for whatever is not finite or not on a usual line."""
        for piece in pieces(len(column)):
            floats = column[piece].floats()
            floats[~(self.usual[piece] & np.isfinite(floats))] = np.nan
            yield piece.start, floats

    def _extremes(self) -> Iterator[int]:
        for column in self.columns:
            least, most = (np.inf, 0), (np.inf, 0)
            for start, floats in self._floats(column):
                low, high = np.fmin.reduce(floats), np.fmax.reduce(floats)
                if low < least[0]:
                    least = low, start + int((floats == low).argmax())
                if -high < most[0]:
                    most = -high, start + int((floats == high).argmax())
            yield from (least[1], most[1])

    def _differences(self) -> Iterator[int]:
        found = (self._difference(*pair) for pair in combinations(self.columns, 2))
        return (index for index in found if index is not None)

    def _difference(self, one: Numbers, other: Numbers) -> int | None:
        for piece in pieces(len(one)):
            a, b = one[piece], other[piece]
            differ = (a.digits != b.digits) | (a.powers != b.powers) | (a.powers == OTHER)
            if (index := first(differ & self.usual[piece])) is not None:
                return int(piece.start + index)
        return None

    def show_first_past_counts(self) -> None:
        """Add the first lines to reach, and to pass, each number that the head may declare."""
        lines = [line for line in self._head if line[:1] not in b"c#%/"][:END]
        limits = np.array(re.findall(rb"\d{1,15}", b"".join(line[:200] for line in lines)), float)
        for column in self.columns:
            left = np.r_[limits, limits + 1]
            for start, floats in self._floats(column):
                passed = left <= np.fmax.reduce(floats)
                self.shown.update(start + int((floats >= x).argmax()) for x in left[passed])
                left = left[~passed]

    def column(self, fits: Callable[[int], bool]) -> Numbers | None:
        """The column that the reader took something from, or None if none fits."""
        found = [column for index, column in enumerate(self.columns) if fits(index)]
        if any(self._difference(found[0], other) is not None for other in found[1:]):
            raise Unsure
        return found[0] if found else None

    def usual_among(self, excerpt: Excerpt, places: Array) -> list[int]:
        """Which records are from usual lines. Each such line must have given one."""
        shown = np.array(excerpt.indices)
        positions = np.flatnonzero(self.usual[places])
        if not np.array_equal(places[positions], shown[self.usual[shown]]):
            raise Unsure
        listed: list[int] = positions.tolist()
        return listed

    def refuse_early(self, reader: Callable[[Source], object]) -> None:
        """Where many lines are unusual, look for an error among the first of them."""
        if len(self._unusual) <= len(self._head) + MANY:
            return
        errors = []
        for miscount in 0, 1:  # An error that depends on the number of lines is not certain.
            try:
                self._read(reader, self._unusual[: len(self._head) + MANY], miscount)
            except InputError as error:
                errors.append(str(error))
        if len(errors) == 2 and errors[0] == errors[1]:
            raise InputError(errors[0])
        if 2 * len(self._unusual) > len(self.usual):
            raise Unsure

    def read(self, reader: Callable[[Source], T]) -> tuple[T, Excerpt]:
        """What the reader makes of the lines shown. Its errors and notes get the file's numbers."""
        return self._read(reader, self._unusual, 0)

    def _read(
        self, reader: Callable[[Source], T], unusual: Array, miscount: int
    ) -> tuple[T, Excerpt]:
        indices = sorted(self.shown.union(unusual.tolist()))
        lines = list(self._lines(indices))
        # An open quote takes in the lines after it, as far as the csv module lets it.
        quotes = (i for i, line in zip(indices, lines, strict=True) if line.count(b'"') % 2)
        if (opened := next(quotes, None)) is not None:
            after = range(opened, len(self.usual))[: csv.field_size_limit() // 3]
            indices = sorted({*indices, *after})
            lines = list(self._lines(indices))
        data = b"".join(lines)
        if re.search(rb"\r(?!\r?\n)", data):  # The reader would count the lines otherwise.
            raise Unsure
        with self._renumbering(indices) as renumbered:
            source: Any = self._decode(data)
            source.omitted = len(self.usual) - len(indices) + miscount
            result = reader(source)
            source.notes[:] = map(renumbered, source.notes)
        return result, Excerpt(source, indices)

    def _lines(self, indices: list[int]) -> Iterator[bytes]:
        starts = self.scan.starts
        for block, wanted in groupby(indices, lambda index: bisect_right(starts, index) - 1):
            if block < 0:
                yield from (self._head[index] for index in wanted)
                continue
            self._stream.seek(self._offsets[block])
            data = self._stream.read(self._offsets[block + 1] - self._offsets[block])
            breaks = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
            borders = np.r_[0, breaks + 1, len(data)].data
            for index in wanted:
                yield data[borders[index - starts[block]] : borders[index - starts[block] + 1]]

    @contextmanager
    def _renumbering(self, indices: list[int]) -> Iterator[Callable[[str], str]]:
        def in_file(match: re.Match[str]) -> str:
            if match[2] is None:  # Quoted from the file.
                return match[0]
            return f"line {indices[min(int(match[2]), len(indices)) - 1] + 1}"

        try:
            yield lambda text: _LINE_NUMBER.sub(in_file, text)
        except InputError as error:
            before, name, rest = str(error).partition(self._name)
            raise InputError(before + name + _LINE_NUMBER.sub(in_file, rest)) from None
