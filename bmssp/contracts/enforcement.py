"""`@contract`: a routine's claims as icontract preconditions and postconditions.

The decorator gives a routine one condition for each claim (`stock.py`). A quick run groups them
instead, into one `require` and one `ensure`, because icontract's cost is per condition and exceeds
that of most claims.
"""

import functools
from collections.abc import Sequence
from typing import Generic, TypeVar, cast

import icontract

from bmssp.contracts.audit import ACTIVE, Call, Clause
from bmssp.contracts.claim import Claim, ClaimViolation, SomeClaim
from bmssp.contracts.levels import LITERAL, Checks
from bmssp.contracts.stock import Routine, opener, with_conditions

CallT = TypeVar("CallT", bound=Call)
RoutineT = TypeVar("RoutineT")


class Contract(Generic[CallT]):
    """The claims on a routine. Use it as a decorator.

    record: is made from the routine's arguments, and is what the claims read.
    recursive: the routine can be entered again before it returns.
    hands_over_level_0: at level 0 the routine only calls BaseCase, which has the same claims on
        its result. They are evaluated there, once and not twice.
    """

    def __init__(
        self,
        record: type[CallT],
        *,
        require: Sequence[Claim[CallT]] = (),
        ensure: Sequence[Claim[CallT]] = (),
        recursive: bool = False,
        hands_over_level_0: bool = False,
    ) -> None:
        self.record = record
        self.require: Sequence[SomeClaim] = require
        self.ensure: Sequence[SomeClaim] = ensure
        self.claims: Sequence[SomeClaim] = (*require, *ensure)
        self.recursive = recursive
        self.hands_over_level_0 = hands_over_level_0

    def __call__(self, body: RoutineT) -> RoutineT:
        checked = self.enforce(cast(Routine, body), LITERAL)
        vars(checked).update(contract=self, body=body)
        return cast(RoutineT, checked)

    def enforce(self, body: Routine, checks: Checks) -> Routine:
        """`body` under those of its claims that such a run evaluates."""
        before = Clause((c for c in self.require if c.kind in checks.kinds), after=False)
        after = Clause((c for c in self.ensure if c.kind in checks.kinds), after=True)
        if not (before.claims or after.claims):
            return body
        counts = checks.counts_operations
        inner = _billed(body) if counts else body
        if checks.literal:
            checked = with_conditions(inner, self.record, before, after)
        else:
            checked = self._grouped(inner, before, after)
        checked = _unbilled(checked) if counts else checked
        if not self.hands_over_level_0:
            return checked

        @functools.wraps(checked)
        def by_level(*arguments: object) -> object:
            return (checked if arguments[1] else body)(*arguments)

        return by_level

    def _grouped(self, body: Routine, before: Clause, after: Clause) -> Routine:
        open_call, recursive = opener(self.record), self.recursive

        # Where icontract is switched off, as CrossHair does, the two `judged` tests step in.
        def perform(call: Call) -> object:
            if call.judged is None and before.claims and not before.holds(call):
                raise _violation(call)
            result = body(*call.arguments)
            call.finish(result)
            return result

        # Without enabled=True, `python -O` would switch them off.
        guarded = icontract.ensure(after.holds, error=_violation, enabled=True)(perform)
        if before.claims:
            guarded = icontract.require(before.holds, error=_violation, enabled=True)(guarded)

        @functools.wraps(body)
        def checked(*arguments: object) -> object:
            audit = ACTIVE.get()
            audit.current = call = open_call(audit, arguments)
            try:
                result = audit.context.copy().run(guarded, call) if recursive else guarded(call)
                if call.judged is not after and not after.holds(call):
                    raise _violation(call)
            finally:
                audit.current = call.caller
            return result

        return checked


def _billed(body: Routine) -> Routine:
    """Runs the meter, and notes on the open call what its body spends apart from its callees."""

    @functools.wraps(body)
    def billed(*arguments: object) -> object:
        audit = ACTIVE.get(None)
        if audit is None or audit.current is None or audit.meter is None:
            return body(*arguments)
        call, meter = audit.current, audit.meter
        operations, billed = meter.operations, meter.billed
        meter.running = True
        try:
            return body(*arguments)
        finally:
            meter.running = False
            call.spent = meter.operations - operations - (meter.billed - billed)
            meter.billed += call.spent

    return billed


def _unbilled(checked: Routine) -> Routine:
    """Stops the meter for the contract's own work."""

    @functools.wraps(checked)
    def unbilled(*arguments: object) -> object:
        audit = ACTIVE.get(None)
        if audit is None or audit.meter is None:
            return checked(*arguments)
        meter = audit.meter
        running, meter.running = meter.running, False
        try:
            return checked(*arguments)
        finally:
            meter.running = running

    return unbilled


def _violation(call: Call) -> ClaimViolation:
    return call.audit.stop()


contract = Contract
