"""A routine's own decorator and signature must be what its unseen callers take them to be."""

import inspect

from specs.proof.generator.source import Function
from specs.proof.generator.state import Unmodelled
from specs.proof.plan import Plan
from specs.proof.scope import QUEUE_PARAMETERS, THEOREM, has_conditions


def check_interface(function: Function, plan: Plan) -> None:
    """Raises Unmodelled if a proof of the routine's contract would not be what they need."""
    contract = function.contract
    if contract and plan.contract:
        raise Unmodelled("its plan has its contract, so it may carry none")
    if contract and (needed := THEOREM.get(plan.name)):
        if contract.record is not needed.record:
            raise Unmodelled(f"the theorem is about a {needed.record.__name__}")
        for claim in filter(has_conditions, contract.require):
            if claim not in needed.require:
                raise Unmodelled(f"it asks for {claim.id}, which the theorem does not give")
        for claim in needed.ensure:
            if claim not in contract.ensure:
                raise Unmodelled(f"it does not promise {claim.id}, which the theorem needs")
    expected = QUEUE_PARAMETERS.get(plan.name)
    if contract and not expected:
        # A run gives a record its arguments by position, and the proof gives them by name.
        expected = list(inspect.signature(contract.record.__init__).parameters)[1:]
        expected = ["self", *expected[1:]] if expected[:1] == ["queue"] else expected
    if expected and function.parameters != expected:
        raise Unmodelled(f"its callers take its parameters to be ({', '.join(expected)})")
