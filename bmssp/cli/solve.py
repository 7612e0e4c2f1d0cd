"""`bmssp solve`."""

import argparse
import sys
import time
from collections import Counter
from typing import Any

from bmssp.algorithm.assembly import assemble, with_contract
from bmssp.cli.arguments import add_graph, add_parameters, graph_of
from bmssp.cli.main import FINE, WRONG
from bmssp.cli.progress import Progress
from bmssp.contracts.claim import ClaimViolation
from bmssp.formats.lookup import VertexLookup
from bmssp.formats.numbers import parse_number
from bmssp.formats.solution import distance_lines, solution_json
from bmssp.formats.source import input_name
from bmssp.graph.model import Graph
from bmssp.graph.notation import vertex_text
from bmssp.result import ShortestPaths
from bmssp.solver import solve


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_graph(parser)
    parser.add_argument(
        "--source", metavar="V", required=True, action="append", help="repeat it for several"
    )
    parser.add_argument("--target", metavar="V", help="print just this vertex, and show its path")
    parser.add_argument("--bound", metavar="B", help="find only the distances below B")
    parser.add_argument("--no-checks", action="store_true", help="run without the contracts")
    parser.add_argument(
        "--no-transform", action="store_true", help="skip the constant-degree transform"
    )
    add_parameters(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(options: argparse.Namespace) -> int:
    """Print the distances on standard output, and a summary on standard error."""
    graph, name = graph_of(options), input_name(options.graph)
    lookup = VertexLookup(graph)
    sources = [lookup.vertex(text, "source", name) for text in options.source]
    targets = [] if options.target is None else [lookup.vertex(options.target, "target", name)]
    started = time.perf_counter()
    try:
        paths = _solve(graph, sources, options)
    except ClaimViolation as violation:
        print(f"{name}: {graph.description}\n{violation}", file=sys.stderr)
        return WRONG
    elapsed = time.perf_counter() - started

    facts = {"graph": graph.description, "sources": sources}
    summary = [f"{name}: {graph.description}", *_summary(paths, elapsed)]
    for target in targets:
        path = paths.path_to(target)
        facts |= {"target": target, "path": path}  # type: ignore[dict-item]
        summary.append("path: " + (" → ".join(map(vertex_text, path)) if path else "none"))
    if options.json:
        sys.stdout.write(solution_json(paths, targets or graph.vertices, facts))
    else:
        sys.stdout.writelines(distance_lines(paths, targets or graph.vertices))
    sys.stdout.flush()
    print("\n".join(summary), file=sys.stderr)
    return FINE


def _solve(graph: Graph, sources: list[Any], options: argparse.Namespace) -> ShortestPaths:
    bound = None if options.bound is None else parse_number(options.bound, what="bound")
    checks = not options.no_checks
    with Progress("vertices") as progress:
        contracts = [with_contract] if checks else []
        assembly = assemble(*contracts, progress.follow_solve, checked=checks)
        return solve(
            graph,
            sources,
            assembly,
            transform=not options.no_transform,
            k=options.k,
            t=options.t,
            bound=bound,
        )


def _summary(paths: ShortestPaths, elapsed: float) -> list[str]:
    size = len(paths._labels)
    grown = f", on {size:,} vertices after the transform" if size > len(paths.distances) + 1 else ""
    lines = [
        f"reached {paths._reached():,} of {len(paths.distances):,} vertices in {elapsed:.2f} s "
        f"(k = {paths.k}, t = {paths.t}, l = {paths.levels}{grown})"
    ]
    if not paths.counts:
        return [*lines, "checks were off: no claim was evaluated"]
    by_statement: Counter[str] = Counter()
    for claim_id, count in paths.counts.items():
        by_statement[claim_id.partition("/")[0]] += count
    evaluated = sum(map(bool, paths.counts.values()))
    lines.append(
        f"checked {evaluated} of {len(paths.counts)} claims, {by_statement.total():,} times in "
        "all; none was violated. By the paper's numbers:"
    )
    cells = [f"{number:>6} {count:<11,}" for number, count in by_statement.items()]
    return lines + ["".join(cells[start : start + 5]).rstrip() for start in range(0, len(cells), 5)]
