"""Section 2 on labels: claims on every change of an estimate d̂[v].

Changes go into a journal. Each routine that relaxes edges answers, as it returns, for all that
the journal has gathered.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

from bmssp.contracts.audit import Call
from bmssp.contracts.claim import Witness, claim
from bmssp.contracts.views import RunView
from bmssp.graph.labels import HOPS, INFINITY, LENGTH, PREDECESSOR, VERTEX, Label

# The vertex, its old label, its new label, and the label of the new predecessor at that moment.
Change: TypeAlias = tuple[int, Label, Label, Label]

_assign = list.__setitem__


class JournaledLabels(list[Label]):
    """d̂ in a checked run."""

    __slots__ = ("_changes",)

    def __init__(self, labels: Iterable[Label]) -> None:
        super().__init__(labels)
        self._changes: list[Change] = []

    def __setitem__(self, vertex: Any, label: Any) -> None:
        old = self[vertex]
        if label != old:
            tail = label[PREDECESSOR]
            before = self[tail] if 0 <= tail < len(self) else INFINITY
            self._changes.append((vertex, old, label, before))
            _assign(self, vertex, label)

    def take_changes(self) -> list[Change]:
        """Hand over the journal and start a new one."""
        changes, self._changes = self._changes, []
        return changes


class RelaxingCall(Call):
    """A call that may make `changes` to the labels of its `run`."""

    __slots__ = ("changes", "run")
    run: RunView
    changes: list[Change]


@claim("2/labels-never-rise", "an estimate d̂[v] never grows")
def labels_never_rise(call: RelaxingCall) -> Witness | None:
    """A complete vertex must stay complete, or no call could rely on an earlier one."""
    for v, old, new, _ in call.changes:
        if old < new:
            return _about(call, v, new, f"up from {call.audit.show.label(old)}")
    return None


@claim("2/labels-are-paths", "a new d̂[v] is d̂[u] + w for an edge (u, v) of weight w")
def labels_are_paths(call: RelaxingCall) -> Witness | None:
    """By induction every estimate is the length of a real path, so a complete one is attained."""
    for v, _, new, before in call.changes:
        length, hops, vertex, u = new
        fits = vertex == v and before[VERTEX] == u >= 0 and hops == before[HOPS] + 1
        if not (fits and call.audit.truth.has_edge(u, v, before[LENGTH], length)):
            show = call.audit.show
            fault = f"but no edge gives that from d̂[{show.vertex(u)}] = {show.label(before)}"
            return _about(call, v, new, fault)
    return None


@claim("2/labels-are-sound", "d̂[v] ≥ d(v)")
def labels_are_sound(call: RelaxingCall) -> Witness | None:
    """Estimates only fall, so one below the truth would never be put right."""
    true_labels = call.audit.truth.labels
    for v, _, new, _ in call.changes:
        if new < true_labels[v]:
            return _about(call, v, new, f"below d = {call.audit.show.label(true_labels[v])}")
    return None


LABEL_CLAIMS = (labels_never_rise, labels_are_sound, labels_are_paths)


def _about(call: Call, vertex: int, label: Label, fault: str) -> Witness:
    show = call.audit.show
    return Witness(f"d̂[{show.vertex(vertex)}] became {show.label(label)}, {fault}", vertex)
