"""Reads a trace a line at a time, and turns its vertices and numbers into those of a run."""

import gzip
import io
import json
import math
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from typing import IO, Any

from bmssp.contracts.audit import Audit
from bmssp.errors import InputError
from bmssp.formats.lookup import VertexLookup
from bmssp.formats.source import (
    GZIP_ALLOWANCE,
    MAX_GZIP_RATIO,
    input_name,
    marked_encoding,
    open_input,
    unzipping,
)
from bmssp.graph.labels import LENGTH, NO_VERTEX, Label, bound_at
from bmssp.graph.weights import as_weight

# The top call's return lists every vertex, so a line may be long.
MAX_LINE = 256 << 20
# Stands for the hop count of an estimate that is not the true distance, where a trace gives none.
UNKNOWN_HOPS = 1 << 62


class Line:
    """One JSON object of a trace."""

    def __init__(self, name: str, number: int, fields: Any) -> None:
        self.name, self.number, self.fields = name, number, fields
        if not isinstance(fields, dict):
            raise self.error(f"expected a JSON object, found {fields!r:.60}")

    def error(self, cause: str) -> InputError:
        """An error that names this line."""
        return InputError(f"{self.name}, line {self.number}: {cause}")

    def get(self, field: str, kind: type = object) -> Any:
        """A field that must be there."""
        if field not in self.fields:
            raise self.error(f'the field "{field}" is missing')
        value = self.fields[field]
        if kind is not object and type(value) is not kind:
            raise self.error(f'"{field}" must be of type {kind.__name__}, not {value!r:.60}')
        return value

    def whole(self, field: str, least: int, most: int) -> int:
        """A field that must be an integer within a range."""
        value: int = self.get(field, int)
        if not least <= value <= most:
            raise self.error(f'"{field}" must be from {least} to {most:,}, not {value!r:.60}')
        return value


class TraceFile:
    """A trace that can be read more than once."""

    def __init__(self, name: str, stream: IO[bytes]) -> None:
        self.name = name
        self._most = math.inf
        if stream.read(2) == b"\x1f\x8b":
            self._most = max(GZIP_ALLOWANCE, MAX_GZIP_RATIO * stream.seek(0, io.SEEK_END))
            stream.seek(0)
            stream = gzip.GzipFile(fileobj=stream)  # type: ignore[assignment]
        stream.seek(0)
        encoding = marked_encoding(stream.read(400)) or "utf-8"
        self._text = io.TextIOWrapper(stream, encoding, errors="replace")

    def __iter__(self) -> Iterator[Line]:
        self._text.seek(0)
        size = 0
        for number, text in enumerate(iter(lambda: self._text.readline(MAX_LINE), ""), 1):
            place = Line(self.name, number, {})
            size += len(text)
            if len(text) >= MAX_LINE:
                raise place.error(f"the line is longer than the limit, {MAX_LINE >> 20} MiB")
            if size > self._most:
                raise place.error(f"the gzip data expands more than {MAX_GZIP_RATIO} times")
            if text := text.strip("\ufeff\x1a \t\n"):
                try:
                    fields = json.loads(text, parse_float=Decimal)
                except (ValueError, ArithmeticError, RecursionError) as error:
                    raise place.error(f"not JSON: {getattr(error, 'msg', 'too large')}") from None
                yield Line(self.name, number, fields)


@contextmanager
def open_trace(path: str) -> Iterator[TraceFile]:
    """Open a file, or a copy of a pipe."""
    with open_input(path) as stream, unzipping(input_name(path)), ExitStack() as stack:
        if path == "-" or not stream.seekable():
            copy = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(stream, copy)
            copy.seek(0)
            stream = copy
        yield TraceFile(input_name(path), stream)


class Decoder:
    """A trace's vertices as numbers, and its bounds and values as labels."""

    def __init__(self, audit: Audit, lookup: VertexLookup, *, ties: bool, numbered: bool) -> None:
        self._audit, self._lookup = audit, lookup
        self._ties, self._numbered = ties, numbered

    def vertex(self, line: Line, value: Any) -> int:
        """One vertex."""
        if self._numbered:
            number = (
                value if type(value) is int and 0 <= value < len(self._audit.world.edges) else None
            )
        else:
            number = self._lookup.find(str(value)) if type(value) in (int, str) else None
        if number is None:
            hint = "" if self._numbered else f"; {self._lookup.hint(str(value))}"
            raise line.error(f"{value!r:.60} is not a vertex of the graph{hint}")
        return number

    def vertices(self, line: Line, field: str) -> set[int]:
        """A list of vertices. A port may name one twice."""
        return {self.vertex(line, value) for value in line.get(field, list)}

    def bound(self, line: Line) -> Label:
        """The field `bound`."""
        length = self._length(line, "bound")
        return self._tied(line, length) if self._ties else bound_at(length)

    def value(self, line: Line, vertex: int) -> Label:
        """The field `value`, an estimate of `vertex`."""
        length = self._length(line, "value")
        if self._ties:
            return self._tied(line, length)
        true_label = self._audit.truth.labels[vertex]
        if length == true_label[LENGTH]:
            return true_label
        return bound_at(length) if length == math.inf else (length, UNKNOWN_HOPS, vertex, NO_VERTEX)

    def _length(self, line: Line, field: str) -> Any:
        value = line.get(field)
        if value is None or value in ("inf", "Infinity"):
            return math.inf
        try:
            return self._audit.show.scale.to_length(as_weight(value, field))
        except InputError as error:
            raise line.error(str(error)) from None

    def _tied(self, line: Line, length: Any) -> Label:
        tie, count = line.get("tie", list), len(self._audit.world.edges)
        if len(tie) != 3 or {*map(type, tie)} != {int} or not all(-1 <= v < count for v in tie[1:]):
            raise line.error(f'"tie" must be [hops, vertex, predecessor], not {tie!r:.60}')
        return (length, *tie)
