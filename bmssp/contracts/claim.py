"""Claims: the paper's statements as named predicates on one call of a routine."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import icontract

CallT = TypeVar("CallT", contravariant=True)


class Witness:
    """Why a claim is false, and the vertices of the run that show it."""

    def __init__(self, text: str, *vertices: int) -> None:
        self.text = text
        self.vertices = vertices


@dataclass(frozen=True, eq=False)
class Claim(Generic[CallT]):
    """A statement that must hold at every call of some routine."""

    id: str
    statement: str
    # What the proof needs it for.
    purpose: str = field(repr=False)
    # Returns None where the claim holds.
    refute: Callable[[CallT], Witness | None] = field(repr=False)


def claim(id: str, statement: str) -> Callable[[Callable[[CallT], Witness | None]], Claim[CallT]]:
    """Make a predicate a Claim. Its docstring says why the proof needs it."""

    def named(refute: Callable[[CallT], Witness | None]) -> Claim[CallT]:
        purpose = " ".join((refute.__doc__ or "").partition("\n\n")[0].split())
        return Claim(id, statement, purpose, refute)

    return named


class ClaimViolation(icontract.ViolationError):
    """A claim was false: which one, in which call, and the witness."""

    def __init__(self, claim_id: str, statement: str, call: str, witness: str) -> None:
        super().__init__(claim_id, statement, call, witness)
        self.claim_id = claim_id
        self.statement = statement
        self.call = call
        self.witness = witness

    def __str__(self) -> str:
        return (
            f"claim {self.claim_id} is violated: {self.statement}\n"
            f"  in {self.call}\n"
            f"  witness: {self.witness}"
        )
