"""The loop of BMSSP: Lemma 3.7 (a) and (b), Lemma 3.6 as it is used, Remark 3.8 and Lemma 3.10.

They all speak of T_[B'_i, B)(P), the *pending* vertices: what the call has yet to settle. Before
the first iteration each claim is checked in full. After that it is known to have held an
iteration ago, so it is checked on all that has changed since, which is equivalent.
"""

from collections.abc import Collection
from heapq import heapify, heappop, heappush

from bmssp.contracts.claim import Witness, claim
from bmssp.contracts.frontier import about
from bmssp.contracts.labels import RelaxingCall
from bmssp.contracts.queue_model import QueueModel
from bmssp.contracts.truth import GroundTruth, Subtrees
from bmssp.contracts.views import QueueView, RunView
from bmssp.graph.labels import PREDECESSOR, VERTEX, Label


class Pending:
    """T_[B', B)(P) as B' rises, kept as the roots of its subtrees."""

    __slots__ = ("bound", "boundary", "heap", "roots", "truth", "under_pivots")

    def __init__(self, truth: GroundTruth, pivots: Collection[int], bound: Label) -> None:
        self.truth = truth
        self.bound = bound
        self.under_pivots = under_pivots = Subtrees(truth, pivots)
        self.heap = [
            label
            for label in map(truth.labels.__getitem__, set(pivots))
            if label < bound and label[PREDECESSOR] not in under_pivots
        ]
        heapify(self.heap)
        self.roots = {label[VERTEX] for label in self.heap}

    def advance(self, boundary: Label, touched: set[int]) -> set[int]:
        """Raise B' and return the vertices that it passes. New roots are added to `touched`."""
        heap, roots, children, bound = self.heap, self.roots, self.truth.children, self.bound
        self.boundary = boundary
        passed = set()
        while heap and heap[0] < boundary:
            u = heappop(heap)[VERTEX]
            roots.remove(u)
            passed.add(u)
            for child in children[u]:
                if not child < bound:
                    break
                heappush(heap, child)
                roots.add(child[VERTEX])
                touched.add(child[VERTEX])
        return passed

    def holds(self, vertex: int) -> bool:
        """Whether a vertex below B is pending."""
        return self.boundary <= self.truth.labels[vertex] and vertex in self.under_pivots

    def roots_below(self, bound: Label) -> list[Label]:
        """The roots below `bound`, at the cost of their number."""
        heap, size = self.heap, len(self.heap)
        found = []
        waiting = [0]
        for index in waiting:
            if index < size and heap[index] < bound:
                found.append(heap[index])
                if 2 * index + 1 < size:
                    waiting += (2 * index + 1, 2 * index + 2)
        return found


class LoopCall(RelaxingCall):
    """A call that leaves the loop ready for an iteration, with `boundary` as its B'_i."""

    __slots__ = ("bound", "boundary", "level", "model", "passed", "pending", "touched")
    level: int
    bound: Label
    boundary: Label
    model: QueueModel
    pending: Pending
    # The vertices that stopped being pending in this call.
    passed: set[int]
    # The vertices whose entry in D changed, and the new roots of the pending set.
    touched: set[int]


class OpenQueueCall(LoopCall):
    """Lines 5 to 7 put the `pivots` in a new queue."""

    __slots__ = ("pivots",)
    routine = "open_queue"

    def __init__(self, run: RunView, level: int, bound: Label, pivots: Collection[int]) -> None:
        self.run = run
        self.level = level
        self.bound = bound
        self.pivots = pivots

    def finish(self, result: tuple[QueueView, Label]) -> None:
        queue, self.boundary = result
        self.model = queue.model
        self.pending = self.model.loop = Pending(self.audit.truth, self.pivots, self.bound)
        self.touched, self.model.changed = self.model.changed | self.pending.roots, set()
        self.passed = self.pending.advance(self.boundary, self.touched)

    def describe(self) -> str:
        return f"the start of the loop, with P = {self.audit.show.vertices(self.pivots)}"


class IterationCall(LoopCall):
    """An iteration takes `pulled` S_i and `pull_bound` B_i, and gives `settled` U_i."""

    __slots__ = ("previous_boundary", "pull_bound", "pulled", "settled")
    routine = "iteration"

    def __init__(
        self,
        run: RunView,
        level: int,
        bound: Label,
        queue: QueueView,
        pull_bound: Label,
        pulled: Collection[int],
    ) -> None:
        self.run = run
        self.level = level
        self.bound = bound
        self.model = queue.model
        self.pending = self.model.loop
        self.previous_boundary = self.pending.boundary
        self.pull_bound = pull_bound
        self.pulled = pulled

    def finish(self, result: tuple[Label, set[int]]) -> None:
        self.boundary, self.settled = result
        self.changes = self.run.labels.take_changes()
        self.touched, self.model.changed = self.model.changed, set()
        self.passed = self.pending.advance(self.boundary, self.touched)

    def describe(self) -> str:
        show = self.audit.show
        return (
            f"the iteration with B_i = {show.label(self.pull_bound)}, "
            f"S_i = {show.vertices(self.pulled)}"
        )


@claim(
    "3.6/pull-keeps-frontier",
    "below B_i, whatever lay under D lies under a complete vertex of S_i",
)
def pull_keeps_frontier(call: IterationCall) -> Witness | None:
    """The recursive call can then ignore the rest of D.

    By 3.7(b) what lies under D is the pending set, so it is enough to look at its roots.
    """
    pulled = call.pulled if len(call.pulled) == 1 else set(call.pulled)
    labels = call.run.labels
    for label in call.pending.roots_below(call.pull_bound):
        v = label[VERTEX]
        if v not in pulled or labels[v] != label:
            return about(call, v, "is pending below B_i, but under no complete vertex of S_i")
    return None


@claim("3.7/iteration-advances", "B'_i > B'_(i-1), and U_i is not empty")
def iteration_advances(call: IterationCall) -> Witness | None:
    """Each iteration settles a new vertex, so the loop ends."""
    if not call.previous_boundary < call.boundary:
        show = call.audit.show
        return Witness(
            f"B'_i = {show.label(call.boundary)} after {show.label(call.previous_boundary)}"
        )
    return None if call.settled else Witness("U_i is empty")


@claim("3.8/settled-is-next-slice", "U_i = T_[B'_(i-1), B'_i)(P), so the U_i are disjoint")
def settled_is_next_slice(call: IterationCall) -> Witness | None:
    """Each vertex is then settled, and each edge relaxed, once a level."""
    if call.settled == call.passed:
        return None
    v = min(call.settled ^ call.passed)
    if v in call.passed:
        return about(call, v, "is in T_[B'_(i-1), B'_i)(P) but not in U_i")
    previous = call.audit.show.label(call.previous_boundary)
    return about(call, v, f"is in U_i but not in T_[B'_(i-1), B'_i)(P); B'_(i-1) = {previous}")


@claim("3.7a/incomplete-is-pending", "every incomplete v with d(v) < B is in T_[B'_i, B)(P)")
def incomplete_is_pending(call: LoopCall) -> Witness | None:
    """The loop has missed nothing: all that is still open lies ahead of it.

    No vertex turns incomplete and T(P) is fixed, so after the start only B'_i can break this.
    """
    at_start = call.routine == "open_queue"
    limit = call.bound if at_start or call.bound < call.boundary else call.boundary
    for label in call.audit.truth.first_incomplete_below(limit):
        if label < call.boundary:
            return about(call, label[VERTEX], f"is incomplete and {_below_boundary(call)}")
        if label[VERTEX] not in call.pending.under_pivots:
            return about(call, label[VERTEX], "is incomplete and under no pivot")
    return None


@claim("3.10/queue-is-past-boundary", "d(x) ≥ B'_i for every key x of D")
def queue_is_past_boundary(call: LoopCall) -> Witness | None:
    """Later calls start at or after B'_i, so no edge is charged to two of them.

    An untouched key was pending, so it is below B'_i only if B'_i has just passed it.
    """
    pairs, true_labels = call.model.pairs, call.audit.truth.labels
    for candidates in call.passed, call.touched:
        for x in candidates:
            if x in pairs and true_labels[x] < call.boundary:
                return about(call, x, f"is still in D, {_below_boundary(call)}")
    return None


@claim(
    "3.7b/queue-spans-pending",
    "T_[B'_i, B)(P) = T_<B(D) = T_<B(D*), where D* is the keys stored with their true label",
)
def queue_spans_pending(call: LoopCall) -> Witness | None:
    """D is then a frontier for what is left, and an empty D means that the call is done.

    The three sets are equal just if every key of D is pending and every pending root is in D*.
    """
    pairs, pending, true_labels = call.model.pairs, call.pending, call.audit.truth.labels
    for x in call.passed:
        if x in pairs:
            return about(call, x, f"is in D but no longer pending: it is {_below_boundary(call)}")
    for x in call.touched:
        if x in pending.roots:
            if x not in pairs:
                return about(call, x, "is pending, but under no key of D")
            if pairs[x] != true_labels[x]:
                stored = call.audit.show.label(pairs[x])
                return about(call, x, f"is pending under no key of D*: D holds it at {stored}")
        elif x in pairs and true_labels[x] < call.bound and not pending.holds(x):
            return about(call, x, "is in D but not in T_[B'_i, B)(P)")
    return None


def _below_boundary(call: LoopCall) -> str:
    return f"below B'_i = {call.audit.show.label(call.boundary)}"
