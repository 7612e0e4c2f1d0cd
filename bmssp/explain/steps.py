"""What a recorded run consists of."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bmssp.graph.labels import Label

Pairs = tuple[tuple[int, Label], ...]


class QueueState(NamedTuple):
    """The blocks of D_0, and those of D_1 with their bounds, front first."""

    block_size: int
    prepended: tuple[Pairs, ...]
    inserted: tuple[tuple[Label, Pairs], ...]


@dataclass(frozen=True)
class Frame:
    """The variables of the innermost call at one step."""

    bound: Label
    frontier: frozenset[int]
    reached: frozenset[int] = frozenset()
    pivots: frozenset[int] = frozenset()
    forest: tuple[tuple[int, int], ...] = ()
    settled: frozenset[int] = frozenset()
    # What any call so far has settled.
    done: frozenset[int] = frozenset()
    pull_bound: Label | None = None
    boundary: Label | None = None
    queue: QueueState | None = None
    deferred: Pairs = ()


@dataclass
class CallNode:
    """A call of BMSSP. `first` and `last` are its steps."""

    level: int
    parent: int | None
    depth: int
    first: int
    title: str
    last: int | None = None
    outcome: str = "unfinished"
    result: str = ""


class Reading(NamedTuple):
    """A claim that was evaluated: with its values, or with its witness if it failed."""

    claim_id: str
    holds: bool
    text: str


@dataclass
class Step:
    """One thing that happened, and the state after it."""

    kind: str
    sentence: str
    call: int | None
    frame: Frame | None
    # The labels that its relaxations gave, as (vertex, label).
    relaxed: Pairs = ()
    focus: tuple[int, ...] = ()
    witness: tuple[int, ...] = ()
    readings: list[Reading] = field(default_factory=list)
