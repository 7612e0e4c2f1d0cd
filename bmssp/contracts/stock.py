"""A routine with one stock icontract condition for each claim, which icontract's tools can read.

A condition takes the routine's own arguments, with `OLD` and `result` after the call. Within a
call it reads the record that is open. Called by a tool, it makes a record of its own.
"""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Protocol, TypeAlias, cast

import icontract

from bmssp.contracts.audit import ACTIVE, Audit, Call, Clause
from bmssp.contracts.claim import Claim
from bmssp.contracts.views import RunView

Opener: TypeAlias = Callable[[Audit, tuple[object, ...]], Call]


class Routine(Protocol):
    """A routine of the algorithm. All take their arguments by position."""

    def __call__(self, *arguments: object) -> object: ...


def opener(record: type[Call]) -> Opener:
    """Makes the record of a call that is about to begin."""
    blank, fill = object.__new__, cast(Routine, record.__init__)

    def open_call(audit: Audit, arguments: tuple[object, ...]) -> Call:
        call = blank(record)
        call.audit, call.caller, call.arguments = audit, audit.current, arguments
        call.judged = None
        fill(call, *arguments)
        return call

    return open_call


def with_conditions(body: Routine, record: type[Call], before: Clause, after: Clause) -> Routine:
    """`body` under the plain statements of two clauses, in or out of a run."""
    names = list(inspect.signature(body).parameters)
    open_call = opener(record)

    def opened(audit: Audit, arguments: tuple[object, ...]) -> Call:
        call = open_call(audit, arguments)
        call.remember()
        return call

    def call_of(values: Mapping[str, object]) -> Call:
        audit = ACTIVE.get(None)
        if audit is not None and audit.current is not None:
            return audit.current
        arguments = tuple(values[name] for name in names)
        with _audit_of(arguments[0]) as audit:
            return opened(audit, arguments)

    def condition(claim: Claim[Call], clause: Clause) -> Callable[[], bool]:
        def holds(**values: object) -> bool:
            call: Call = vars(values["OLD"])["call"] if clause.after else call_of(values)
            if call is call.audit.current:
                call.judged = clause
                return call.audit.evaluate_literally(claim, call)
            if clause.after and call.judged is None:
                call.judged = clause
                call.follow(values[names[0]])
                call.spent = 0
                call.finish(values["result"])
            return claim.holds(call)

        return _taking(holds, [*names, *["OLD", "result"] * clause.after], claim.holds.__name__)

    def judge(clause: Clause, call: Call) -> None:
        """Step in where icontract is switched off, as it is once CrossHair is loaded."""
        if call.judged is not clause and not all(
            call.audit.evaluate_literally(claim, call) for claim in clause.claims
        ):
            raise call.audit.stop()

    @functools.wraps(body)
    def perform(*arguments: object) -> object:
        call = ACTIVE.get().current if ACTIVE.get(None) else None
        if call is None:  # A tool has unwrapped the routine, and evaluates the conditions itself.
            return body(*arguments)
        judge(before, call)
        result = body(*arguments)
        call.finish(result)
        return result

    guarded = perform
    for clause, decorator in (after, icontract.ensure), (before, icontract.require):
        for claim in clause.claims:
            # Without enabled=True, `python -O` would switch them off.
            guarded = decorator(
                condition(claim, clause),
                description=_description(claim),
                enabled=True,
                error=lambda: ACTIVE.get().stop(),
            )(guarded)
    capture = _taking(lambda **values: call_of(values), names, "record")
    guarded = icontract.snapshot(capture, name="call", enabled=True)(guarded)

    @functools.wraps(guarded)
    def checked(*arguments: object) -> object:
        audit = ACTIVE.get(None)
        if audit is None:
            with _audit_of(arguments[0]) as audit:
                return audit.run(checked, *arguments)
        audit.current = call = opened(audit, arguments)
        try:
            result = audit.run(guarded, *arguments)
            judge(after, call)
            if not audit.evaluate_extras(call):
                raise audit.stop()
        finally:
            audit.current = call.caller
        return result

    checked.__doc__ = inspect.cleandoc(body.__doc__ or "") + "".join(
        f"\n\n{heading}:" + "".join(f"\n    {_description(claim)}" for claim in clause.claims)
        for heading, clause in (("Requires", before), ("Ensures", after))
        if clause.claims
    )
    return checked


def _description(claim: Claim[Call]) -> str:
    return f"{claim.id}: {claim.statement}"


def _taking(function: object, names: Sequence[str], name: str) -> Callable[[], bool]:
    """Give a function of keywords the signature by which icontract chooses what to pass."""
    parameters = [inspect.Parameter(each, inspect.Parameter.KEYWORD_ONLY) for each in names]
    vars(function)["__signature__"] = inspect.Signature(parameters)
    setattr(function, "__name__", name)  # noqa: B010
    return cast(Callable[[], bool], function)


@contextmanager
def _audit_of(owner: object) -> Iterator[Audit]:
    """An audit for one call from outside any run. A `Run` is watched for that long."""
    audit = Audit()
    audit.compares = False  # The caller's labels need not come from a run.
    if not hasattr(owner, "labels"):
        yield audit
        return
    run = cast(RunView, owner)
    edges, labels = run.edges, run.labels
    audit.watch(run)
    try:
        yield audit
    finally:
        labels[:] = audit.world.d_hat
        run.edges, run.labels = edges, labels
