"""Holds a port's logged calls against the lemmas, with the claims that our own runs enforce.

No order of steps is assumed beyond what the lemmas state. Where a trace has no label changes,
every vertex counts as complete, which weakens the claims on estimates and never strengthens them.
"""

from collections import OrderedDict, defaultdict
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from bmssp.contracts import (
    calls,
    lemma_3_1,
    lemma_3_2,
    lemma_3_3,
    lemma_3_7,
    section_2,
    theorem_1_1,
)
from bmssp.contracts.audit import Audit, Call, Clause
from bmssp.contracts.claim import ClaimViolation, SomeClaim
from bmssp.contracts.queue_calls import BatchPrependCall, InsertCall, Ledger, PullCall, ledger_of
from bmssp.contracts.stock import opener
from bmssp.contracts.watching import Write
from bmssp.graph.labels import LENGTH, Label
from bmssp.oracle.trace_reader import Decoder, Line
from bmssp.wiring.assembly import CONTRACTS

MAX_LEVEL = 1000
# The claims on what a trace shows. The others are about our own code, or ask more than the paper.
_TRACED = {
    theorem_1_1.distances_are_true,
    *(lemma_3_1.frontier_is_small, lemma_3_1.base_case_starts_complete),
    *(lemma_3_1.bound_is_above_frontier, lemma_3_1.frontier_covers_incomplete),
    *(lemma_3_1.boundary_is_within_bound, lemma_3_1.top_call_succeeds),
    *(lemma_3_1.settled_is_tree_below_boundary, lemma_3_1.settled_is_complete),
    *(lemma_3_1.settled_is_small, lemma_3_1.base_case_is_small, lemma_3_1.partial_is_large),
    lemma_3_1.settled_pays_for_frontier,
    *(lemma_3_2.reached_is_in_scope, lemma_3_2.reached_is_small, lemma_3_2.pivots_are_few),
    *(lemma_3_2.pivots_are_in_frontier, lemma_3_2.complete_or_under_pivot),
    *(lemma_3_3.values_are_below_bound, lemma_3_3.values_are_distinct, lemma_3_3.batch_is_smallest),
    *(lemma_3_7.pull_keeps_frontier, lemma_3_7.settled_is_next_slice, lemma_3_7.iteration_advances),
    *(lemma_3_7.incomplete_is_pending, lemma_3_7.queue_is_past_boundary),
    lemma_3_7.queue_spans_pending,
}
# Claims that say nothing unless the trace has label changes, or the queue's insertions.
_NEED_LABELS = {
    *(claim.id for claim in section_2.LABEL_CLAIMS),
    "1.1/distances-are-true",
    "3.1/frontier-covers-incomplete",
    "3.1/base-case-starts-complete",
    "3.7/settled-is-complete",
    "3.7a/incomplete-is-pending",
}
_NEED_QUEUE = {"3.7b/queue-spans-pending", "3.10/queue-is-past-boundary"}
# Not lemmas, but what makes a trace one of Algorithm 3.
_STRUCTURE = {
    "trace/levels": "a call at level l makes its calls at level l - 1, and one at level 0 none",
    "trace/top-call": "the top call has S = {source}",
    "trace/pull": "Pull gives 1 to M keys below its bound, and the next call gets just those",
    "trace/settled": "U is what the recursive calls settled, and at most k|S| vertices of W",
}


class Inconclusive(Exception):
    """The trace shows too little to judge."""


@dataclass
class _Frame:
    """An open call of BMSSP."""

    call: calls.BmsspCall
    line: int
    queue: Any
    pivots: set[int] | None = None
    pulled: tuple[Label, set[int]] | None = None
    # The iteration whose call has begun, and its result once that call has returned.
    iteration: calls.IterationCall | None = None
    result: tuple[Label, set[int]] | None = None
    settled_below: set[int] = field(default_factory=set)
    children: int = 0


class TraceChecker:
    """Takes a trace's lines in order. Raises ClaimViolation at the first that breaks a lemma."""

    def __init__(self, audit: Audit, decoder: Decoder, kinds: set[str]) -> None:
        self._decode, self._audit = decoder, audit
        # Stands in for the port's run. Label changes are judged as they come, so none are kept.
        self._run = run = audit.world
        self.has_labels = "label" in kinds
        self.has_queue = {"insert", "pull", "find_pivots"} <= kinds
        self._left_out = (set() if self.has_labels else _NEED_LABELS) | (
            set() if self.has_queue else _NEED_QUEUE
        )
        self._estimates = list(run.d_hat if self.has_labels else audit.truth.labels)
        run.d_hat = audit.truth.estimates = self._estimates
        self._past_lengths: defaultdict[int, set[Any]] = defaultdict(set, {run.source: {0}})
        self._incoming: defaultdict[int, list[tuple[int, Any]]] = defaultdict(list)
        for u, outgoing in enumerate(run.edges if self.has_labels else ()):
            for v, weight in outgoing:
                self._incoming[v].append((u, weight))
        self._clauses: dict[Any, Clause] = {}
        self.frames: list[_Frame] = []
        self.calls = 0
        self._finished = False

    def take(self, line: Line) -> None:
        """Judge one event."""
        kind = line.get("event", str)
        handler = getattr(self, f"_on_{kind}", None)
        if handler is None:
            raise line.error(f"unknown event {kind!r:.60}")
        if self._finished:
            raise line.error("the top call has already returned")
        if not self.frames and kind not in ("call", "label"):
            raise line.error(f'"{kind}" comes before any call')
        if kind not in ("call", "return", "label") and self.frames[-1].call.level == 0:
            raise line.error(f'"{kind}" comes within a call at level 0')
        handler(line)

    def conclude(self) -> None:
        """At the end of the trace."""
        if self.frames:
            line = self.frames[-1].line
            raise Inconclusive(f"the call on line {line} never returns; is the trace cut short?")
        if not self._finished:
            raise Inconclusive("it has no calls")

    def _record(self, record: Any, *arguments: Any) -> Any:
        self._audit.current = self.frames[-1].call if self.frames else None
        return opener(record)(self._audit, arguments)

    def _hold(self, call: Call, *claims: SomeClaim) -> None:
        if claims not in self._clauses:
            judged = [claim for claim in claims if claim.id not in self._left_out]
            self._clauses[claims] = Clause(judged, after=False)
        self._audit.enforce(self._clauses[claims], call)

    def _hold_contract(self, routine: str, call: Call, *, after: bool) -> None:
        claims = CONTRACTS[routine].ensure if after else CONTRACTS[routine].require
        self._hold(call, *(c for c in claims if c in _TRACED))

    def _broken(self, rule: str, witness: str) -> ClaimViolation:
        return ClaimViolation(rule, _STRUCTURE[rule], self.frames[-1].call.describe(), witness)

    def _on_call(self, line: Line) -> None:
        level, bound = line.whole("level", 0, MAX_LEVEL), self._decode.bound(line)
        frontier = self._decode.vertices(line, "frontier")
        if self.frames:
            self._begin_iteration(self.frames[-1], level, bound, frontier)
        if level:
            call = self._record(calls.BmsspCall, self._run, level, bound, frontier)
        else:
            call = self._record(calls.BaseCaseCall, self._run, bound, frontier)
        size = 1 << max(level - 1, 0) * self._run.t
        self.frames.append(_Frame(call, line.number, _abstract_queue(size, bound)))
        self.calls += 1
        if len(self.frames) == 1 and frontier != {self._run.source}:
            raise self._broken("trace/top-call", "it has another S")
        self._hold_contract("bmssp" if level else "base_case", call, after=False)

    def _begin_iteration(self, frame: _Frame, level: int, bound: Label, frontier: set[int]) -> None:
        if level != frame.call.level - 1:
            raise self._broken(
                "trace/levels", f"the trace skips levels: next is a call at level {level}"
            )
        if frame.pulled is None:
            self._end_iteration(frame)
        elif frame.pulled != (bound, frontier):
            raise self._broken("trace/pull", "the call has another bound or other keys")
        frame.pulled = None
        frame.children += 1
        if frame.pivots is not None:
            arguments: tuple[object, ...]
            arguments = frame.call.level, frame.call.bound, frame.queue, bound, frontier
            arguments += frame.pivots, ledger_of(frame.queue).loop.boundary
            frame.iteration = self._record(calls.IterationCall, self._run, *arguments)
            self._hold_contract("iterate", frame.iteration, after=False)

    def _end_iteration(self, frame: _Frame) -> None:
        """The loop invariant is due: before the next Pull or call, and before the return."""
        if frame.pivots is not None and not hasattr(ledger_of(frame.queue), "loop"):
            level, bound = frame.call.level, frame.call.bound
            start = self._record(calls.OpenQueueCall, self._run, level, bound, frame.pivots)
            start.finish(
                (frame.queue, min((self._estimates[x] for x in frame.pivots), default=bound))
            )
            self._hold_contract("open_queue", start, after=True)
        if frame.iteration is not None and frame.result is not None:
            frame.iteration.finish(frame.result)
            self._hold_contract("iterate", frame.iteration, after=True)
        frame.iteration = frame.result = None

    def _on_return(self, line: Line) -> None:
        frame = self.frames[-1]
        call, result = (
            frame.call,
            (self._decode.bound(line), self._decode.vertices(line, "settled")),
        )
        self._end_iteration(frame)
        call.finish(result)
        self._hold_contract("bmssp" if call.level else "base_case", call, after=True)
        unexplained = len(call.settled - frame.settled_below)
        if call.level and unexplained > self._run.k * len(call.frontier):
            gap = f"{unexplained:,} vertices of its U come from no recursive call"
            if not frame.children:
                raise Inconclusive(f"it skips levels below the call on line {frame.line}: {gap}")
            raise self._broken("trace/settled", gap)
        if len(self.frames) == 1:
            top = self._record(calls.TopCall, self._run, call.bound)
            top.finish(result)
            top.caller = None
            self._hold_contract("solve", top, after=True)
            self._finished = True
        else:
            self._note_settled(self.frames[-2], result)
        self.frames.pop()

    def _note_settled(self, caller: _Frame, result: tuple[Label, set[int]]) -> None:
        caller.result = result
        # Without P, disjointness is what can be judged of Remark 3.8.
        for v in sorted(caller.settled_below & result[1]) if caller.pivots is None else ():
            claim, name = lemma_3_7.settled_is_next_slice, self._audit.show.vertex(v)
            witness = f"vertex {name} is settled by two of its calls"
            raise ClaimViolation(claim.id, claim.statement, caller.call.describe(), witness)
        caller.settled_below |= result[1]

    def _on_find_pivots(self, line: Line) -> None:
        frame = self.frames[-1]
        if frame.pivots is not None or frame.children or frame.pulled:
            raise line.error("find_pivots must come once in a call, before its first pull")
        frame.pivots = self._decode.vertices(line, "pivots")
        call = self._record(calls.PivotsCall, self._run, frame.call.bound, frame.call.frontier)
        call.finish((frame.pivots, self._decode.vertices(line, "reached")))
        self._hold_contract("find_pivots", call, after=True)

    def _on_pull(self, line: Line) -> None:
        frame = self.frames[-1]
        bound, keys = self._decode.bound(line), self._decode.vertices(line, "keys")
        if frame.pulled is not None:
            raise self._broken("trace/pull", "no call came between two Pulls")
        self._end_iteration(frame)
        frame.pulled = bound, keys
        if not 1 <= len(keys) <= frame.queue.block_size:
            raise self._broken(
                "trace/pull", f"it gave {len(keys)}, and M = {frame.queue.block_size}"
            )
        if self.has_queue:
            # Lemma 3.3 lets Pull take fewer than M keys, if they are the smallest.
            queue = SimpleNamespace(**vars(frame.queue) | {"block_size": len(keys)})
            call = self._record(PullCall, queue)
            call.finish((bound, list(keys)))
            self._hold(call, lemma_3_3.pull_takes_smallest, lemma_3_3.pull_bound_separates)

    def _pair(self, line: Line) -> tuple[int, Label]:
        key = self._decode.vertex(line, line.get("key"))
        return key, self._decode.value(line, key)

    def _on_insert(self, line: Line) -> None:
        self._offer(self._record(InsertCall, self.frames[-1].queue, *self._pair(line)), "insert")

    def _on_batch_prepend(self, line: Line) -> None:
        pairs = [self._pair(Line(line.name, line.number, pair)) for pair in line.get("pairs", list)]
        self._offer(self._record(BatchPrependCall, self.frames[-1].queue, pairs), "batch_prepend")

    def _offer(self, call: InsertCall | BatchPrependCall, routine: str) -> None:
        if self.has_queue:
            self._hold_contract(routine, call, after=False)
            for key, value in call.effect.kept.items():
                call.effect.model.put(key, value)
        else:
            self._hold(call, lemma_3_3.values_are_below_bound)

    def _on_delete(self, line: Line) -> None:
        key, model = (
            self._decode.vertex(line, line.get("key")),
            ledger_of(self.frames[-1].queue).model,
        )
        if key in model.pairs:
            model.remove(key)

    def _on_label(self, line: Line) -> None:
        v = self._decode.vertex(line, line.get("vertex"))
        old, new = self._estimates[v], self._decode.value(line, v)
        if new == old:
            return
        call = self._record(_LabelChange, Write(v, old, new, new))
        self._hold(call, section_2.labels_never_rise, section_2.labels_are_sound)
        # Any past estimate of the tail will do: a port may relax from a copy of the last round.
        if not any(
            new[LENGTH] - weight in self._past_lengths[u] for u, weight in self._incoming[v]
        ):
            claim, show = section_2.labels_are_paths, self._audit.show
            witness = f"no edge into {show.vertex(v)} gives the length {show.length(new[LENGTH])}"
            raise ClaimViolation(claim.id, claim.statement, call.describe(), witness)
        self._past_lengths[v].add(new[LENGTH])
        self._estimates[v] = new


class _LabelChange(calls.RunCall):
    routine = "label"

    def __init__(self, write: Write) -> None:
        self.writes = [write]

    def describe(self) -> str:
        return "a relaxation"


def _abstract_queue(block_size: int, bound: Label) -> Any:
    """A queue that is only its abstract map: a trace shows no blocks."""
    no_blocks: dict[str, Any] = {
        "block_of": {},
        "inserted": [],
        "upper_bounds": [],
        "prepended": OrderedDict(),
    }
    ledger = Ledger(block_size, bound)
    return SimpleNamespace(block_size=block_size, bound=bound, _ledger=ledger, **no_blocks)
