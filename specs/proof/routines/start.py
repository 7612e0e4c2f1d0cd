"""The set-up. Its postconditions are what `theory.RUN` and `models/run.py` take a run to be."""

from specs.proof.generator.values import Bool
from specs.proof.models.numbered import GRAPH
from specs.proof.models.numbers import Int
from specs.proof.models.set_up import LABELS, ON_A_NUMBERED_GRAPH, OWNERS, NewRun, OptionalInt
from specs.proof.plan import Plan

START = Plan(
    "start",
    ON_A_NUMBERED_GRAPH,
    variables={
        "edges": GRAPH,
        "source": Int,
        "k": OptionalInt,
        "t": OptionalInt,
        "transform": Bool,
        "labels": LABELS,
    },
    returns={"run": NewRun, "owners": OWNERS},
)
PAPER_K = Plan("paper_k", ON_A_NUMBERED_GRAPH, inline=True)
PAPER_T = Plan("paper_t", ON_A_NUMBERED_GRAPH, inline=True)
FLOOR_CUBE_ROOT = Plan("_floor_cube_root", ON_A_NUMBERED_GRAPH, inline=True)
counting = FLOOR_CUBE_ROOT.loop("while")


@counting.invariant
def root_is_not_too_great(root: int, number: int) -> bool:
    return root == 1 or (root > 1 and root**3 <= number)


@counting.measure
def room_below_the_number(root: int, number: int) -> int:
    return number - root
