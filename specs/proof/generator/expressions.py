"""The meaning of a Python expression. Routines, claims and invariants all go through here."""

import ast
import builtins
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import singledispatch

import z3

from specs.proof import logic
from specs.proof.generator import ownership
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import (
    NONE,
    Bool,
    Comprehension,
    Display,
    Element,
    Slice,
    Value,
    refined,
)
from specs.proof.logic import Formula
from specs.proof.models.numbers import Int


@dataclass(frozen=True, eq=False)
class Global(Value):
    """A function, a class, a module or a constant, as the Python object that it is."""

    thing: object

    def field(self, at: Context, name: str) -> Value:
        if not isinstance(self.thing, type(ast)) or not hasattr(self.thing, name):
            raise self._refuse(f"`.{name}`")
        if at.is_code and self.thing is not math:  # Another module's attributes may change.
            raise self._refuse(f"`.{name}`, in a routine,")
        return of_python(at, getattr(self.thing, name))


# What a comprehension's variable holds until its `for` is reached.
_UNBOUND = Value()


def of_python(at: Context, thing: object) -> Value:
    """A constant of the source, or of a module."""
    if thing is None:
        return NONE
    if type(thing) is bool:
        return Bool(z3.BoolVal(thing))
    return Int(z3.IntVal(thing)) if type(thing) is int else refined(at, Global(thing))


@singledispatch
def evaluate(node: ast.expr, at: Context) -> Value:
    """The value of an expression. Conditions that it does not raise are made on the way."""
    raise Unmodelled(f"`{ast.unparse(node)}`: {type(node).__name__} is not modelled")


def condition(node: ast.expr, at: Context) -> Formula:
    """Whether an expression is true. Each part is evaluated only where Python gets to it."""
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
        return z3.Not(condition(node.operand, at))
    if not isinstance(node, ast.BoolOp):
        return evaluate(node, at).truth(at)
    return _short_circuit(node, at, condition)


def _short_circuit(
    node: ast.BoolOp, at: Context, truth: Callable[[ast.expr, Context], Formula]
) -> Formula:
    parts, is_and = [], isinstance(node.op, ast.And)
    for operand in node.values:
        parts.append(truth(operand, at))
        at = at.given(parts[-1] if is_and else z3.Not(parts[-1]))
    return logic.all_of(*parts) if is_and else logic.any_of(*parts)


@evaluate.register
def _and_or(node: ast.BoolOp, at: Context) -> Value:
    # Its value is one of its operands, so it is a Bool only if they all are.
    return Bool(_short_circuit(node, at, lambda part, at: Bool.term_of(at, evaluate(part, at))))


@evaluate.register
def _constant(node: ast.Constant, at: Context) -> Value:
    if node.value is not None and not isinstance(node.value, int):
        raise Unmodelled(f"the constant {node.value!r} is not modelled")
    return of_python(at, node.value)


@evaluate.register
def _name(node: ast.Name, at: Context) -> Value:
    name = node.id
    if at.local.get(name) is _UNBOUND:
        raise Unmodelled(f"`{name}` is read before the `for` that binds it")
    if name in at.local:
        return at.local[name]
    if at.is_code and name in at.path.variables:
        return at.path.variables[name]
    if at.is_code and name in at.calls.locals_of(at.place.routine):
        raise Unmodelled(f"`{name}` may be unbound here, or holds what a loop left in it")
    if name not in at.globals and not hasattr(builtins, name):
        raise Unmodelled(f"`{name}` is not defined")
    return of_python(at, at.globals[name] if name in at.globals else getattr(builtins, name))


@evaluate.register
def _walrus(node: ast.NamedExpr, at: Context) -> Value:
    at.allow_effect()
    value = evaluate(node.value, at)
    ownership.bind(at, node.target.id, value, is_new=False)
    return value


@evaluate.register
def _attribute(node: ast.Attribute, at: Context) -> Value:
    return evaluate(node.value, at).field(at, node.attr)


@evaluate.register
def _subscript(node: ast.Subscript, at: Context) -> Value:
    return evaluate(node.value, at).item(at, evaluate(node.slice, at))


@evaluate.register
def _slice(node: ast.Slice, at: Context) -> Value:
    return Slice(*(evaluate(x, at) if x else NONE for x in (node.lower, node.upper, node.step)))


@evaluate.register
def _unary(node: ast.UnaryOp, at: Context) -> Value:
    if isinstance(node.op, ast.Not):
        return Bool(condition(node, at))
    if not isinstance(node.op, ast.USub):
        raise Unmodelled(f"{type(node.op).__name__} is not modelled")
    return Int(z3.simplify(-Int.term_of(at, evaluate(node.operand, at))))


@evaluate.register
def _binary(node: ast.BinOp, at: Context) -> Value:
    return evaluate(node.left, at).operate(at, node.op, evaluate(node.right, at))


@evaluate.register
def _if_else(node: ast.IfExp, at: Context) -> Value:
    test = condition(node.test, at)
    then, otherwise = (
        evaluate(node.body, at.given(test)),
        evaluate(node.orelse, at.given(z3.Not(test))),
    )
    return then.choose(at, test, otherwise)


@evaluate.register
def _comparison(node: ast.Compare, at: Context) -> Value:
    left, parts = evaluate(node.left, at), []
    for operator, operand in zip(node.ops, node.comparators, strict=True):
        right = evaluate(operand, at)
        parts.append(_compare(at, left, operator, right))
        left, at = right, at.given(parts[-1])
    return Bool(logic.all_of(*parts))


def _compare(at: Context, a: Value, operator: ast.cmpop, b: Value) -> Formula:
    match operator:
        case ast.Lt() | ast.LtE():
            return a.less(at, b, strictly=isinstance(operator, ast.Lt))
        case ast.Gt() | ast.GtE():
            return b.less(at, a, strictly=isinstance(operator, ast.Gt))
        case ast.Eq():
            return a.equals(at, b)
        case ast.In():
            if at.is_code and getattr(b, "brackets", "()") not in ("()", "[]"):
                a.check_hashable()
            return b.contains(at, a)
        case ast.Is():
            return a.is_same(at, b)
    opposite = {ast.NotEq: ast.Eq, ast.NotIn: ast.In, ast.IsNot: ast.Is}[type(operator)]
    return z3.Not(_compare(at, a, opposite(), b))


_BRACKETS: dict[type, str] = {
    **dict.fromkeys((ast.Tuple, ast.GeneratorExp), "()"),
    **dict.fromkeys((ast.List, ast.ListComp), "[]"),
    **dict.fromkeys((ast.Set, ast.SetComp), "set"),
    ast.DictComp: "{}",
}


@evaluate.register(ast.Tuple)
@evaluate.register(ast.List)
@evaluate.register(ast.Set)
def _display(node: ast.Tuple | ast.List | ast.Set, at: Context) -> Value:
    items = [evaluate(item, at) for item in node.elts]
    for item in items if at.is_code and isinstance(node, ast.Set) else ():
        item.check_hashable()
    ownership.give_away(at, *items)
    return refined(at, Display(items, _BRACKETS[type(node)]))


@evaluate.register
def _empty_dict(node: ast.Dict, at: Context) -> Value:
    if node.keys:
        raise Unmodelled("only an empty dict can be spelt out")
    return Display((), "{}")


@evaluate.register(ast.GeneratorExp)
@evaluate.register(ast.ListComp)
@evaluate.register(ast.SetComp)
@evaluate.register(ast.DictComp)
def _comprehension(
    node: ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp, at: Context
) -> Value:
    if at.is_code and isinstance(node, ast.GeneratorExp):
        raise Unmodelled("a generator is not modelled, as it runs later than it is written")
    if at.is_code and isinstance(node, ast.DictComp):
        raise Unmodelled("a dict comprehension is modelled only in a statement")
    item = ast.Tuple([node.key, node.value]) if isinstance(node, ast.DictComp) else node.elt
    source = evaluate(node.generators[0].iter, at)
    targets = [x for clause in node.generators for x in ast.walk(clause.target)]
    unbound = {x.id: _UNBOUND for x in targets if isinstance(x, ast.Name)}
    within, members = replace(at, local={**at.local, **unbound}), []
    for inner, element in each_binding(node.generators, within, source):
        members.append(replace(element, value=evaluate(item, inner)))
        if at.is_code and isinstance(node, ast.SetComp):
            members[-1].value.check_hashable()
        ownership.give_away(at, members[-1].value)
    # Its length may be asked for later, when what it walked has changed.
    only = source.as_of(at) if len(node.generators) == 1 else None
    keeps_all = not (node.generators[0].ifs or isinstance(node, ast.SetComp | ast.DictComp))
    return refined(at, Comprehension(members, _BRACKETS[type(node)], only, keeps_all=keeps_all))


def each_binding(
    clauses: Sequence[ast.comprehension], at: Context, source: Value | None = None
) -> list[tuple[Context, Element]]:
    """The ways through the `for` and `if` clauses of a comprehension, each with its names bound."""
    clause, later = clauses[0], clauses[1:]
    if clause.is_async:
        raise Unmodelled("async is not modelled")
    found = []
    for element in (source or evaluate(clause.iter, at)).elements(at):
        inner = at.given(element.condition, *element.variables)
        inner = replace(inner, local={**at.local, **unpacked(inner, clause.target, element.value)})
        for test in clause.ifs:
            inner = inner.given(condition(test, inner))
        for innermost, _ in each_binding(later, inner) if later else [(inner, element)]:
            guards, variables = innermost.guards[len(at.guards) :], innermost.bound[len(at.bound) :]
            whole = replace(element, variables=variables, condition=logic.all_of(*guards))
            found.append((innermost, whole))
    return found


def unpacked(at: Context, target: ast.expr, value: Value) -> dict[str, Value]:
    """The names that a target such as `(v, weight)` binds."""
    if isinstance(target, ast.Name):
        return {target.id: value}
    if not isinstance(target, ast.Tuple):
        raise Unmodelled(f"`{ast.unparse(target)}` is not modelled as a target here")
    parts = zip(target.elts, value.unpack(at, len(target.elts)), strict=True)
    return {name: x for each, part in parts for name, x in unpacked(at, each, part).items()}


@evaluate.register
def _call(node: ast.Call, at: Context) -> Value:
    return at.calls.evaluate(node, at)
