"""Runs the statements of a routine on symbolic values, along every path through its branches."""

import ast
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import z3

from specs.proof.generator import loops, ownership
from specs.proof.generator.expressions import condition, evaluate
from specs.proof.generator.source import Function
from specs.proof.generator.state import Context, Refusal, Unmodelled
from specs.proof.generator.values import NONE, Changed, Value

ON, BREAK, RETURN = "on", "break", "return"


class Exit(NamedTuple):
    """A path that leaves a statement: to go ON, by BREAK, or by the RETURN `by` with a `value`."""

    at: Context
    how: str = ON
    value: Value = NONE
    by: ast.stmt | None = None
    # For each part of the value, whether it is an object that nobody else holds.
    is_new: Sequence[bool] = ()


@contextmanager
def placed(at: Context) -> Iterator[None]:
    """Give whatever is not modelled the line that it is on."""
    try:
        yield
    except Unmodelled as why:
        raise Refusal(at.place, str(why)) from None


def execute(body: Sequence[ast.stmt], at: Context) -> list[Exit]:
    """Every way out of a block."""
    exits = [Exit(at)]
    for node in body:
        if not any(each.how == ON for each in exits):
            function = at.calls.program[at.place.routine]
            raise Refusal(function.place(node), "no path gets to this line")
        exits = [out for x in exits for out in (_step(node, x.at) if x.how == ON else [x])]
    return exits


def _step(node: ast.stmt, at: Context) -> list[Exit]:
    function: Function = at.calls.program[at.place.routine]
    at = replace(at, place=function.place(node))
    with placed(at):
        callees = callees_of(node)
        at.calls.statement = node
        for callee in callees:
            at.calls.take_steps(at, f"before {callee}")
        exits = _execute(node, at)
        for each in exits:
            for callee in callees if each.how == ON else ():
                at.calls.take_steps(replace(each.at, place=at.place), f"after {callee}")
        return exits


def callees_of(node: ast.stmt) -> list[str]:
    """The names that a simple statement calls."""
    calls = [] if hasattr(node, "body") else [x for x in ast.walk(node) if isinstance(x, ast.Call)]
    return list(dict.fromkeys(ast.unparse(call.func).rpartition(".")[2] for call in calls))


def _execute(node: ast.stmt, at: Context) -> list[Exit]:
    match node:
        case ast.Pass():
            return [Exit(at)]
        case ast.Break():
            return [Exit(at, BREAK)]
        case ast.Expr(value):
            return [Exit(after) for after, _, _ in _outcomes(value, at)]
        case ast.Return(None):
            return [Exit(at, RETURN, NONE, node)]
        case ast.Return(value) if value:
            owned = ownership.sole_holders(at, value)
            return [
                Exit(after, RETURN, x, node, owned if any(owned) else is_new)
                for after, x, is_new in _outcomes(value, at)
            ]
        case ast.Assign(targets, value):
            return _assign_all(targets, value, at)
        case ast.AnnAssign(target, _, value) if value:  # In a function, no annotation is evaluated.
            return _assign_all([target], value, at)
        case ast.AugAssign(target, operator, value):
            _update(target, operator, value, at)
            return [Exit(at)]
        case ast.Delete(targets):
            for deleted in targets:
                if not isinstance(deleted, ast.Subscript):
                    raise Unmodelled("only `del x[…]` is modelled")
                owner = evaluate(deleted.value, at)
                outcome = owner.without_item(at, evaluate(deleted.slice, at))
                ownership.stored_back(at, deleted.value, owner, outcome)
            return [Exit(at)]
        case ast.If(test, body, otherwise):
            holds = condition(test, at)
            other = replace(at, path=at.path.copy())
            at.assume(holds)
            other.assume(z3.Not(holds))
            return execute(body, at) + execute(otherwise, other)
        case ast.While(orelse=[]) | ast.For(orelse=[]):
            return loops.execute_loop(node, at)
    raise Unmodelled(f"this {type(node).__name__} statement is not modelled")


def _outcomes(node: ast.expr, at: Context) -> list[tuple[Context, Value, Sequence[bool]]]:
    """Each path's value of a whole right-hand side, and which of its parts are new objects."""
    if (exits := at.calls.inlined(node, at)) is not None:
        return [(each.at, each.value, [False]) for each in exits]
    is_new = at.calls.newness(node, at)  # First, as a `:=` may rebind the name that is called.
    return [(at, evaluate(node, at), is_new)]


def _assign_all(targets: Sequence[ast.expr], node: ast.expr, at: Context) -> list[Exit]:
    outcomes = _outcomes(node, at)
    for after, value, is_new in outcomes:
        for target in targets:
            assign(target, value, after, is_new if len(targets) == 1 else [False])
    return [Exit(after) for after, _, _ in outcomes]


def assign(target: ast.expr, value: Value, at: Context, is_new: Sequence[bool] = (False,)) -> None:
    """`target = value`."""
    match target:
        case ast.Name(name):
            ownership.bind(at, name, value, is_new=list(is_new) == [True])
        case ast.Tuple(targets):
            parts = value.unpack(at, len(targets))
            flags = is_new if len(is_new) == len(parts) > 1 else [False] * len(parts)
            for each, part, flag in zip(targets, parts, flags, strict=True):
                assign(each, part, at, [flag])
        case ast.Subscript(container, index):
            ownership.give_away(at, value)
            owner = evaluate(container, at)
            outcome = owner.with_item(at, evaluate(index, at), value)
            ownership.stored_back(at, container, owner, outcome)
        case ast.Attribute(holder, name):
            at.allow_effect()
            ownership.give_away(at, value)
            evaluate(holder, at).set_field(at, name, value)
        case _:
            raise Unmodelled(f"`{ast.unparse(target)}` is not modelled as a target")


def _update(target: ast.expr, operator: ast.operator, operand: ast.expr, at: Context) -> None:
    """`target += operand`, and the like."""
    if any(isinstance(each, ast.Call | ast.NamedExpr) for each in ast.walk(target)):
        raise Unmodelled("the target of an update is modelled only if reading it does nothing")
    if any(isinstance(each, ast.NamedExpr) for each in ast.walk(operand)):
        raise Unmodelled("`:=` is not modelled within an update")
    before = evaluate(target, at)
    outcome = before.operate_in_place(at, operator, evaluate(operand, at))
    if isinstance(outcome, Changed):
        ownership.stored_back(at, target, before, outcome)
    else:
        assign(target, outcome, at)
