"""`read_graph`: tell a file's format, read it, and say what was read."""

import os
import re
from collections.abc import Callable
from itertools import chain
from pathlib import PurePath

from bmssp.errors import InputError
from bmssp.formats import dimacs, graphml, matrix_market, tntp
from bmssp.formats.edge_list import read_edge_list
from bmssp.formats.edges import Edges, Options
from bmssp.formats.numbers import DECIMAL_MARKS
from bmssp.formats.source import Source, read_source
from bmssp.graph.model import Graph
from bmssp.graph.weight_names import listed

READERS: dict[str, Callable[[Source, Options], Edges]] = {
    "dimacs": dimacs.read_dimacs,
    "tntp": tntp.read_tntp,
    "mtx": matrix_market.read_matrix_market,
    "graphml": graphml.read_graphml,
    "edgelist": read_edge_list,
    "csv": read_edge_list,
    "tsv": read_edge_list,
    "whitespace": read_edge_list,
}
_SIGNATURES = {
    "mtx": matrix_market.SIGNATURE,
    "tntp": tntp.SIGNATURE,
    "dimacs": dimacs.SIGNATURE,
    "graphml": graphml.SIGNATURE,
}
_EXTENSIONS = {
    ".gr": "dimacs",
    ".dimacs": "dimacs",
    ".tntp": "tntp",
    ".mtx": "mtx",
    ".graphml": "graphml",
    ".xml": "graphml",
}
# DIMACS that has lost or garbled its `p` line must not pass for edges out of a vertex "a".
_BROKEN_DIMACS = re.compile(
    r"\A(?:c\b.*\n|[ \t]*\n)*+(?:p +(?:sp|edge|max|min)\b|a +\d+ +\d+ +\S+ *$)", re.M
)
_SNIFFED = 1 << 20


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    weight: str | int | None = None,
    undirected: bool = False,
    unweighted: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    ends: tuple[str | int, str | int] | None = None,
) -> Graph:
    """Read DIMACS, TNTP, Matrix Market, GraphML or an edge list, gzipped or not; `-` is stdin.

    format: one of `dimacs tntp mtx graphml edgelist csv tsv whitespace`; by default the
        content tells, or else the extension.
    weight: a column or attribute, by name or by number from 1; by default the obvious one.
    undirected: mirror every edge.  unweighted: give every edge the weight 1.
    ends: in an edge list, the columns of an edge's tail and head, by name or by number.
    encoding, decimal ("point" or "comma"), header: settle what the file leaves ambiguous.

    Raises `InputError`, with the file, the line and the cause.
    """
    for name, value, choices in ("format", format, READERS), ("decimal", decimal, DECIMAL_MARKS):
        if value is not None and value not in choices:
            raise InputError(f"{name} must be one of {listed(choices)}, not {value!r}")
    if unweighted and weight is not None:
        raise InputError("a graph cannot both have a weight and be unweighted")
    if ends is not None and (isinstance(ends, str) or len(ends) != 2):
        raise InputError(f"ends takes two columns, not {ends!r:.60}")
    columns = None if ends is None else (str(ends[0]), str(ends[1]))
    weight = None if weight is None else str(weight)
    options = Options(format, weight, unweighted, decimal, header, columns)
    return graph_from(read_source(path, encoding), options, undirected)


def graph_from(source: Source, options: Options, undirected: bool = False) -> Graph:
    """Read text that is already in memory."""
    reader = READERS[options.format or _format_of(source)]
    if options.ends and reader is not read_edge_list:
        raise source.error(None, "--ends is for edge lists; this format has its own")
    read = reader(source, options)
    two_way = range(len(read.tails)) if undirected else read.two_way
    mirrored = (
        (read.heads[position], read.tails[position], read.weights[position])
        for position in two_way
        if read.heads[position] != read.tails[position]
    )
    edges = chain(zip(read.tails, read.heads, read.weights, strict=True), mirrored)
    graph = Graph(edges, vertices=read.vertices, terminals=read.terminals)
    direction = "directed" if not two_way else "undirected"
    if 0 < len(two_way) < len(read.tails):
        direction = "partly undirected"
    if infinite := read.weights.count(float("inf")):
        source.notes.append(f"{infinite:,} of infinite weight left out")
    graph.description = "; ".join(
        [
            f"{read.format}, {len(graph.vertices):,} vertices, {len(read.tails):,} edges, "
            f"{direction}, weight: {read.weight_name}",
            *source.notes,
        ]
    )
    return graph


def _format_of(source: Source) -> str:
    start = source.text[:_SNIFFED]
    for name, signature in _SIGNATURES.items():
        if signature.search(start):
            return name
    extension = PurePath(source.name.lower().removesuffix(".gz")).suffix
    if extension in _EXTENSIONS:
        return _EXTENSIONS[extension]
    if re.match(
        r'\s*(\[\s*[\[{]|\{\s*"|(strict\s+)?(di)?graph\b[^\n]*[{\[]\s*\n|\*[Vv]ertices)', start
    ):
        raise source.error(
            1, f"JSON, DOT, GML and Pajek are not read; use one of {listed(READERS)}"
        )
    return "dimacs" if _BROKEN_DIMACS.match(start[:10_000]) else "edgelist"
