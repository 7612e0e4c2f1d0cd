"""What a recorded run consists of."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bmssp.graph.labels import Label

Pairs = tuple[tuple[int, Label], ...]
# The parts of the algorithm, any of which may be edited or be somebody else's.
BMSSP, FIND_PIVOTS, BASE_CASE, QUEUE = PARTS = ("BMSSP", "FindPivots", "BaseCase", "queue")


class QueueState(NamedTuple):
    """The blocks of D_0, and those of D_1 with their bounds, front first.

    Of somebody else's queue we know only the `loose` pairs that it was given and has to hold.
    """

    block_size: int
    prepended: tuple[Pairs, ...] = ()
    inserted: tuple[tuple[Label, Pairs], ...] = ()
    loose: Pairs | None = None

    @property
    def blocks(self) -> list[Pairs]:
        """Those that are not empty."""
        inserted = (pairs for _, pairs in self.inserted)
        return [block for block in (*self.prepended, *inserted, self.loose) if block]

    @property
    def pairs(self) -> dict[int, Label]:
        """The queue as a map."""
        return dict(pair for block in self.blocks for pair in block)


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
    # Whether the claim could have been false here. That is not asked of a minor one.
    tried: bool = True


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
    # The key of `outline.IDEAS` that it shows, if any.
    idea: str = ""
    # Where a trace has it, as in "line 12".
    place: str = ""
    # So far, in a run that counts them.
    comparisons: int = 0
