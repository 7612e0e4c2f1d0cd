"""From a graph and a trace file to a verdict."""

from dataclasses import dataclass

from bmssp.contracts.audit import Audit
from bmssp.contracts.claim import ClaimViolation
from bmssp.contracts.levels import NONE
from bmssp.errors import InputError
from bmssp.formats.lookup import VertexLookup
from bmssp.graph.labels import INFINITY, LENGTH, Length
from bmssp.graph.model import Graph
from bmssp.oracle.trace_checker import Inconclusive, TraceChecker
from bmssp.oracle.trace_reader import Decoder, Line, TraceFile
from bmssp.oracle.trace_writer import FORMAT, VERSION, is_numbered
from bmssp.wiring.assembly import standard
from bmssp.wiring.setup import MAX_K, MAX_T, start_run

# What a trace cannot be judged on without each optional event.
_UNJUDGED = {
    "label": "that U is complete, the frontier precondition, and the distances themselves",
    "find_pivots": "Lemmas 3.2 and 3.6, and the loop invariant",
    "pull": "Lemma 3.3",
    "insert": "that Pull takes the smallest keys, Lemma 3.7(b) and Lemma 3.10",
}


@dataclass(frozen=True)
class TraceVerdict:
    """`violation` is None if every lemma that could be judged held."""

    calls: int
    counts: dict[str, int]
    unjudged: dict[str, str]
    violation: ClaimViolation | None = None
    place: str = ""


def check_trace(graph: Graph, trace: TraceFile) -> TraceVerdict:
    """Raises InputError if the trace is malformed, or shows too little to judge."""
    kinds = {str(line.fields.get("event")) for line in trace}
    lines = iter(trace)
    header = next(lines, None)
    if header is None:
        raise InputError(f"{trace.name}: the trace is empty, which is too little to judge")
    audit, decoder = _start(graph, header)
    checker = TraceChecker(audit, decoder, kinds)
    unjudged = {kind: what for kind, what in _UNJUDGED.items() if kind not in kinds}
    line = header
    try:
        for line in lines:
            checker.take(line)
        checker.conclude()
    except ClaimViolation as violation:
        place = f"{trace.name}, line {line.number}"
        place += (
            f", in the call that starts on line {checker.frames[-1].line}" if checker.frames else ""
        )
        return TraceVerdict(checker.calls, audit.counts(), unjudged, violation, place)
    except Inconclusive as why:
        raise InputError(f"{trace.name}: the trace shows too little to judge: {why}") from None
    return TraceVerdict(checker.calls, audit.counts(), unjudged)


def _start(graph: Graph, header: Line) -> tuple[Audit, Decoder]:
    if header.fields.get("format") != FORMAT:
        example = f'{{"format": "{FORMAT}", "version": {VERSION}, "source": 1, "k": 2, "t": 4}}'
        raise header.error(f"expected a header, such as {example}")
    if header.get("version", int) != VERSION:
        raise header.error(
            f"version {header.get('version')} is not known; this bmssp reads {VERSION}"
        )
    lookup, named = VertexLookup(graph), header.get("source")
    place = f"{header.name}, line {header.number}"
    names = named if isinstance(named, list) and named else [named]
    sources = [lookup.vertex(str(name), "source", place) for name in names]
    ties, transform = (
        flag in header.fields and header.get(flag, bool) for flag in ("ties", "transform")
    )
    k, t = header.whole("k", 1, MAX_K), header.whole("t", 1, MAX_T)
    setup = start_run(graph, sources, standard(NONE), transform=transform, k=k, t=t)
    audit = setup.audit
    audit.watch(setup.run)
    if not ties and (tie := _a_tie(audit)):
        raise header.error(
            f"plain numbers cannot be judged on this graph, as {tie}. "
            "Trace one of the tie-free graphs that `bmssp vectors` writes"
        )
    return audit, Decoder(audit, lookup, ties=ties, numbered=is_numbered(sources, transform))


def _a_tie(audit: Audit) -> str | None:
    labels, show = audit.truth.labels, audit.show
    holders: dict[Length, int] = {0: audit.world.source}
    for u, outgoing in enumerate(audit.world.edges):
        for v, weight in outgoing if labels[u] != INFINITY else ():
            if labels[u][LENGTH] + weight == (length := labels[v][LENGTH]):
                if length in holders:
                    ends = " and to ".join(map(show.vertex, sorted({holders[length], v})))
                    return f"two shortest paths, to {ends}, have the length {show.length(length)}"
                holders[length] = v
    return None
