"""Each contestant goes from a list of edges to a list of distances, set-up included.

Calling an entry of CONTESTANTS does the imports, which are not timed, and returns the solver.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from heapq import heappop, heappush
from typing import Any

from benchmarks.graphs import Edges

Solver = Callable[[int, Edges], Sequence[Any]]


def heapq_dijkstra(n: int, edges: Edges) -> list[float]:
    """The baseline, and the judge of every answer."""
    outgoing: list[list[tuple[int, int]]] = [[] for _ in range(n)]
    for u, v, weight in edges:
        outgoing[u].append((v, weight))
    distances = [math.inf] * n
    distances[0] = 0
    heap = [(0, 0)]
    while heap:
        length, u = heappop(heap)
        if length == distances[u]:
            for v, weight in outgoing[u]:
                if length + weight < distances[v]:
                    distances[v] = length + weight
                    heappush(heap, (length + weight, v))
    return distances


def _lightest(n: int, edges: Edges) -> list[dict[int, int]]:
    """For those that take one edge a pair."""
    outgoing: list[dict[int, int]] = [{} for _ in range(n)]
    for u, v, weight in edges:
        if weight < outgoing[u].get(v, math.inf):
            outgoing[u][v] = weight
    return outgoing


def _ours(**options: Any) -> Solver:
    from bmssp import shortest_paths

    def solver(n: int, edges: Edges) -> list[Any]:
        distances = shortest_paths(edges, 0, **options).distances
        return [distances.get(v, math.inf) for v in range(n)]

    return solver


def _networkx() -> Solver:
    import networkx

    def solver(n: int, edges: Edges) -> list[Any]:
        graph = networkx.DiGraph()
        outgoing = enumerate(_lightest(n, edges))
        graph.add_weighted_edges_from((u, v, w) for u, heads in outgoing for v, w in heads.items())
        distances = networkx.single_source_dijkstra_path_length(graph, 0)
        return [distances.get(v, math.inf) for v in range(n)]

    return solver


def _scipy() -> Solver:
    import numpy
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    def solver(n: int, edges: Edges) -> list[Any]:
        table = numpy.array(edges)
        table = table[table[:, 0].argsort()]
        # Built from its parts, so that parallel edges are kept and not summed.
        starts = numpy.searchsorted(table[:, 0], numpy.arange(n + 1))
        matrix = csr_array((table[:, 2].astype(float), table[:, 1], starts), shape=(n, n))
        return list(dijkstra(matrix, indices=0).tolist())

    return solver


def _bmsspy(*, transform: bool) -> Solver:
    from bmsspy import Bmssp

    def solver(n: int, edges: Edges) -> list[Any]:
        solved = Bmssp(_lightest(n, edges), use_constant_degree_graph=transform).solve(0)
        return list(solved["distance_matrix"])

    return solver


def _logtwothirds() -> Solver:
    from logtwothirds import _reference

    return lambda n, edges: list(_reference.sssp(_reference.build_graph(n, edges), 0))


BASELINE = "Dijkstra on heapq"
CHECKED = "bmssp, `quick`"
CERTIFIED = "bmssp, `answer`"
UNCHECKED = "bmssp, `none`"
PLAIN_CERTIFIED = "bmssp, `answer`, no transform"
PLAIN = "bmssp, `none`, no transform"
BMSSPY = "bmsspy 2.2.2"
BMSSPY_PLAIN = "bmsspy 2.2.2, no transform"
LOGTWOTHIRDS = "logtwothirds 0.1.0, `_reference`"

CONTESTANTS: dict[str, Callable[[], Solver]] = {
    BASELINE: lambda: heapq_dijkstra,
    "scipy": _scipy,
    "networkx": _networkx,
    PLAIN: partial(_ours, checks=False, transform=False),
    PLAIN_CERTIFIED: partial(_ours, checks="answer", transform=False),
    UNCHECKED: partial(_ours, checks=False),
    CERTIFIED: partial(_ours, checks="answer"),
    CHECKED: _ours,
    BMSSPY_PLAIN: partial(_bmsspy, transform=False),
    BMSSPY: partial(_bmsspy, transform=True),
    LOGTWOTHIRDS: _logtwothirds,
}
