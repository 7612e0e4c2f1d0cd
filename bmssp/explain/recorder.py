"""Turns the events and the claims of a real checked run into steps, each with a sentence."""

import re
from dataclasses import replace
from typing import Any

from bmssp.algorithm import BlockQueue
from bmssp.contracts.audit import Audit, Call
from bmssp.contracts.claim import Claim, Witness
from bmssp.contracts.queue_calls import QueueCall
from bmssp.contracts.words import Words, counted, listing
from bmssp.explain.steps import CallNode, Frame, QueueState, Reading, Step
from bmssp.graph.labels import INFINITY, PREDECESSOR, Label
from bmssp.wiring import events


class _OpenCall:
    def __init__(self, index: int, level: int, frame: Frame) -> None:
        self.index, self.level, self.frame = index, level, frame
        self.queue: BlockQueue[int, Label] | None = None
        self.rounds = 0
        self.found = 0
        self.looping = False
        self.splitting = False


class Recorder:
    """A listener for the events, with `inspect` as the audit's inspector."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.calls: list[CallNode] = []
        self._open: list[_OpenCall] = []
        self._relaxed: list[events.Relaxed] = []
        self._extracted: int | None = None
        self._done: frozenset[int] = frozenset()
        # Claims that are evaluated before the step they belong to is known.
        self._early: list[Reading] = []
        self._before_run: list[tuple[Claim[Call], Call]] = []
        self.has_begun = False

    def begin(self, audit: Audit, original_size: int) -> None:
        """The run is set up, and about to make its top call."""
        self.audit, self.has_begun = audit, True
        self.run = run = audit.world
        self.words = Words(audit.show, run.edges, audit.truth.labels)
        for claim, call in self._before_run:
            self._early.append(Reading(claim.id, True, claim.reading(call, self.words)))
        added = len(run.edges) - original_size
        transformed = (
            f" The transform has added {counted(added, 'vertex', 'vertices')}, marked #: each "
            "vertex with more than two edges in or out is now a cycle of zero-weight edges."
        )
        source = self.words.name(run.source)
        self._step(
            "start",
            f"The source {source} has the estimate d̂ = 0, and every other vertex has ∞."
            + transformed * bool(added),
            focus=(run.source,),
        )

    def inspect(self, claim: Claim[Call], call: Call, witness: Witness | None) -> None:
        """Attach an evaluation to its step."""
        if witness is not None:
            self.stop(f"The claim {claim.id} fails: {witness.text}.", witness.vertices)
            self.steps[-1].readings.append(Reading(claim.id, False, witness.text))
        elif not self.has_begun:
            self._before_run.append((claim, call))
        else:
            if call.routine == "solve" and self.steps[-1].kind != "end":
                self._step("end", "The top call has returned. Every estimate is now a distance.")
            reading = Reading(claim.id, True, claim.reading(call, self.words))
            # The step of an operation on the queue is told once that has been done.
            is_early = isinstance(call, QueueCall) and not (call.judged and call.judged.after)
            (self._early if is_early else self.steps[-1].readings).append(reading)

    def stop(self, sentence: str, witness: tuple[int, ...] = ()) -> None:
        """Add the last step of a run that went wrong."""
        self._step("violation", sentence)
        self.steps[-1].witness = witness

    def __call__(self, event: events.Event) -> None:
        if self._open and self.calls[self._open[-1].index].last is not None:
            self._resume()
        if isinstance(event, events.Extracted | events.CallReturned):
            self._tell_extraction()
        getattr(self, "_on" + re.sub("(?=[A-Z])", "_", type(event).__name__).lower())(event)

    def _step(self, kind: str, sentence: str, focus: tuple[int, ...] = (), **changes: Any) -> None:
        call = self._open[-1] if self._open and kind != "end" else None
        if call is not None:
            queue = None if call.queue is None else _snapshot(call.queue)
            call.frame = replace(call.frame, queue=queue, done=self._done, **changes)
        relaxed = tuple((event.vertex, event.new) for event in self._relaxed)
        index, frame = (call.index, call.frame) if call else (None, None)
        self.steps.append(Step(kind, sentence, index, frame, relaxed, focus, readings=self._early))
        self._relaxed, self._early = [], []

    def _on_call_entered(self, event: events.CallEntered) -> None:
        w, level = self.words, event.level
        frontier, bound = w.set(event.frontier), w.label(event.bound)
        parent = self._open[-1].index if self._open else None
        title = f"{f'BMSSP(l = {level}, ' if level else 'BaseCase('}B = {bound}, S = {frontier})"
        self.calls.append(CallNode(level, parent, len(self._open), len(self.steps), title))
        frame = Frame(event.bound, frozenset(event.frontier))
        self._open.append(_OpenCall(len(self.calls) - 1, level, frame))
        if level:
            kind, limit = "call", self.run.k << level * self.run.t
            task = f"A call at level {level} is to settle what lies under S = {frontier}"
        else:
            kind, limit = "base-call", self.run.k
            task = f"The base case runs Dijkstra's algorithm from S = {frontier}"
        vertices = counted(limit, "vertex", "vertices")
        self._step(kind, f"{task}, below B = {bound}. It may stop once it has settled {vertices}.")

    def _on_call_returned(self, event: events.CallReturned) -> None:
        w, call = self.words, self._open[-1]
        node, partial = self.calls[call.index], event.boundary < call.frame.bound
        self._done |= event.settled
        node.result = f"B' = {w.label(event.boundary)}, U = {w.set(event.settled)}"
        node.outcome = "partial" if partial else "successful"
        if call.level == 0:
            kind = "base-partial" if partial else "base-success"
            why = (
                "It has found k + 1 vertices, and the last sets B'"
                if partial
                else "Its heap is empty"
            )
        else:
            kind = "return"
            why = "It has done its workload" if call.queue else "D is empty"
            if from_reached := event.settled - call.frame.settled:
                why += f", and W adds {w.set(from_reached)}"
        self._step(
            kind,
            f"{why}: a {node.outcome} execution. It returns {node.result}.",
            settled=frozenset(event.settled),
            boundary=event.boundary,
        )
        node.last = len(self.steps) - 1

    def _resume(self) -> None:
        """Back in the caller. It waits until now, so that the callee's claims come first."""
        done = self._open.pop().frame
        call, w = self._open[-1], self.words
        settled = call.frame.settled | done.settled
        self._step(
            "resume",
            f"Back at level {call.level}, U gains {w.set(done.settled)}. The call below did not "
            "queue their edges for this level, so they are relaxed again.",
            focus=tuple(done.settled),
            settled=settled,
            boundary=done.boundary,
        )

    def _on_relaxed(self, event: events.Relaxed) -> None:
        call, w = self._open[-1], self.words
        self._relaxed.append(event)
        if not call.looping:
            return
        frame, value, v = call.frame, event.new, event.vertex
        assert frame.boundary is not None
        assert frame.pull_bound is not None
        did = self._relaxation(event)
        if value >= frame.bound:
            self._step(
                "relax", f"{did}. That is not below B, so a higher level will queue it.", (v,)
            )
        elif value >= frame.pull_bound:
            self._step("relax", f"{did}. That is in [B_i, B), so it is for Insert.", (v,))
        elif value >= frame.boundary:
            why = (
                f"That is below B_i = {w.label(frame.pull_bound)}, so below all of D: it waits in K"
            )
            self._step("defer", f"{did}. {why}.", (v,), deferred=(*frame.deferred, (v, value)))
        elif event.old == value:
            self._relaxed.pop()  # An edge within U: nothing to tell.

    def _relaxation(self, event: events.Relaxed) -> str:
        w = self.words
        edge = f"{w.name(event.new[PREDECESSOR])} → {w.name(event.vertex)}"
        if event.old == event.new:
            return f"{edge} confirms {w.length(event.new)}"
        if event.old == INFINITY:
            return f"{edge} gives {w.length(event.new)}"
        spell = w.label if event.old[0] == event.new[0] else w.length
        return f"{edge} improves {spell(event.old)} to {spell(event.new)}"

    def _relaxations(self) -> str:
        return listing(map(self._relaxation, self._relaxed)) or "no edge relaxes"

    def _on_extracted(self, event: events.Extracted) -> None:
        self._extracted = event.vertex

    def _tell_extraction(self) -> None:
        if (u := self._extracted) is not None:
            call, w = self._open[-1], self.words
            call.found += 1
            nearest = f"The nearest on the heap is {w.name(u)}, at {w.length(self.run.d_hat[u])}"
            count = f"number {call.found} of at most k + 1 = {self.run.k + 1}"
            self._step("extract", f"{nearest} ({count}): {self._relaxations()}.", (u,))
            self._extracted = None

    def _on_pivots_started(self, event: events.PivotsStarted) -> None:
        rounds = counted(self.run.k, "round")
        self._step(
            "pivots-start",
            f"FindPivots starts with W = S. It relaxes for up to k = {rounds}, to see which "
            "vertices of S have much under them.",
            reached=frozenset(event.frontier),
        )

    def _on_layer_relaxed(self, event: events.LayerRelaxed) -> None:
        call = self._open[-1]
        call.rounds += 1
        reached = call.frame.reached | event.layer
        sentence = f"Round {call.rounds}: {self._relaxations()}. Now W = {self.words.set(reached)}."
        self._step("round", sentence, tuple(event.layer), reached=reached)

    def _on_forest_built(self, event: events.ForestBuilt) -> None:
        name = self.words.name
        forest = tuple(sorted((u, v) for u, children in event.forest.items() for v in children))
        edges = listing(f"{name(u)} → {name(v)}" for u, v in forest) or "none"
        sentence = f"W stayed within k|S|. The edges that give its labels form a forest: {edges}."
        self._step("forest", sentence, forest=forest)

    def _on_pivots_found(self, event: events.PivotsFound) -> None:
        w, k, frontier = self.words, self.run.k, self._open[-1].frame.frontier
        pivots = frozenset(event.pivots)
        if self.steps[-1].kind == "forest":
            kind = "pivots"
            sentence = (
                f"The roots of trees with at least k = {k} vertices are the pivots: P = "
                f"{w.set(pivots)}."
            )
            if dropped := frontier - pivots:
                sentence += f" The recursion can do without {w.set(dropped)}."
        else:
            kind = "early-exit"
            sentence = (
                f"|W| = {len(event.reached)} is over k|S| = {k * len(frontier)}, so S is already "
                f"small beside its work. All of it stays: P = {w.set(pivots)}."
            )
        self._step(kind, sentence, tuple(pivots), pivots=pivots, reached=frozenset(event.reached))

    def _on_queue_created(self, event: events.QueueCreated) -> None:
        self._open[-1].queue = event.queue
        size = counted(event.queue.block_size, "key")
        self._step(
            "queue", f"The call makes its own queue D, which gives out M = {size} at a time."
        )

    def _on_loop_started(self, event: events.LoopStarted) -> None:
        self._open[-1].looping = True
        sentence = (
            f"The loop starts from B'_0 = {self.words.label(event.boundary)}, the nearest pivot."
        )
        if not self._open[-1].queue:
            sentence = "There are no pivots, so the loop has nothing to do."
        self._step("loop", sentence, boundary=event.boundary)

    def _on_overfull(self, event: events.Overfull) -> None:
        insert: Any = self.audit.current
        self._tell_insert(insert.key, insert.value, "That block now has more than M pairs.")
        self._open[-1].splitting = True

    def _on_inserted(self, event: events.Inserted) -> None:
        call = self._open[-1]
        if call.splitting:
            call.splitting = False
            sentence = "Split moves the smaller half to a new block, whose bound is the median."
            self._step("split", sentence, (event.key,))
        else:
            self._tell_insert(event.key, event.value, "A block is not sorted inside.")

    def _tell_insert(self, key: int, value: Any, remark: str) -> None:
        insert: Any = self.audit.current
        pair = self.words.pairs([(key, value)])
        if not insert.effect.kept:
            sentence = f"Insert is offered {pair}, but D already has it at no more than that."
        else:
            moved = " in place of its old pair," * bool(insert.effect.former)
            sentence = (
                f"Insert puts {pair}{moved} in the first block of D_1 whose bound "
                f"allows it. {remark}"
            )
        self._step("insert" if self._open[-1].looping else "seed", sentence, (key,))

    def _on_pulled(self, event: events.Pulled) -> None:
        w = self.words
        left = "the least value left" if self._open[-1].queue else "which is B, as nothing is left"
        sentence = (
            f"Pull takes the nearest keys, S_i = {w.set(event.keys)}, with the bound B_i = "
            f"{w.label(event.bound)}, {left}."
        )
        self._step("pull", sentence, tuple(event.keys), pull_bound=event.bound)

    def _on_deleted(self, event: events.Deleted) -> None:
        self._step(
            "delete",
            f"{self.words.name(event.key)} is settled, but D still had an older entry for it. "
            "Repair 1 deletes that entry; the paper would pull it and settle the vertex twice.",
            (event.key,),
        )

    def _on_batch_prepended(self, event: events.BatchPrepended) -> None:
        call, w = self._open[-1], self.words
        sentence = (
            f"BatchPrepend puts {w.pairs(dict(event.pairs).items())} at the front of D_0, "
            "with no search."
        )
        if back := {key for key, _ in event.pairs} - {key for key, _ in call.frame.deferred}:
            sentence += f" That includes {w.set(back)}, pulled but not settled."
        if call.queue and len(dict(event.pairs)) > call.queue.block_size:
            sentence += " The batch has more than M pairs, so it is halved at medians."
        self._step("batch", sentence, tuple(key for key, _ in event.pairs), deferred=())

    def _on_iteration_ended(self, event: events.IterationEnded) -> None:
        call = self._open[-1]
        workload = self.run.k << call.level * self.run.t
        self._step(
            "iteration",
            "The iteration ends, with all below B'_i = "
            f"{self.words.label(event.boundary)} settled: "
            f"|U| = {len(call.frame.settled)} of a workload of {workload}, and D has "
            f"{counted(len(call.queue or ()), 'key')}.",
            pull_bound=None,
            deferred=(),
        )


def _snapshot(queue: BlockQueue[int, Label]) -> QueueState:
    return QueueState(
        queue.block_size,
        tuple(tuple(block.items()) for block in reversed(queue.prepended)),
        tuple(zip(queue.upper_bounds, (tuple(b.items()) for b in queue.inserted), strict=False)),
    )
