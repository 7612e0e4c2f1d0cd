"""`bmssp solve`."""

import argparse
import sys
import time
from collections import Counter
from contextlib import ExitStack
from typing import Any

from bmssp.algorithm.assembly import assemble, with_contract
from bmssp.algorithm.events import observed
from bmssp.cli.arguments import add_graph, add_parameters, add_variants, graph_of
from bmssp.cli.main import FINE, WRONG
from bmssp.cli.progress import Progress
from bmssp.contracts.audit import Audit
from bmssp.contracts.claim import ClaimViolation
from bmssp.errors import InputError
from bmssp.files import atomic_output, refuse_overwriting
from bmssp.formats.lookup import VertexLookup
from bmssp.formats.numbers import parse_number
from bmssp.formats.solution import distance_lines, solution_json
from bmssp.formats.source import input_name
from bmssp.graph.model import Graph
from bmssp.graph.notation import vertex_text
from bmssp.oracle.trace_writer import TraceWriter
from bmssp.result import ShortestPaths
from bmssp.solver import finish_run, start_run
from bmssp.verify.conjectures import claims_of, conjectures_in
from bmssp.verify.faults import variant_named
from bmssp.verify.trial import audit_for
from bmssp.verify.variant import VARIANT_CRASHES, Variant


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
    add_variants(parser)
    parser.add_argument("--trace", metavar="FILE", help="log the run's calls as JSON lines")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(options: argparse.Namespace) -> int:
    """Print the distances on standard output, and a summary on standard error."""
    graph, name = graph_of(options), input_name(options.graph)
    lookup = VertexLookup(graph)
    sources = [lookup.vertex(text, "source", name) for text in options.source]
    targets = [] if options.target is None else [lookup.vertex(options.target, "target", name)]
    refuse_overwriting(options.trace, options.graph)
    started = time.perf_counter()
    variant = _variant(options)
    conjectures = claims_of(f for path in options.conjecture for f in conjectures_in(path))
    if options.no_checks and conjectures:
        raise InputError("a conjecture cannot be checked with --no-checks")
    audit = audit_for(variant, conjectures)
    paths = _solve(graph, sources, variant, audit, options)
    elapsed = time.perf_counter() - started
    if audit.violations or paths is None:
        print(f"{name}: {graph.description}", *audit.violations.values(), sep="\n", file=sys.stderr)
        return WRONG

    facts: dict[str, Any] = {"graph": graph.description, "sources": sources}
    summary = [f"{name}: {graph.description}", *_summary(paths, elapsed)]
    for target in targets:
        path = paths.path_to(target)
        facts |= {"target": target, "path": path}
        summary.append("path: " + (" → ".join(map(vertex_text, path)) if path else "none"))
    if options.json:
        sys.stdout.write(solution_json(paths, targets or graph.vertices, facts))
    else:
        sys.stdout.writelines(distance_lines(paths, targets or graph.vertices))
    sys.stdout.flush()
    print("\n".join(summary), file=sys.stderr)
    return FINE


def _variant(options: argparse.Namespace) -> Variant | None:
    name = "as-printed" if options.as_printed == "all" else options.as_printed or options.fault
    return variant_named(name) if name else None


def _solve(
    graph: Graph,
    sources: list[Any],
    variant: Variant | None,
    audit: Audit,
    options: argparse.Namespace,
) -> ShortestPaths | None:
    """None if the run did not finish. The trace is then kept, as far as it got."""
    bound = None if options.bound is None else parse_number(options.bound, what="bound")
    checks, transform = not options.no_checks, not options.no_transform
    with Progress("vertices") as progress, ExitStack() as stack:
        wrappers = [*([variant.apply] if variant else []), progress.follow_solve]
        if options.trace:
            writer = TraceWriter(stack.enter_context(atomic_output(options.trace)))
            assembly = observed(writer, *wrappers, checks=checks)
        else:
            assembly = assemble(*wrappers, *([with_contract] if checks else []), checked=checks)
        try:
            run = start_run(
                graph, sources, assembly, audit, transform=transform, k=options.k, t=options.t
            )
            if options.trace:
                writer.begin(run, sources, transform)
            return finish_run(graph, sources, run, bound)
        except ClaimViolation:
            return None
        except VARIANT_CRASHES as error:
            if variant is None or isinstance(error, InputError):
                raise
            print(f"{variant.name} crashed: {type(error).__name__}: {error}", file=sys.stderr)
            return None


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
