"""The sorts and symbols of the proof, and a few ways to build formulas."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any, TypeAlias

import z3

# Z3's Python interface has no types.
Term: TypeAlias = Any
Formula: TypeAlias = Any
Sort: TypeAlias = Any

BOOL, INT = z3.BoolSort(), z3.IntSort()
TRUE, FALSE = z3.BoolVal(True), z3.BoolVal(False)
VERTEX, EDGE, LABEL = map(z3.DeclareSort, ("Vertex", "Edge", "Label"))

# The run: n, k, t, Δ and s.
n, k, t, max_degree = z3.Ints("n k t max_degree")
source = z3.Const("source", VERTEX)

# The graph. Loops and parallel edges are allowed.
head, tail = (z3.Function(name, EDGE, VERTEX) for name in ("head", "tail"))
degree = z3.Function("degree", VERTEX, INT)

# Labels are compared by their rank, as any countable total order fits into the reals.
rank = z3.Function("rank", LABEL, z3.RealSort())
of_rank = z3.Function("of_rank", z3.RealSort(), LABEL)
infinity = z3.Const("infinity", LABEL)
# (0, 0, v, NO_VERTEX), and (length + weight, hops + 1, head, tail).
empty_path = z3.Function("empty_path", VERTEX, LABEL)
offer = z3.Function("offer", LABEL, EDGE, LABEL)
# The last two fields of a label, and whether they are not NO_VERTEX.
vertex, predecessor = (z3.Function(name, LABEL, VERTEX) for name in ("vertex", "predecessor"))
has_vertex, has_predecessor = (
    z3.Function(name, LABEL, BOOL) for name in ("has_vertex", "has_predecessor")
)

# The shortest-path tree. `ancestor(u, v)` is true of u = v too.
d = z3.Function("d", VERTEX, LABEL)
child, ancestor = (z3.Function(name, VERTEX, VERTEX, BOOL) for name in ("child", "ancestor"))
depth = z3.Function("depth", VERTEX, INT)
last_edge = z3.Function("last_edge", VERTEX, EDGE)

# Products and powers are symbols with linear axioms, so that the solver's arithmetic is decidable.
times = z3.Function("times", INT, INT, INT)
two_to = z3.Function("two_to", INT, INT)

_serial = count()


def restart_names() -> None:
    """Make a routine's conditions the same, whatever was generated before them."""
    global _serial
    _serial = count()


def new_function(name: str, *sorts: Sort) -> Any:
    """A symbol that no formula has yet. The last sort is that of its result."""
    return z3.Function(f"{name}.{next(_serial)}", *sorts)


def new_constant(name: str, sort: Sort) -> Term:
    """The same, with no arguments."""
    return new_function(name, sort)()


def below(a: Term, b: Term) -> Formula:
    """`<` on labels."""
    return rank(a) < rank(b)


def at_most(a: Term, b: Term) -> Formula:
    """`≤` on labels."""
    return rank(a) <= rank(b)


def conjuncts(formula: Formula) -> list[Formula]:
    """The parts of a conjunction, however nested, less those that are just True."""
    if z3.is_and(formula):
        return [part for each in formula.children() for part in conjuncts(each)]
    return [] if z3.is_true(formula) else [formula]


def all_of(*formulas: Formula) -> Formula:
    """∧."""
    parts = [part for formula in formulas for part in conjuncts(formula)]
    return TRUE if not parts else parts[0] if len(parts) == 1 else z3.And(parts)


def any_of(*formulas: Formula) -> Formula:
    """∨."""
    parts = [formula for formula in formulas if not z3.is_false(formula)]
    return FALSE if not parts else parts[0] if len(parts) == 1 else z3.Or(parts)


def implies(premise: Formula, conclusion: Formula) -> Formula:
    """→."""
    return conclusion if z3.is_true(premise) else z3.Implies(premise, conclusion)


def for_all(variables: Sequence[Term], body: Formula, *triggers: Any) -> Formula:
    """∀. A trigger is a term, or a tuple of them, at whose instances the solver uses the formula.

    With none, the solver chooses.
    """
    if not variables or z3.is_true(body):
        return body
    patterns = [z3.MultiPattern(*each) if isinstance(each, tuple) else each for each in triggers]
    return z3.ForAll(list(variables), body, patterns=patterns)


def exists(variables: Sequence[Term], body: Formula) -> Formula:
    """∃."""
    return z3.Exists(list(variables), body) if variables else body


def for_each(sort: Sort, body: Callable[[Term], Formula]) -> Formula:
    """∀ over one new variable."""
    x = new_constant("x", sort)
    return for_all([x], body(x))
