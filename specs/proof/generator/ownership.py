"""Aliasing, kept out by one rule: an object may be changed only while it has just one name.

A variable owns an object that was made for it. It stops owning it once the object is put anywhere
else: under another name, in a container, or in a call. So a change to one variable is never a
change to another, and a value can stand for its object.
"""

import ast

from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import Changed, Display, Value


def give_away(at: Context, *values: Value) -> None:
    """These objects may now be reached in some other way."""
    if not at.is_code:
        return
    for value in values:
        at.path.owned -= {name for name in at.path.owned if at.path.variables[name] is value}
        if isinstance(value, Display):
            give_away(at, *value.items)


def bind(at: Context, name: str, value: Value, *, is_new: bool) -> None:
    """`name = value`."""
    if name in at.calls.fixed_names(at.place.routine):
        raise Unmodelled(f"`{name}` is rebound")
    give_away(at, value)
    if kind := at.calls.plans[at.place.routine].variables.get(name):
        value = kind.made_from(at, value)
    at.path.variables[name] = value
    at.path.owned.discard(name)
    if is_new:
        at.path.owned.add(name)


def owner_of(at: Context, node: ast.expr, value: Value) -> str:
    """The variable that `node` is, which must still hold `value` and be free to change it."""
    at.allow_effect()
    if not isinstance(node, ast.Name):
        raise Unmodelled(f"`{ast.unparse(node)}` is changed, and is not a variable")
    if node.id not in at.path.owned:
        raise Unmodelled(
            f"`{node.id}` is changed, but may have another name: it is an argument, a result, "
            "being walked, or has been handed on"
        )
    if at.path.variables[node.id] is not value:
        raise Unmodelled(f"`{node.id}` is changed twice in one expression")
    if not _is_last_use(at.calls.statement, node):
        raise Unmodelled(f"`{node.id}` is both changed and read within one expression")
    return node.id


def _is_last_use(statement: ast.stmt, changed: ast.Name) -> bool:
    """Whether no value of this variable can be waiting to be used when it changes.

    That is so if the change is the statement's own, or if the variable is not named again.
    """
    match statement:
        case ast.Assign([ast.Subscript(owner)]) | ast.AugAssign(ast.Subscript(owner) | owner):
            last = [owner]
        case ast.Delete(targets):
            last = [each.value for each in targets if isinstance(each, ast.Subscript)]
        case ast.Expr(ast.Call(ast.Attribute(owner), arguments) | ast.Call(owner, arguments)):
            last = [owner, *arguments]
        case _:
            last = []
    head = getattr(statement, "test", None) or getattr(statement, "iter", statement)
    return changed in last or _uses(head, changed.id) == 1


def _uses(node: ast.AST, name: str) -> int:
    return sum(isinstance(each, ast.Name) and each.id == name for each in ast.walk(node))


def sole_holders(at: Context, returned: ast.expr) -> list[bool]:
    """For each part of what is returned, whether it is a variable that owns its object."""
    parts = returned.elts if isinstance(returned, ast.Tuple) else [returned]
    return [
        isinstance(part, ast.Name) and part.id in at.path.owned and _uses(returned, part.id) == 1
        for part in parts
    ]


def stored_back(at: Context, node: ast.expr, before: Value, outcome: Value | Changed) -> Value:
    """The result of an operation on `node`, once any change that it made has been recorded."""
    if not isinstance(outcome, Changed):
        return outcome
    at.path.variables[owner_of(at, node, before)] = outcome.now
    return outcome.result
