"""The checking state of one run: the open call, the counts and violations."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from typing import Any, ClassVar, TypeAlias

from bmssp.contracts.claim import Claim, ClaimViolation, Witness
from bmssp.contracts.truth import GroundTruth
from bmssp.graph.labels import Adjacency, Label
from bmssp.graph.notation import Notation


class Call:
    """The record of one call, which its claims read. It takes the routine's arguments."""

    __slots__ = ("arguments", "audit", "caller")
    routine: ClassVar[str]
    arguments: tuple[Any, ...]
    audit: Audit
    caller: Call | None

    def finish(self, result: Any) -> None:
        """Note the result, before the postconditions are evaluated."""

    def describe(self) -> str:
        """The call as the paper would write it."""
        raise NotImplementedError


class Clause:
    """The preconditions, or the postconditions, of one routine."""

    def __init__(self, claims: Iterable[Claim[Any]], *, after: bool) -> None:
        self.claims = tuple(claims)
        self.after = after
        refuters = tuple(claim.refute for claim in self.claims)

        # A plain function: icontract inspects its condition at every call, and a method is slower.
        def holds(call: Call) -> bool:
            audit = call.audit
            if audit.only_counts:
                for refute in refuters:
                    if refute(call) is not None:
                        break
                else:
                    audit.clause_counts[self] += 1
                    return True
            return audit.evaluate(self, call)

        self.holds = holds


# Is told of each evaluation of a claim. The witness is None if the claim held.
Inspector: TypeAlias = Callable[[Claim[Any], Any, Witness | None], None]


class Audit:
    """Evaluates claims and counts them. Each run has its own, so runs share nothing.

    `extra` adds postconditions, as (routine, claim). A violated claim that `tolerates` accepts is
    recorded, once, and the run goes on; that shows which later lemmas fall with an earlier one.
    """

    truth: GroundTruth

    def __init__(
        self,
        *,
        inspector: Inspector | None = None,
        extra: Iterable[tuple[str, Claim[Any]]] = (),
        tolerates: Callable[[str], bool] | None = None,
    ) -> None:
        self.show = Notation()
        self.current: Call | None = None
        self.violations: dict[str, ClaimViolation] = {}
        self._inspector = inspector
        self._tolerates = tolerates
        self._extra: dict[str, tuple[Claim[Any], ...]] = {}
        for routine, claim in extra:
            self._extra[routine] = (*self._extra.get(routine, ()), claim)
        self.only_counts = not (inspector or self._extra)
        self.clause_counts: defaultdict[Clause, int] = defaultdict(int)
        self._claim_counts: Counter[str] = Counter()
        self._fatal: ClaimViolation | None = None

    def learn_truth(self, edges: Adjacency, source: int, labels: list[Label]) -> None:
        """Work out the true distances of the run that keeps its estimates in `labels`."""
        self.truth = GroundTruth(edges, source, labels)

    def evaluate(self, clause: Clause, call: Call) -> bool:
        """Evaluate and count the claims of a clause one by one. False means: stop the run."""
        self.clause_counts.setdefault(clause, 0)  # Shows that contracts are live.
        extra = self._extra.get(call.routine, ()) if clause.after else ()
        for claim in clause.claims + extra:
            witness = claim.refute(call)
            self._claim_counts[claim.id] += 1
            if self._inspector:
                self._inspector(claim, call, witness)
            if witness is None:
                continue
            tolerated = self._tolerates is not None and self._tolerates(claim.id)
            if tolerated and claim.id in self.violations:
                continue
            violation = ClaimViolation(claim.id, claim.statement, _place(call), witness.text)
            self.violations.setdefault(claim.id, violation)
            if not tolerated:
                self._fatal = violation
                return False
        return True

    def stop(self) -> ClaimViolation:
        """The violation that made `evaluate` return False."""
        assert self._fatal is not None
        return self._fatal

    def counts(self) -> dict[str, int]:
        """How often each claim has been evaluated."""
        counts = self._claim_counts.copy()
        for clause, evaluations in self.clause_counts.items():
            for claim in clause.claims:
                counts[claim.id] += evaluations
        return dict(counts)


def _place(call: Call) -> str:
    """The call, and the BMSSP(l, B, S) that it is part of."""
    outer: Call | None = call
    while outer is not None and outer.routine != "bmssp":
        outer = outer.caller
    if outer is None or outer is call:
        return call.describe()
    return f"{call.describe()}, within {outer.describe()}"
