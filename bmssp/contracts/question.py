"""What the caller asked, and the graph of it as the certificate reads it.

Nothing here is shared with the adapters, the numbering or the scaling that the solver goes
through, so that a fault in one of those cannot be made a second time in the check.
"""

import math
import numbers
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from operator import itemgetter
from typing import Protocol, Self, TypeAlias, cast, runtime_checkable

from bmssp.graph.labels import Length
from bmssp.graph.weight_names import OBVIOUS, is_obvious_weight

# An edge, with its weight or whatever holds that.
Row: TypeAlias = tuple[Hashable, Hashable, object]


@runtime_checkable
class _Networkx(Protocol):
    nodes: Iterable[Hashable]

    def edges(self, data: bool) -> Iterable[Row]: ...
    def is_directed(self) -> bool: ...
    def is_multigraph(self) -> bool: ...


@runtime_checkable
class _Listed(Protocol):
    """A `Graph`, or the like."""

    vertices: Iterable[Hashable]
    terminals: Set[Hashable]


class _Array(Protocol):
    def tolist(self) -> Sequence[object]: ...


class _Entries(Protocol):
    shape: tuple[int, int]
    row: Iterable[int]
    col: Iterable[int]
    data: _Array


@runtime_checkable
class _Sparse(Protocol):
    def tocoo(self) -> _Entries: ...


class _Logged:
    """A weight function that keeps its answers, as it need not give the same ones twice."""

    def __init__(self, function: Callable[[Hashable, Hashable, object], object]) -> None:
        self._function = function
        self.asked: set[tuple[Hashable, Hashable]] = set()
        self.rows: list[Row] = []

    def __call__(self, tail: Hashable, head: Hashable, data: object) -> object:
        weight = self._function(tail, head, data)
        self.asked.add((tail, head))
        if weight is not None:
            self.rows.append((tail, head, weight))
        return weight


@dataclass(frozen=True)
class Question:
    """The arguments of `shortest_paths`."""

    graph: object
    sources: Sequence[Hashable]
    bound: object = None
    k: int | None = None
    t: int | None = None
    transform: bool = True
    weight: object = OBVIOUS

    def repeatable(self) -> Self:
        """The same question, in a form that both the solver and the certificate can read."""
        graph, weight = self.graph, self.weight
        whole = _Listed, _Networkx, _Sparse, Mapping, str, bytes, os.PathLike
        shape: Sequence[int] = getattr(graph, "shape", ())
        is_square = len(shape) == 2 and shape[0] == shape[1]  # The solver refuses it.
        if isinstance(graph, Iterable) and not (isinstance(graph, whole) or is_square):
            # An array makes new objects at each reading, and a NaN equals only itself.
            rows = tuple(graph.tolist() if hasattr(graph, "tolist") else graph)
            if not set(map(type, rows)) <= {tuple}:
                rows = tuple(map(_repeatable_row, rows))
            graph = rows
        weight = _Logged(weight) if callable(weight) else weight
        return replace(self, graph=graph, sources=tuple(self.sources), weight=weight)


def _repeatable_row(row: object) -> object:
    """What is no edge stays as it is, for the message that refuses it."""
    if isinstance(row, Iterator) or len(getattr(row, "shape", ())) == 1:
        return tuple(cast(Iterable[object], row))
    return row


class GivenGraph:
    """The `vertices`, the `edges` that a path may take, and the `kind` of number of an answer.

    misweighed: the ends of the edges that a weight function was not asked about, and of those
    that it was asked about but are not there; or of all, if no attribute is obviously the weight.
    """

    def __init__(self, question: Question) -> None:
        declared, rows = _parts(question.graph)
        self.vertices = {*declared, *map(itemgetter(0), rows), *map(itemgetter(1), rows)}
        weight = question.weight
        if weight is not OBVIOUS and _has_bare_weights(question.graph):
            rows = [row for row in rows if row[2] != math.inf]  # No edge, so not to be weighed.
        self.misweighed: Set[tuple[Hashable, Hashable]] = (
            weight.asked ^ {(u, v) for u, v, _ in rows} if isinstance(weight, _Logged) else set()
        )
        if weight is OBVIOUS and _has_attributes(rows):
            choices = _obvious_choices(rows)
            weight = next(iter(choices), None)
            if len(choices) != 1:
                self.misweighed = {(u, v) for u, v, _ in rows}
        rows = _weighted(rows, weight)
        self.kind: type = int
        self.edges: Sequence[tuple[Hashable, Hashable, Length]] = rows  # type: ignore[assignment]
        if not set(map(type, map(itemgetter(2), rows))) <= {int}:
            rows = [row for row in rows if row[2] != math.inf]
            kinds = {_kind_of(weight) for _, _, weight in rows}
            self.kind = next((kind for kind in (float, Fraction, Decimal) if kind in kinds), int)
            self.edges = [(u, v, exactly(weight)) for u, v, weight in rows]
        if isinstance(question.graph, _Listed) and question.graph.terminals:
            sources = {source for source in question.sources if _is_hashable(source)}
            closed = question.graph.terminals - sources
            self.edges = [edge for edge in self.edges if edge[0] not in closed]


def _is_hashable(source: object) -> bool:
    """If not, the solver is about to refuse it."""
    try:
        hash(source)
    except TypeError:
        return False
    return True


def _has_bare_weights(graph: object) -> bool:
    return isinstance(graph, _Sparse) or not isinstance(graph, _Networkx | Mapping)


def _parts(graph: object) -> tuple[Iterable[Hashable], Sequence[Row]]:
    """The vertices that a graph declares, and its rows."""
    if isinstance(graph, _Networkx):
        rows = list(graph.edges(data=True))
        return graph.nodes, rows if graph.is_directed() else rows + [(v, u, x) for u, v, x in rows]
    if isinstance(graph, _Sparse):
        entries = graph.tocoo()
        ends = map(int, entries.row), map(int, entries.col)
        return range(entries.shape[0]), list(zip(*ends, entries.data.tolist(), strict=True))
    if isinstance(graph, Mapping):
        return graph, [(u, v, data) for u in graph for v, data in graph[u].items()]
    assert isinstance(graph, Iterable)
    return graph.vertices if isinstance(graph, _Listed) else (), list(map(tuple, graph))


def _has_attributes(rows: Sequence[Row]) -> bool:
    return any(issubclass(kind, Mapping) for kind in set(map(type, map(itemgetter(2), rows))))


def _obvious_choices(rows: Sequence[Row]) -> Sequence[object]:
    """The attributes that could be the weight; or None, for hops, if there are no numbers."""
    samples = {key: data[key] for *_, data in rows if isinstance(data, Mapping) for key in data}
    names = ["weight"] if "weight" in samples else [x for x in samples if is_obvious_weight(str(x))]
    has_numbers = any(isinstance(value, numbers.Number) for value in samples.values())
    return names if names or has_numbers else [None]


def _weighted(rows: Sequence[Row], weight: object) -> Sequence[Row]:
    """The rows, with the weights that `weight` chooses."""
    if isinstance(weight, _Logged):
        return weight.rows
    if weight is OBVIOUS:
        return rows
    if weight is None:
        return [(u, v, 1) for u, v, _ in rows]
    return [(u, v, data[weight]) for u, v, data in rows if isinstance(data, Mapping)]


def exactly(number: object) -> Length:
    """Any real number as an int or a Fraction, or ∞."""
    if isinstance(number, numbers.Integral):
        return int(number)
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if number == math.inf:
        return math.inf
    assert isinstance(number, numbers.Real | Decimal)
    ratio = getattr(number, "as_integer_ratio", None) or float(number).as_integer_ratio
    return Fraction(*ratio())


def _kind_of(weight: object) -> type:
    if isinstance(weight, numbers.Integral | Decimal):
        return Decimal if isinstance(weight, Decimal) else int
    if isinstance(weight, numbers.Rational):
        return Fraction
    assert isinstance(weight, numbers.Real)
    return float if float(weight) == exactly(weight) else Fraction
