import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from bmssp.algorithm.assembly import assemble, with_contract

from bmssp import Graph
from bmssp.solver import solve

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared" / "graphs"
needs_real_graphs = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the real graphs in ../shared/graphs are not part of the project"
)


def networkx_distances(graph, *sources):
    """Exact distances, from code that is not ours."""
    theirs = nx.MultiDiGraph()
    theirs.add_nodes_from(graph.vertices)
    theirs.add_weighted_edges_from(
        (u, v, weight if isinstance(weight, int) else Fraction(weight))
        for u, v, weight in graph
        if u not in graph.terminals or u in sources
    )
    found = nx.multi_source_dijkstra_path_length(theirs, set(sources))
    return {vertex: found.get(vertex, math.inf) for vertex in graph.vertices}


def numbered(edges):
    """A graph whose ties fall by vertex number."""
    return Graph(edges, vertices=range(1 + max(max(u, v) for u, v, _ in edges)))


def solve_wrapped(graph, wrapper, audit=None, **options):
    """A checked run from vertex 0, with `wrapper` between each routine and its contract."""
    return solve(graph, [0], assemble(wrapper, with_contract, checked=True), audit, **options)


def python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
