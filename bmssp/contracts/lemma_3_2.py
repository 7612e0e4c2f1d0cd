"""Lemma 3.2: what FindPivots returns. Ũ is T_<B(S), all that the call could settle."""

from collections.abc import Collection

from bmssp.contracts.audit import Call
from bmssp.contracts.claim import Witness, claim
from bmssp.contracts.frontier import FrontierCall, about
from bmssp.contracts.truth import Subtrees
from bmssp.contracts.views import RunView
from bmssp.graph.labels import VERTEX, Label, extended


class PivotsCall(FrontierCall):
    """FindPivots(B, S) returns `pivots` P and `reached` W."""

    __slots__ = ("pivots", "reached")
    routine = "find_pivots"

    def __init__(self, run: RunView, bound: Label, frontier: Collection[int]) -> None:
        self.run = run
        self.bound = bound
        self.frontier = frontier

    def finish(self, result: tuple[Collection[int], set[int]]) -> None:
        self.pivots, self.reached = result
        self.changes = self.run.labels.take_changes()

    def describe(self) -> str:
        return f"FindPivots({self.arguments_text()})"

    def reached_limit(self) -> int:
        """(Δ + 1)·k·|S|: the last round starts within k|S| and adds at most Δ for each."""
        return (self.audit.truth.max_out_degree + 1) * self.run.k * len(self.frontier)


class ForestCall(Call):
    """Line 15 builds the `forest` F, as each vertex's children, on `reached` W."""

    __slots__ = ("forest", "reached", "run")
    routine = "tight_forest"

    def __init__(self, run: RunView, reached: set[int]) -> None:
        self.run = run
        self.reached = reached

    def finish(self, result: dict[int, set[int]]) -> None:
        self.forest = result

    def describe(self) -> str:
        return f"the forest on W = {self.audit.show.vertices(self.reached)}"


@claim("3.2/reached-is-in-scope", "W ⊆ Ũ")
def reached_is_in_scope(call: PivotsCall) -> Witness | None:
    """BMSSP adds part of W to U, so W must hold nothing that belongs to another call."""
    truth = call.audit.truth
    under_frontier = Subtrees(truth, call.frontier)
    for v in call.reached:
        if not (truth.labels[v] < call.bound and v in under_frontier):
            return about(call, v, "is in W but not in T_<B(S)")
    return None


@claim("3.2/reached-is-small", "|W| ≤ (Δ + 1)·k·|S|, where Δ is the greatest out-degree")
def reached_is_small(call: PivotsCall) -> Witness | None:
    """It bounds the time of FindPivots by O(k²|S|), as Δ ≤ 2 after the transform."""
    if len(call.reached) <= call.reached_limit():
        return None
    return Witness(f"|W| = {len(call.reached)} > {call.reached_limit()}", *call.reached)


@claim("3.2/pivots-are-in-frontier", "P ⊆ S")
def pivots_are_in_frontier(call: PivotsCall) -> Witness | None:
    """What the recursion settles under P then lies under S."""
    for x in set(call.pivots).difference(call.frontier):
        return about(call, x, "is in P but not in S")
    return None


@claim("3.2/pivots-are-few", "|P| ≤ |W|/k")
def pivots_are_few(call: PivotsCall) -> Witness | None:
    """Only one vertex in k pays for an Insert at this level. That is the gain over sorting."""
    if len(call.pivots) * call.run.k <= len(call.reached):
        return None
    return Witness(
        f"|P| = {len(call.pivots)}, |W| = {len(call.reached)} and k = {call.run.k}", *call.pivots
    )


@claim(
    "3.2/complete-or-under-pivot",
    "every x in Ũ is complete and in W, or its shortest path visits a complete pivot",
)
def complete_or_under_pivot(call: PivotsCall) -> Witness | None:
    """The recursion may then forget every vertex of S that is not a pivot."""
    truth = call.audit.truth
    complete_pivots = {y for y in call.pivots if truth.is_complete(y)}
    waiting = [x for x in call.frontier if x not in complete_pivots]
    if not waiting:
        return None
    under_pivot = Subtrees(truth, complete_pivots)
    seen = set()
    for x in waiting:  # The walk stays inside W, or it has found a witness.
        if x in seen or x in under_pivot or not truth.labels[x] < call.bound:
            continue
        if x not in call.reached:
            return about(call, x, "is in Ũ, but neither in W nor under a complete pivot")
        if not truth.is_complete(x):
            return about(call, x, "is in Ũ, but neither complete nor under a complete pivot")
        seen.add(x)
        waiting.extend([child[VERTEX] for child in truth.children[x]])
    return None


@claim("3.2/tight-edges-form-forest", "F is the set of tight edges within W, and is a forest")
def tight_edges_form_forest(call: ForestCall) -> Witness | None:
    """Trees that share no vertex give each pivot k vertices of W to itself.

    A tight edge raises the hop count and is named by its head's label, so the tight edges have
    no cycle and no shared head. It is enough that F holds them and no others.
    """
    labels, reached, forest = call.run.labels, call.reached, call.forest
    tight = {
        (u, v)
        for u in reached
        for v, weight in call.run.edges[u]
        if v in reached and labels[v] == extended(labels[u], v, weight)
    }
    built = {(u, v) for u in forest for v in forest[u]}
    for u, v in tight ^ built:
        fault = "is tight but not in F" if (u, v) in tight else "is in F but not tight within W"
        show = call.audit.show
        return Witness(f"the edge {show.vertex(u)} → {show.vertex(v)} {fault}", u, v)
    return None
