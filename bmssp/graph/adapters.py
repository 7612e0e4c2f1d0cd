"""The kinds of Python object that count as a graph. No library is imported to recognise one."""

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any, TypeAlias

from bmssp.errors import InputError
from bmssp.graph.model import Graph
from bmssp.graph.weight_names import OBVIOUS, is_obvious_weight, listed

Edge: TypeAlias = tuple[Any, Any, Any]


def as_graph(graph: Any, weight: Any = OBVIOUS) -> Graph:
    """Turn what the user passed into a Graph."""
    if hasattr(graph, "is_multigraph") and hasattr(graph, "adjacency"):
        return _from_networkx(graph, weight)
    if hasattr(graph, "tocoo"):  # Before Mapping: a DOK array is a dict.
        plain = _from_sparse(graph)
    elif isinstance(graph, Mapping):
        return Graph(_weighted(list(_nested_edges(graph)), weight), vertices=graph)
    else:
        plain = graph if isinstance(graph, Graph) else _from_edges(graph)
    if weight is OBVIOUS:
        return plain
    edges = _weighted(list(plain), weight)
    return Graph(edges, vertices=plain.vertices, terminals=plain.terminals)


def _from_edges(edges: Any) -> Graph:
    if isinstance(edges, str | bytes | os.PathLike):
        raise InputError(f"{edges!r:.80} is not a graph; to read a file, use bmssp.read_graph")
    if not isinstance(edges, Iterable):
        raise InputError(f"expected a graph, such as a list of (u, v, weight); got {edges!r:.60}")
    shape: Sequence[int] = getattr(edges, "shape", ())
    if len(shape) == 2 and shape[0] == shape[1]:
        raise InputError(
            "a square array is ambiguous: pass an adjacency matrix as a scipy sparse array, "
            "and rows of (u, v, weight) as a list"
        )
    return Graph(edges.tolist() if hasattr(edges, "tolist") else edges)


def _from_sparse(matrix: Any) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square; this one has shape {matrix.shape}")
    entries = matrix.tocoo()  # Keeps explicit zeros and repeated entries.
    edges = zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True)
    return Graph(edges, vertices=range(matrix.shape[0]))


def _nested_edges(graph: Mapping[Any, Any]) -> Iterator[Edge]:
    for tail, neighbours in graph.items():
        if not isinstance(neighbours, Mapping):
            raise InputError(
                f"vertex {tail!r:.60}: expected a dict from neighbour to weight, "
                f"got {neighbours!r:.60}"
            )
        for head, data in neighbours.items():
            yield tail, head, data


def _from_networkx(graph: Any, weight: Any) -> Graph:
    # The adjacency of an undirected graph has each edge in both directions.
    edges = list(_nested_edges(dict(graph.adjacency())))
    # networkx hands a function all the parallel edges at once, keyed; so do we.
    if graph.is_multigraph() and not callable(weight):
        edges = [(u, v, data) for u, v, parallel in edges for data in parallel.values()]
    return Graph(_weighted(edges, weight), vertices=graph.nodes)


def _weighted(edges: Sequence[Edge], weight: Any) -> Iterable[Edge]:
    """Replace each edge's data with its weight."""
    if callable(weight):
        return [(u, v, w) for u, v, data in edges if (w := weight(u, v, data)) is not None]
    if weight is OBVIOUS:
        if not any(isinstance(data, Mapping) for _, _, data in edges):
            return edges
        weight = _obvious_attribute(edges)
    if not isinstance(weight, Hashable):
        raise InputError(f"weight must be a name, a function or None, not {weight!r:.60}")
    if weight is None:
        return [(u, v, 1) for u, v, _ in edges]
    for u, v, data in edges:
        if not isinstance(data, Mapping) or weight not in data:
            raise InputError(
                f"edge ({u!r:.60} → {v!r:.60}) has no attribute {weight!r}; "
                f"its attributes: {listed(data if isinstance(data, Mapping) else ())}"
            )
    return [(u, v, data[weight]) for u, v, data in edges]


def _obvious_attribute(edges: Sequence[Edge]) -> Any:
    samples = {
        name: value
        for *_, data in edges
        if isinstance(data, Mapping)
        for name, value in data.items()
    }
    if "weight" in samples:  # networkx's own default.
        return "weight"
    obvious = [name for name in samples if is_obvious_weight(str(name))]
    if len(obvious) == 1:
        return obvious[0]
    if obvious or any(isinstance(value, Number) for value in samples.values()):
        raise InputError(
            f"which attribute is the weight? Pass weight= one of {listed(obvious or samples)}, "
            "or weight=None to count hops"
        )
    return None
