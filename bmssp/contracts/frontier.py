"""What FindPivots, BaseCase and BMSSP all require of their bound B and their frontier S."""

from collections.abc import Collection

from bmssp.contracts.audit import Call
from bmssp.contracts.claim import Witness, claim
from bmssp.contracts.labels import RelaxingCall
from bmssp.contracts.truth import Subtrees
from bmssp.graph.labels import PREDECESSOR, VERTEX, Label


class FrontierCall(RelaxingCall):
    """A call with a `bound` B and a `frontier` S."""

    __slots__ = ("bound", "frontier")
    bound: Label
    frontier: Collection[int]

    def arguments_text(self) -> str:
        """B and S as text."""
        show = self.audit.show
        return f"B = {show.label(self.bound)}, S = {show.vertices(self.frontier)}"


def about(call: Call, vertex: int, fault: str) -> Witness:
    """A witness that gives a vertex's true label, then what is wrong with the vertex."""
    show, true_label = call.audit.show, call.audit.truth.labels[vertex]
    return Witness(
        f"vertex {show.vertex(vertex)}, with d = {show.label(true_label)}, {fault}", vertex
    )


@claim("3.1/bound-is-above-frontier", "d̂[x] < B for every x in S")
def bound_is_above_frontier(call: FrontierCall) -> Witness | None:
    """It puts S inside the call's range, so a call that reaches B settles all of S.

    Lemma 3.1 asks for it. Lemma 3.2 does not say so, but needs it too, for W ⊆ Ũ.
    """
    labels, bound = call.run.labels, call.bound
    for x in call.frontier:
        if not labels[x] < bound:
            return about(call, x, f"has d̂ = {call.audit.show.label(labels[x])}, not below B")
    return None


@claim(
    "3.1/frontier-covers-incomplete",
    "the shortest path to every incomplete v with d(v) < B visits a complete vertex of S",
)
def frontier_covers_incomplete(call: FrontierCall) -> Witness | None:
    """Searching from S alone can then finish everything that is still open below B."""
    truth, frontier = call.audit.truth, call.frontier
    covered = Subtrees(truth, frontier)
    for label in truth.first_incomplete_below(call.bound):
        # Its ancestors are all complete, so any one of them in S is enough.
        if label[PREDECESSOR] not in covered:
            return about(call, label[VERTEX], "is incomplete and under no complete vertex of S")
    return None
