"""Lemma 3.1, which Lemmas 3.7, 3.9 and 3.11 spell out: what BMSSP and BaseCase return."""

from collections.abc import Collection

from bmssp.contracts.audit import Call
from bmssp.contracts.claim import Witness, claim
from bmssp.contracts.frontier import FrontierCall, about
from bmssp.contracts.views import RunView
from bmssp.graph.labels import Label


class BmsspCall(FrontierCall):
    """BMSSP(l, B, S) returns `boundary` B' and `settled` U."""

    __slots__ = ("boundary", "level", "settled", "workload")
    routine = "bmssp"

    def __init__(self, run: RunView, level: int, bound: Label, frontier: Collection[int]) -> None:
        self.run = run
        self.level = level
        self.bound = bound
        self.frontier = frontier
        self.workload = run.k << (level * run.t)  # k·2^(lt)

    def finish(self, result: tuple[Label, set[int]]) -> None:
        self.boundary, self.settled = result

    def describe(self) -> str:
        return f"BMSSP(l = {self.level}, {self.arguments_text()})"


class BaseCaseCall(BmsspCall):
    """BaseCase(B, S) is held to what BMSSP promises at level 0."""

    __slots__ = ()
    routine = "base_case"

    def __init__(self, run: RunView, bound: Label, frontier: Collection[int]) -> None:
        self.run = run
        self.level = 0
        self.bound = bound
        self.frontier = frontier
        self.workload = run.k

    def finish(self, result: tuple[Label, set[int]]) -> None:
        self.boundary, self.settled = result
        self.changes = self.run.labels.take_changes()

    def describe(self) -> str:
        return f"BaseCase({self.arguments_text()})"


class TopCall(Call):
    """The call from the source returns `boundary` B' and `settled` U."""

    __slots__ = ("bound", "boundary", "level", "run", "settled")
    routine = "solve"

    def __init__(self, run: RunView, level: int, bound: Label) -> None:
        self.run = run
        self.level = level
        self.bound = bound

    def finish(self, result: tuple[Label, set[int]]) -> None:
        self.boundary, self.settled = result

    def describe(self) -> str:
        return f"the top call (l = {self.level}, B = {self.audit.show.label(self.bound)})"


@claim("3.1/frontier-is-small", "|S| ≤ 2^(lt)")
def frontier_is_small(call: BmsspCall) -> Witness | None:
    """Frontiers shrink by 2^t a level, so level 0 starts from a single vertex."""
    if len(call.frontier) <= 1 << (call.level * call.run.t):
        return None
    return Witness(f"|S| = {len(call.frontier)} and t = {call.run.t}", *call.frontier)


@claim("3.1/base-case-starts-complete", "at level 0, S = {x} and x is complete")
def frontier_is_one_complete_vertex(call: BaseCaseCall) -> Witness | None:
    """A search in order of distance finds true labels only if it starts from one."""
    if len(call.frontier) != 1:
        return Witness(f"|S| = {len(call.frontier)}", *call.frontier)
    (x,) = call.frontier
    return None if call.audit.truth.is_complete(x) else _incomplete(call, x, "is in S")


@claim("3.1/boundary-is-within-bound", "B' ≤ B")
def boundary_is_within_bound(call: BmsspCall) -> Witness | None:
    """Beyond B the call knows nothing: paths from outside S may be shorter there."""
    if call.boundary <= call.bound:
        return None
    return Witness(f"B' = {call.audit.show.label(call.boundary)}")


@claim("3.7/settled-is-tree-below-boundary", "U = T_<B'(S)")
def settled_is_tree_below_boundary(call: BmsspCall) -> Witness | None:
    """The caller relaxes the edges out of U alone, so U must miss nothing below B'."""
    expected = call.audit.truth.tree_below(call.frontier, call.boundary)
    if expected == call.settled:
        return None
    v = min(expected ^ call.settled)
    where = "is in T_<B'(S) but not in U" if v in expected else "is in U but not in T_<B'(S)"
    return about(call, v, f"{where}, where B' = {call.audit.show.label(call.boundary)}")


@claim("3.7/settled-is-complete", "every vertex of U is complete")
def settled_is_complete(call: BmsspCall) -> Witness | None:
    """No later call returns to U, so its labels must be final."""
    labels, true_labels = call.run.labels, call.audit.truth.labels
    for v in call.settled:
        if labels[v] != true_labels[v]:
            return _incomplete(call, v, "is in U")
    return None


@claim("3.9/settled-is-small", "|U| ≤ 4k·2^(lt)")
def settled_is_small(call: BmsspCall) -> Witness | None:
    """It limits what one call inserts in its queue, so an Insert costs O(t)."""
    if len(call.settled) <= 4 * call.workload:
        return None
    return Witness(f"|U| = {len(call.settled)} > {4 * call.workload}")


@claim("3.9/base-case-is-small", "at level 0, |U| ≤ k")
def base_case_settles_at_most_k(call: BaseCaseCall) -> Witness | None:
    """The base case sorts what it settles, so it must settle few: that costs O(log k) each."""
    if len(call.settled) <= call.run.k:
        return None
    return Witness(f"|U| = {len(call.settled)} and k = {call.run.k}", *call.settled)


@claim("3.9/partial-is-large", "if B' < B, then |U| ≥ k·2^(lt)")
def partial_run_is_large(call: BmsspCall) -> Witness | None:
    """A call may stop early only when it has settled enough to pay for putting S back."""
    if not call.boundary < call.bound or len(call.settled) >= call.workload:
        return None
    boundary = call.audit.show.label(call.boundary)
    return Witness(
        f"B' = {boundary} < B, but |U| = {len(call.settled)} < {call.workload}", *call.settled
    )


@claim("3.11/settled-pays-for-frontier", "|U| ≥ min(|Ũ|, k|S|) and |U| ≥ |S|")
def settled_pays_for_frontier(call: BmsspCall) -> Witness | None:
    """The work of FindPivots can then be charged to the vertices of U."""
    size, frontier_size = len(call.settled), len(call.frontier)
    if size < frontier_size:
        return Witness(f"|U| = {size} < |S| = {frontier_size}", *call.frontier)
    if size >= call.run.k * frontier_size:
        return None
    if len(call.audit.truth.tree_below(call.frontier, call.bound, most=size)) <= size:
        return None
    return Witness(f"|U| = {size} is below both |Ũ| and k|S| = {call.run.k * frontier_size}")


@claim("3.1/top-call-succeeds", "the top call returns B' = B")
def top_call_succeeds(call: TopCall) -> Witness | None:
    """Nobody would take up the work that a partial top call left."""
    if call.boundary == call.bound:
        return None
    return Witness(f"B' = {call.audit.show.label(call.boundary)}")


@claim("1.1/distances-are-true", "at the end, d̂[v] = d(v) for every v with d(v) < B")
def distances_are_true(call: TopCall) -> Witness | None:
    """This is the theorem's answer."""
    labels = call.run.labels
    for v, true_label in enumerate(call.audit.truth.labels):
        if labels[v] != true_label and true_label < call.bound:
            return _incomplete(call, v, "is below B")
    return None


def _incomplete(call: Call, vertex: int, role: str) -> Witness:
    estimate = call.audit.show.label(call.audit.truth.estimates[vertex])
    return about(call, vertex, f"{role} but has d̂ = {estimate}")
