"""A variant of the algorithm: edits to the source of its routines, and any further claims.

The edits are made to the real code as it is loaded, so the algorithm's own lines carry no
switches and a variant cannot drift from them: an edit that no longer fits is an error.
"""

import ast
import inspect
import textwrap
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from bmssp.algorithm.assembly import Assembly, Routine, assemble, with_contract
from bmssp.algorithm.run import Run
from bmssp.contracts.claim import Claim
from bmssp.graph.labels import Length


class Edit(NamedTuple):
    """In `routine`, the text `old` becomes `new`."""

    routine: str
    old: str
    new: str


class Runaway(RuntimeError):
    """A variant's loop does not end."""


# How faulty variants fail when no claim stops them first.
VARIANT_CRASHES = (Runaway, IndexError, KeyError, ValueError, RecursionError)


@dataclass(frozen=True)
class Variant:
    """`summary` says what is different, and `breaks` names a claim that this makes false."""

    name: str
    summary: str
    breaks: str
    edits: tuple[Edit, ...] = ()
    # Further postconditions, as (routine, claim).
    claims: tuple[tuple[str, Claim[Any]], ...] = ()
    # Whether to go on after a violation, to see which other claims fall.
    keeps_going: bool = False

    @property
    def edits_transform(self) -> bool:
        """Whether it can show only in a run with the transform."""
        return any(edit.routine == "constant_degree" for edit in self.edits)

    def apply(self, name: str, routine: Routine) -> Routine:
        """The wrapper that makes the edits. It goes on first."""
        edits = tuple(edit for edit in self.edits if edit.routine == name)
        if edits:
            routine = edited(routine, edits)
        return _with_call_limit(routine) if name == "bmssp" and self.edits else routine

    def tolerates(self, claim_id: str) -> bool:
        """Whether a run goes on past this claim. The loop's claims assume that it advances."""
        return self.keeps_going and claim_id != "3.7/iteration-advances"


@cache
def assembly_of(variant: Variant, checks: bool) -> Assembly:
    """The variant's routines, with the real contracts or with none."""
    return assemble(variant.apply, *([with_contract] if checks else []), checked=checks)


@cache
def edited(routine: Any, edits: tuple[Edit, ...]) -> Routine:
    """A function compiled again from its source, without decorators and with the edits."""
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(routine))).body
    assert isinstance(definition, ast.FunctionDef)
    definition.decorator_list = []
    source = ast.unparse(definition)  # One spelling, whatever the comments and line breaks.
    for edit in edits:
        if source.count(edit.old) != 1:
            raise LookupError(f"{edit.old!r} is not in {edit.routine} exactly once")
        source = source.replace(edit.old, edit.new)
    namespace = routine.__globals__ | {"float_sum": _float_sum, "truncated": _truncated}
    exec(compile(source, f"<edited {definition.name}>", "exec"), namespace)
    compiled: Routine = namespace[definition.name]
    return compiled


def _with_call_limit(bmssp: Routine) -> Routine:
    def limited(run: Any, *arguments: Any) -> Any:
        run.calls = getattr(run, "calls", 0) + 1
        # A sound run makes at most n calls a level.
        if run.calls > 100 + 10 * len(run.edges) * len(run.edges).bit_length():
            raise Runaway(f"still running after {run.calls:,} calls of BMSSP")
        return bmssp(run, *arguments)

    return limited


def _float_sum(run: Run, length: Length, weight: Length) -> Length:
    scale = run.audit.show.scale
    return scale.to_length(float(length / scale.denominator) + float(weight / scale.denominator))


def _truncated(run: Run, weight: Length) -> Length:
    return weight - weight % run.audit.show.scale.denominator
