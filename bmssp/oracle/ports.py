"""A port as something that is asked about graphs."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeAlias

from bmssp.errors import InputError
from bmssp.formats.answers import Answer, answer_from_rows
from bmssp.formats.dimacs import dimacs_text
from bmssp.formats.source import Source
from bmssp.formats.table import Row
from bmssp.graph.model import Graph
from bmssp.oracle.child import END, UNREADABLE, Child, NoAnswer

_OUTPUT_ALLOWANCE, _OUTPUT_PER_VERTEX = 1 << 20, 1000


class Port(Protocol):
    """A port that can be asked about one graph after another. The source is the first vertex."""

    def ask(self, graph: Graph, timeout: float) -> Answer:
        """Its answer. Raises NoAnswer."""

    def close(self) -> None:
        """Stop whatever it has running. It starts afresh when it is next asked."""

    def interrupt(self) -> None:
        """From another thread: end the exchange that is under way."""


NewPort: TypeAlias = Callable[[], Port]


class CommandPort(Child):
    """A command that reads DIMACS and prints answer lines.

    With `batch`, one process takes many graphs; a line `end` closes each graph and each answer.
    """

    def __init__(self, command: Sequence[str], batch: bool) -> None:
        super().__init__(command)
        self._batch = batch

    def ask(self, graph: Graph, timeout: float) -> Answer:
        request = dimacs_text(graph).encode() + (END + b"\n" if self._batch else b"")
        limit = _OUTPUT_ALLOWANCE + _OUTPUT_PER_VERTEX * len(graph.vertices)
        return _parse(self.exchange(request, limit, timeout, until_end=self._batch), graph)


def _parse(output: bytes, graph: Graph) -> Answer:
    source = Source("its output", output.decode(errors="replace").lstrip("\ufeff"))
    rows = [Row(number, line.split()) for number, line in enumerate(source.lines, 1)]
    rows = [row for row in rows if row.cells and row.cells[0] != "c" and row.cells[0][0] != "#"]
    try:
        answer = answer_from_rows(source, rows, graph, "point")
    except InputError as error:
        raise NoAnswer(UNREADABLE, str(error)) from None
    if None in answer.distances:
        missing = graph.vertices[answer.distances.index(None)]
        raise NoAnswer(UNREADABLE, f"its output has no line for vertex {missing}")
    return answer
