"""The proof, tried on a program that has been changed."""

import ast
from collections.abc import Iterable, Mapping

from bmssp.verify.variant import Edit
from specs.proof.generator.source import Function, edited
from specs.proof.generator.state import Refusal
from specs.proof.prover import output_of, prove
from specs.proof.routines import PLANS
from specs.proof.solver import STEPS, refutes, smt_lib

REFUSED, NOT_PROVED, PROVED = "refused", "not proved", "proved"
_FEW_STEPS = STEPS // 50


def parts_with(routine: str, program: Mapping[str, Function]) -> list[str]:
    """The parts of the proof that read a routine's body. All others see only its contract."""
    if not PLANS[routine].inline:
        return [routine]
    callers = [
        name
        for name, function in program.items()
        for node in (each for statement in function.body for each in ast.walk(statement))
        if name != routine and routine in (getattr(node, "id", None), getattr(node, "attr", None))
    ]
    return list(dict.fromkeys(part for name in callers for part in parts_with(name, program)))


def failure_of(program: Mapping[str, Function], changed: Mapping[str, Function]) -> str | None:
    """The first thing that is refused or not proved once these routines are changed, if any is."""
    for part in dict.fromkeys(part for name in changed for part in parts_with(name, program)):
        for failure in prove(part, {**program, **changed}, most=1).failures:
            return failure
    return None


def outcome_of(program: Mapping[str, Function], changed: Mapping[str, Function]) -> str:
    """The same verdict in a word. It is soon given, as the hard conditions are left to the last."""
    for part in dict.fromkeys(part for name in changed for part in parts_with(name, program)):
        try:
            output = output_of(part, {**program, **changed})
        except Refusal:
            return REFUSED
        hard = []
        for text in map(smt_lib, output.conditions):
            proved, steps = refutes(text, _FEW_STEPS)
            if not proved and steps < _FEW_STEPS:  # Z3 has run out of things to try.
                return NOT_PROVED
            hard += [] if proved else [text]
        if not all(refutes(text)[0] for text in hard):
            return NOT_PROVED
    return PROVED


def first_failure(program: Mapping[str, Function], edits: Iterable[Edit]) -> str | None:
    """The same, for the edits of a faulty variant."""
    changed: dict[str, Function] = {}
    for edit in edits:
        changed[edit.routine] = edited(changed.get(edit.routine, program[edit.routine]), (edit,))
    return failure_of(program, changed)
