"""Symbolic values. A model is a subclass, and whatever it does not define is refused."""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Protocol, Self, TypeAlias, TypeVar

import z3

from specs.proof import logic
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.logic import Formula, Sort, Term

Substitution: TypeAlias = Sequence[tuple[Term, Term]]


class Kind(Protocol):
    """A class of values."""

    def unknown(self, at: Context, name: str) -> Value:
        """Any value of this kind."""

    def made_from(self, at: Context, value: Value) -> Value:
        """`value`, if it is of this kind or is a literal that can be."""


class Changed(NamedTuple):
    """What an operation returns if it changes its object, which is `now` this."""

    now: Value
    result: Value


class Value:
    """A Python value, in terms of Z3's. It never changes: an operation makes a new one.

    `x.name` is the model's `field_name`, and `x.name(…)` its `method_name`.
    """

    def _refuse(self, operation: str) -> Unmodelled:
        return Unmodelled(f"{operation} is not modelled for {type(self).__name__}")

    @classmethod
    def unknown(cls, at: Context, name: str) -> Value:
        raise Unmodelled(f"nothing is known of `{name}` after a loop or a call has changed it")

    @classmethod
    def made_from(cls, at: Context, value: Value) -> Value:
        if not isinstance(value, cls):
            raise Unmodelled(f"expected {cls.__name__}, not {type(value).__name__}")
        return value

    def forgotten(self, at: Context, name: str) -> Value:
        """This variable, after a loop or a call that changes it."""
        return self.unknown(at, name)

    def is_like(self, other: Value) -> bool:
        """Whether `other` is one of the values that this one's `forgotten` stands for."""
        return type(other) is type(self)

    def check_hashable(self) -> None:
        """Refuses, unless a set can hold it, and takes two for one just where the model does."""
        raise self._refuse("being in a set")

    def as_of(self, at: Context) -> Value:
        """A reference to shared state, as the state that it refers to now."""
        return self

    def field(self, at: Context, name: str) -> Value:
        if not hasattr(self, f"field_{name}"):
            raise self._refuse(f"`.{name}`")
        value: Value = getattr(self, f"field_{name}")(at)
        return value

    def method(self, at: Context, name: str, arguments: Sequence[Value]) -> Value | Changed:
        model = getattr(self, f"method_{name}", None)
        if model is None or not takes(model, at, *arguments):
            raise self._refuse(f"`.{name}()` with {len(arguments)} arguments")
        result: Value | Changed = model(at, *arguments)
        return result

    def truth(self, at: Context) -> Formula:
        return self.size(at) > 0

    def size(self, at: Context) -> Term:
        raise self._refuse("`len`, or a test of truth,")

    def item(self, at: Context, index: Value) -> Value:
        raise self._refuse("`[…]`")

    def contains(self, at: Context, member: Value) -> Formula:
        raise self._refuse("`in`")

    def equals(self, at: Context, other: Value) -> Formula:
        raise self._refuse(f"`==` with {type(other).__name__}")

    def is_same(self, at: Context, other: Value) -> Formula:
        raise self._refuse(f"`is` with {type(other).__name__}")

    def less(self, at: Context, other: Value, *, strictly: bool) -> Formula:
        raise self._refuse(f"comparison with {type(other).__name__}")

    def operate(self, at: Context, operator: ast.operator, other: Value) -> Value:
        raise self._refuse(f"{type(operator).__name__} with {type(other).__name__}")

    def operate_in_place(
        self, at: Context, operator: ast.operator, other: Value
    ) -> Value | Changed:
        """`+=` and the like. A value that cannot change just gives its name a new value."""
        raise self._refuse(f"{type(operator).__name__} in place")

    def unpack(self, at: Context, count: int) -> Sequence[Value]:
        raise self._refuse("unpacking")

    def elements(self, at: Context) -> Sequence[Element]:
        """Each way to be a member, over new variables."""
        raise self._refuse("a comprehension")

    def walk(self, at: Context) -> Walk:
        """How a `for` loop goes through it."""
        raise self._refuse("a `for` loop")

    def with_item(self, at: Context, index: Value, value: Value) -> Value | Changed:
        raise self._refuse("`[…] = …`")

    def without_item(self, at: Context, index: Value) -> Value | Changed:
        raise self._refuse("`del`")

    def set_field(self, at: Context, name: str, value: Value) -> None:
        raise self._refuse(f"`.{name} = …`")

    def choose(self, at: Context, condition: Formula, other: Value) -> Value:
        """`self if condition else other`."""
        raise self._refuse(f"`if … else` with {type(other).__name__}")

    def substituted(self, pairs: Substitution) -> Value:
        """With other terms in place of some variables."""
        raise self._refuse("being the item of a comprehension")


def takes(model: Callable[..., Any], *arguments: Any, **keywords: Any) -> bool:
    """Whether a model is for a call with such arguments."""
    try:
        inspect.signature(model).bind(*arguments, **keywords)
    except TypeError:
        return False
    return True


@dataclass(frozen=True, eq=False)
class Scalar(Value):
    """A value that is one term."""

    term: Term
    sort: ClassVar[Sort]

    @classmethod
    def unknown(cls, at: Context, name: str) -> Self:
        return cls(at.constant(name, cls.sort))

    @classmethod
    def term_of(cls, at: Context, value: Value) -> Term:
        """The term of a value that has to be of this kind."""
        made = cls.made_from(at, value)
        assert isinstance(made, Scalar)
        return made.term

    def check_hashable(self) -> None:
        pass

    def equals(self, at: Context, other: Value) -> Formula:
        return self.term == self.term_of(at, other)

    def choose(self, at: Context, condition: Formula, other: Value) -> Value:
        return replace(self, term=z3.If(condition, self.term, self.term_of(at, other)))

    def substituted(self, pairs: Substitution) -> Value:
        return replace(self, term=z3.substitute(self.term, *pairs))


class Bool(Scalar):
    """True or False."""

    sort = logic.BOOL

    def truth(self, at: Context) -> Formula:
        return self.term


class Nothing(Value):
    """None."""

    def is_same(self, at: Context, other: Value) -> Formula:
        return logic.TRUE if isinstance(other, Nothing) else other.is_same(at, self)


NONE = Nothing()


@dataclass(frozen=True, eq=False)
class Display(Value):
    """A known number of items, in `brackets`: "()", "[]", "{}", or "set"."""

    items: Sequence[Value]
    brackets: str = "()"

    def _items_of(self, other: Value) -> Sequence[Value]:
        if (
            not isinstance(other, Display)
            or self.brackets != other.brackets
            or self._is_unordered()
        ):
            raise self._refuse(f"`==` with {type(other).__name__}")
        return other.items

    def _is_unordered(self) -> bool:
        return self.brackets not in ("()", "[]")

    def size(self, at: Context) -> Term:
        if self._is_unordered() and len(self.items) > 1:
            raise self._refuse("`len`")
        return z3.IntVal(len(self.items))

    def item(self, at: Context, index: Value) -> Value:
        term = z3.simplify(index.term) if isinstance(index, Scalar) else logic.FALSE
        place: int = term.as_long() if z3.is_int_value(term) else -1
        if self._is_unordered() or not 0 <= place < len(self.items):
            raise self._refuse("this index")
        return self.items[place]

    def contains(self, at: Context, member: Value) -> Formula:
        return logic.any_of(*(item.equals(at, member) for item in self.items))

    def equals(self, at: Context, other: Value) -> Formula:
        theirs = self._items_of(other)
        if len(theirs) != len(self.items):
            return logic.FALSE
        return logic.all_of(*(a.equals(at, b) for a, b in zip(self.items, theirs, strict=True)))

    def unpack(self, at: Context, count: int) -> Sequence[Value]:
        if self._is_unordered() or count != len(self.items):
            raise Unmodelled(f"{len(self.items)} values are unpacked into {count} names")
        return self.items

    def elements(self, at: Context) -> Sequence[Element]:
        return [Element((), logic.TRUE, item) for item in self.items]

    def as_of(self, at: Context) -> Value:
        return replace(self, items=[item.as_of(at) for item in self.items])

    def substituted(self, pairs: Substitution) -> Value:
        return replace(self, items=[item.substituted(pairs) for item in self.items])


@dataclass(frozen=True, eq=False)
class Slice(Value):
    """`start:stop:step`. A part that is left out is NONE."""

    start: Value
    stop: Value
    step: Value


@dataclass(frozen=True)
class Element:
    """For all `variables` that meet the `condition`, the `value` is a member.

    induction: for members of a tree, its rule of induction, as a function of what is to be shown.
    """

    variables: Sequence[Term]
    condition: Formula
    value: Value
    induction: Callable[[Callable[[Term], Formula]], Formula] | None = None

    def renamed(self) -> Element:
        """The same over new variables."""
        pairs = [(old, logic.new_constant("x", old.sort())) for old in self.variables]
        condition = z3.substitute(self.condition, *pairs)
        return Element([new for _, new in pairs], condition, self.value.substituted(pairs))

    def universally(self, at: Context, body: Formula) -> Formula:
        """That `body` holds of all these members. Over a tree, induction may be used to show it."""
        formula = logic.implies(self.condition, body)
        if self.induction and not at.bound:
            first, others = self.variables[0], self.variables[1:]
            holds = logic.for_all(others, formula)
            at.lemmas.append(self.induction(lambda v: z3.substitute(holds, (first, v))))
        return logic.for_all(self.variables, formula)


class Walk(Protocol):
    """The progress of a `for` loop, as the names `done` and `turns` that invariants may read."""

    # Whether it ends by itself. It need not, if the body adds to what is walked.
    is_finite: bool

    def at_start(self, at: Context) -> dict[str, Value]:
        """Before the first turn."""

    def in_turn(self, at: Context) -> tuple[dict[str, Value], Value, dict[str, Value]]:
        """Any turn: the progress before it, its item, and the progress after it."""

    def at_end(self, at: Context) -> dict[str, Value]:
        """After the last."""


@dataclass(frozen=True, eq=False)
class Shared(Value):
    """A reference to the shared state `key`. Any number of names may hold one."""

    key: str

    def as_of(self, at: Context) -> Value:
        return at.path.shared[self.key]

    def _stored(self, at: Context, outcome: Value | Changed) -> Value:
        if not isinstance(outcome, Changed):
            return outcome
        at.allow_effect()
        at.path.shared[self.key] = outcome.now
        return outcome.result

    def method(self, at: Context, name: str, arguments: Sequence[Value]) -> Value:
        return self._stored(at, self.as_of(at).method(at, name, arguments))

    def with_item(self, at: Context, index: Value, value: Value) -> Value:
        return self._stored(at, self.as_of(at).with_item(at, index, value))

    def without_item(self, at: Context, index: Value) -> Value:
        return self._stored(at, self.as_of(at).without_item(at, index))

    def size(self, at: Context) -> Term:
        return self.as_of(at).size(at)

    def item(self, at: Context, index: Value) -> Value:
        return self.as_of(at).item(at, index)

    def contains(self, at: Context, member: Value) -> Formula:
        return self.as_of(at).contains(at, member)

    def elements(self, at: Context) -> Sequence[Element]:
        return self.as_of(at).elements(at)


Model: TypeAlias = Callable[..., Any]
ModelT = TypeVar("ModelT", bound=Model)
# By the Python function itself, never by its name. The first model that does not give
# NotImplemented is the meaning of a call.
FUNCTIONS: dict[object, list[Model]] = {}
# Each may turn a display or a comprehension into a value that says more, or give NotImplemented.
REFINEMENTS: list[Model] = []


def models(function: object) -> Callable[[ModelT], ModelT]:
    """Give a function of Python's, or of the contracts', a meaning."""

    def register(model: ModelT) -> ModelT:
        FUNCTIONS.setdefault(function, []).append(model)
        return model

    return register


def refines(model: ModelT) -> ModelT:
    """Add to the REFINEMENTS."""
    REFINEMENTS.append(model)
    return model


def refined(at: Context, value: Value) -> Value:
    """The most that is known of a display or a comprehension."""
    for model in REFINEMENTS:
        if (better := model(at, value)) is not NotImplemented:
            assert isinstance(better, Value)
            return better
    return value


@dataclass(frozen=True, eq=False)
class Comprehension(Value):
    """The `members` that a comprehension gives, in `brackets` as for a Display.

    source: what it walks, if it has one `for`; and `keeps_all`, whether each of that gives one.
    count: how many members it has, where that is known.
    """

    members: Sequence[Element]
    brackets: str
    source: Value | None = None
    count: Term | None = None
    keeps_all: bool = False

    def elements(self, at: Context) -> Sequence[Element]:
        return [member.renamed() for member in self.members]

    def size(self, at: Context) -> Term:
        if self.count is None:
            raise self._refuse("`len`")
        return self.count

    def truth(self, at: Context) -> Formula:
        return logic.any_of(*(logic.exists(m.variables, m.condition) for m in self.elements(at)))

    def contains(self, at: Context, member: Value) -> Formula:
        return logic.any_of(*(_matches(at, each, member) for each in self.elements(at)))

    def equals(self, at: Context, other: Value) -> Formula:
        if at.is_code or self.brackets != "set" or getattr(other, "brackets", "set") != "set":
            raise self._refuse("`==`")
        return logic.all_of(included(at, self, other), included(at, other, self))


def included(at: Context, part: Value, whole: Value) -> Formula:
    """That each member of `part` is in `whole`."""
    return logic.all_of(
        *(
            each.universally(
                at, whole.contains(at.given(each.condition, *each.variables), each.value)
            )
            for each in part.elements(at)
        )
    )


def _matches(at: Context, element: Element, member: Value) -> Formula:
    """∃ variables: the element is `member`. A variable that is plainly some term is replaced."""
    formula = logic.all_of(element.condition, element.value.equals(at, member))
    variables = list(element.variables)
    for equation in logic.conjuncts(element.value.equals(at, member)):
        sides = equation.children() if z3.is_eq(equation) else []
        for variable, term in (sides, sides[::-1]) if sides else ():
            if any(variable.eq(x) for x in variables) and not mentions(term, element.variables):
                formula = z3.substitute(formula, (variable, term))
                variables = [x for x in variables if not x.eq(variable)]
    return logic.exists(variables, formula)


def mentions(term: Term, variables: Sequence[Term]) -> bool:
    """Whether any of the variables is in the term."""
    others = [(x, logic.new_constant("other", x.sort())) for x in variables]
    return not z3.substitute(term, *others).eq(term)
