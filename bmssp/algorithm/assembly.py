"""Puts the routines together: with their contracts or without, and with any wrappers around them.

There is one implementation. Every kind of run executes the bodies listed here.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType
from typing import Any, TypeAlias

from bmssp.algorithm import base_case, find_pivots, recursion
from bmssp.algorithm.block_queue import BlockQueue
from bmssp.algorithm.run import Run
from bmssp.algorithm.transform import Transform
from bmssp.contracts.enforcement import Contract
from bmssp.contracts.labels import JournaledLabels

Routine: TypeAlias = Callable[..., Any]
# Takes a routine's name and the routine, and returns what is to be called in its place.
Wrapper: TypeAlias = Callable[[str, Routine], Routine]


def _methods(owner: type) -> dict[str, Routine]:
    members = vars(owner).items()
    return {name: f for name, f in members if inspect.isfunction(f) and not name.startswith("__")}


_MEMBERS: Mapping[type, Mapping[str, Routine]] = {
    Run: {
        "solve": recursion.solve,
        "bmssp": recursion.bmssp,
        "open_queue": recursion.open_queue,
        "iterate": recursion.iterate,
        "base_case": base_case.base_case,
        "scan": base_case.scan,
        "find_pivots": find_pivots.find_pivots,
        "relax_layer": find_pivots.relax_layer,
        "tight_forest": find_pivots.tight_forest,
    },
    BlockQueue: _methods(BlockQueue),
    Transform: _methods(Transform),
}
_ROUTINES = {name: f for members in _MEMBERS.values() for name, f in members.items()}

BODIES: Mapping[str, Routine] = MappingProxyType(
    {name: getattr(routine, "body", routine) for name, routine in _ROUTINES.items()}
)
CONTRACTS: Mapping[str, Contract[Any]] = MappingProxyType(
    {name: f.contract for name, f in _ROUTINES.items() if hasattr(f, "contract")}
)


@dataclass(frozen=True)
class Assembly:
    """The classes for one kind of run."""

    run_class: type[Run]
    transform_class: type[Transform]
    checked: bool


def with_contract(name: str, routine: Routine) -> Routine:
    """The wrapper that enforces a routine's contract, if it has one."""
    if name not in CONTRACTS:
        return routine
    return _ROUTINES[name] if routine is BODIES[name] else CONTRACTS[name](routine)


def assemble(*wrappers: Wrapper, checked: bool) -> Assembly:
    """Wrap every body, innermost wrapper first. `checked` says that one enforces contracts.

    The assignment `labels[v] = label` is offered to the wrappers too, as the routine "assign".
    """

    def wrapped(name: str, routine: Routine) -> Routine:
        for wrap in wrappers:
            routine = wrap(name, routine)
        return routine

    classes: dict[type, Any] = {
        base: type(base.__name__, (base,), {name: wrapped(name, BODIES[name]) for name in members})
        for base, members in _MEMBERS.items()
    }
    labels: Any = JournaledLabels if checked else list
    if (assign := wrapped("assign", labels.__setitem__)) is not labels.__setitem__:
        labels = type("Labels", (labels,), {"__setitem__": assign})
    classes[Run].labels_class = labels
    classes[Run].queue_class = classes[BlockQueue]
    return Assembly(classes[Run], classes[Transform], checked)


@cache
def standard(checks: bool) -> Assembly:
    """The algorithm as written: with every contract, or with no wrapper at all."""
    return assemble(with_contract, checked=True) if checks else assemble(checked=False)
