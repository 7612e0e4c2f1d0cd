"""Selection is right whatever the pivot is, and ends if the pivot is one of the values."""

from collections.abc import Sequence

from bmssp.contracts.selection import SelectCall
from bmssp.contracts.views import Value
from specs.proof import theory
from specs.proof.generator.records import Setting
from specs.proof.models.bags import Bag
from specs.proof.models.labels import Label
from specs.proof.models.numbers import Int
from specs.proof.plan import Plan


class OnValues(Setting):
    """Any values that are totally ordered."""

    axioms = theory.ORDER


ON_VALUES = OnValues()
SELECT = Plan(
    "select",
    ON_VALUES,
    variables={"values": Bag, "rank": Int, "cutoff": Int},
    returns={"selected": Label},
)


@SELECT.measure
def length_then_select(values: Sequence[Value]) -> tuple[int, int]:
    """The median of medians may get all of the values, but gives back fewer."""
    return len(values), 1
