"""From a user's graph to shortest paths: number it, transform it, run the top call."""

import operator
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from bmssp.algorithm.assembly import Assembly, standard
from bmssp.algorithm.parameters import paper_k, paper_t, top_level
from bmssp.algorithm.run import Run
from bmssp.contracts.audit import Audit
from bmssp.errors import InputError
from bmssp.graph.adapters import OBVIOUS, as_graph
from bmssp.graph.labels import bound_at
from bmssp.graph.model import Graph
from bmssp.graph.network import build_network
from bmssp.graph.weights import Weight, as_weight
from bmssp.result import ShortestPaths

# Far above any use. They stop a slip of the finger from asking for 2^(10^9).
MAX_K = 100_000
MAX_T = 1000

_NOT_GIVEN: Any = object()


def shortest_paths(
    graph: Any,
    source: Hashable = _NOT_GIVEN,
    *,
    checks: bool = True,
    transform: bool = True,
    k: int | None = None,
    t: int | None = None,
    sources: Iterable[Hashable] | None = None,
    bound: Weight | None = None,
    weight: Any = OBVIOUS,
) -> ShortestPaths:
    """Find the shortest paths from `source`, or from the nearest of several `sources`.

    graph: an iterable of `(u, v, weight)`, a `Graph`, a networkx graph, a scipy sparse array
        or a dict of dicts.
    checks: enforce every claim at every call; a false one raises `ClaimViolation`.
    transform: first give the graph constant degree, as the paper's time bound needs.
    k, t: force the paper's parameters.
    bound: find only the distances that are exactly below it, and report the others as infinite.
    weight: for edges with attributes, as in networkx: a name, a function of `(u, v, data)`, or
        None to count hops. By default, the attribute that is obviously the weight.

    Raises `InputError` for a negative or NaN weight, an unknown source and the like.
    """
    if (source is _NOT_GIVEN) == (sources is None):
        raise InputError("give either a source or sources=[...]")
    if sources is not None and (isinstance(sources, str) or not isinstance(sources, Iterable)):
        raise InputError(f"sources takes a collection of vertices, such as [{sources!r:.40}]")
    starts = [source] if sources is None else list(sources)
    if not starts:
        raise InputError("sources is empty")
    graph = as_graph(graph, weight)
    return solve(graph, starts, standard(bool(checks)), transform=transform, k=k, t=t, bound=bound)


def solve(
    graph: Graph,
    sources: Sequence[object],
    assembly: Assembly,
    audit: Audit | None = None,
    *,
    transform: bool = True,
    k: int | None = None,
    t: int | None = None,
    bound: Weight | None = None,
) -> ShortestPaths:
    """`shortest_paths` with any assembly of the routines, and an audit of the caller's."""
    run = start_run(graph, sources, assembly, audit, transform=transform, k=k, t=t)
    return finish_run(graph, sources, run, bound)


def start_run(
    graph: Graph,
    sources: Sequence[object],
    assembly: Assembly,
    audit: Audit | None = None,
    *,
    transform: bool = True,
    k: int | None = None,
    t: int | None = None,
) -> Run:
    """A run in its first state. `run.audit.show` maps its vertices and lengths to the user's."""
    k, t = whole_number("k", k, 1, MAX_K), whole_number("t", t, 1, MAX_T)
    audit = audit or Audit()
    network = build_network(graph, sources)
    edges, audit.show = network.edges, network.notation
    if transform:
        edges, owners = assembly.transform_class(audit).constant_degree(edges, network.source)
        audit.show = replace(audit.show, owners=owners)
    n = len(edges)
    run = assembly.run_class(edges, network.source, k or paper_k(n), t or paper_t(n), audit)
    if assembly.checked:
        audit.learn_truth(edges, network.source, run.labels)
    return run


def finish_run(
    graph: Graph, sources: Sequence[object], run: Run, bound: Weight | None = None
) -> ShortestPaths:
    """Make the top call of a run that `start_run` set up."""
    limit = float("inf") if bound is None else as_weight(bound, "bound")
    if limit == 0:
        raise InputError("the bound must be above 0: only distances below it are found")
    top_bound = bound_at(run.audit.show.scale.to_length(limit))
    level = top_level(len(run.edges), run.t)
    run.solve(level, top_bound)
    return ShortestPaths(graph, sources, run, level, top_bound)


def whole_number(name: str, value: Any, least: int, most: int) -> int | None:
    """Vet an optional integer argument."""
    if value is None:
        return None
    if hasattr(value, "__index__") and least <= operator.index(value) <= most:
        return operator.index(value)
    raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r:.40}")
