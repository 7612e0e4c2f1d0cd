"""`@contract`: claims as icontract preconditions and postconditions.

All the preconditions of a routine make one `icontract.require`, and all its postconditions one
`icontract.ensure`, because icontract's cost is per contract and exceeds that of most claims.
"""

import functools
from collections.abc import Callable, Sequence
from contextvars import Context
from typing import Any, Generic, TypeAlias, TypeVar, cast

import icontract

from bmssp.contracts.audit import Audit, Call, Clause
from bmssp.contracts.claim import Claim, ClaimViolation

CallT = TypeVar("CallT", bound=Call)
RoutineT = TypeVar("RoutineT", bound=Callable[..., Any])
Perform: TypeAlias = Callable[[Call], Any]
# Puts the preconditions and the postconditions around a function that performs a call.
Guard: TypeAlias = Callable[[Clause, Perform, Clause], Perform]

_SWITCHED_OFF = (
    "no contract ran: icontract is switched off in this process, as it is once CrossHair is "
    "loaded. Work in another process, or pass checks=False."
)


def icontract_guard(before: Clause, perform: Perform, after: Clause) -> Perform:
    """Enforce two clauses. Without enabled=True, `python -O` would switch them off."""
    guarded = icontract.ensure(after.holds, error=_violation, enabled=True)(perform)
    if before.claims:
        guarded = icontract.require(before.holds, error=_violation, enabled=True)(guarded)
    return guarded


def _violation(call: Call) -> ClaimViolation:
    return call.audit.stop()


class Contract(Generic[CallT]):
    """The claims on a routine whose first argument has an `audit`. Use it as a decorator.

    record: is built from the routine's arguments, and is what the claims read.
    recursive: the routine can be entered again before it returns.
    level_0: the routine that a call at level 0 does nothing but call. It must carry all these
        claims, which are then evaluated there, once and not twice.
    """

    def __init__(
        self,
        record: type[CallT],
        *,
        require: Sequence[Claim[CallT]] = (),
        ensure: Sequence[Claim[CallT]] = (),
        recursive: bool = False,
        level_0: Any = None,
    ) -> None:
        self.record = record
        self.preconditions = Clause(require, after=False)
        self.postconditions = Clause(ensure, after=True)
        self.claims = (*require, *ensure)
        self._recursive = recursive
        self._hands_over = level_0 is not None
        if level_0 is not None and not set(self.claims) <= set(level_0.contract.claims):
            raise TypeError(f"{level_0.__name__} lacks a claim of {record.routine}")

    def __call__(self, body: RoutineT, guard: Guard = icontract_guard) -> RoutineT:
        record, recursive, hands_over = self.record, self._recursive, self._hands_over

        def perform(call: Call) -> Any:
            result = body(*call.arguments)
            call.finish(result)
            return result

        guarded = guard(self.preconditions, perform, self.postconditions)

        @functools.wraps(body)
        def checked(*arguments: Any) -> Any:
            if hands_over and arguments[1] == 0:
                return body(*arguments)
            call = record(*arguments)
            call.arguments = arguments
            audit: Audit = arguments[0].audit
            call.audit = audit
            call.caller, audit.current = audit.current, call
            try:
                # icontract skips a function's contracts while that function is running (its
                # issue 299). It notes that in a context variable, so recurse in an empty context.
                result = Context().run(guarded, call) if recursive else guarded(call)
            finally:
                audit.current = call.caller
            if not audit.clause_counts:
                raise RuntimeError(_SWITCHED_OFF)
            return result

        checked.__dict__.update(contract=self, body=body)
        return cast(RoutineT, checked)


contract = Contract
