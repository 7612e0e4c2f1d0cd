"""Where the generator is: a path through a routine, and the conditions that it has made so far."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from specs.proof import logic
from specs.proof.logic import Formula, Sort, Term

if TYPE_CHECKING:
    from specs.proof.generator.calls import Calls
    from specs.proof.generator.values import Value


class Place(NamedTuple):
    """A line of source."""

    file: str
    line: int
    routine: str
    text: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: in {self.routine}, at `{self.text}`"


class Unmodelled(Exception):
    """Something that the generator gives no meaning to. It never guesses, and never skips."""


class Refusal(Exception):
    """The same, with its place."""

    def __init__(self, place: Place, why: str) -> None:
        super().__init__(place, why)
        self.place, self.why = place, why

    def __str__(self) -> str:
        return f"{self.place}\n  {self.why}"


@dataclass(frozen=True)
class Condition:
    """A verification condition: the `hypotheses` imply the `goal`, which is part of `clause`."""

    place: Place
    occasion: str
    clause: str
    hypotheses: Sequence[Formula]
    goal: Formula


@dataclass
class Path:
    """One way through the branches, up to some point.

    variables: the locals. owned: those whose object has no other name, and so may be changed.
    shared: state that routines share, such as d̂. facts: all that is known here.
    """

    variables: dict[str, Value] = field(default_factory=dict)
    owned: set[str] = field(default_factory=set)
    shared: dict[str, Value] = field(default_factory=dict)
    facts: list[Formula] = field(default_factory=list)

    def copy(self) -> Path:
        """For another branch. Values never change, so they need no copy."""
        return Path(dict(self.variables), set(self.owned), dict(self.shared), list(self.facts))


@dataclass
class Output:
    """What one routine gives the solver.

    definitions: the meaning of the symbols that stand for derived sets, true on every path.
    ends: the hypotheses at the end of each path, which must not give False.
    """

    axioms: Sequence[Formula]
    definitions: list[Formula] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    ends: list[Condition] = field(default_factory=list)
    # What has been made for a formula, such as T(S) for a set, so that it is made once.
    memo: dict[Any, Any] = field(default_factory=dict)
    # The claims and the routines that conditions were made for.
    claims: set[str] = field(default_factory=set)
    routines: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class Context:
    """Where an expression is evaluated.

    is_code: it is part of a routine, which must not raise, and not of a statement about one.
    guards, bound: the conditions and the variables of the `and`, `if` and `for` around it.
    local: names that those bind, or all the names of a statement.
    notes: names that statements may read but the code cannot, such as a loop's `done`.
    lemmas: instances of lemmas that the statement in hand may use.
    """

    path: Path
    output: Output
    calls: Calls
    place: Place
    globals: Mapping[str, Any]
    is_code: bool = True
    guards: tuple[Formula, ...] = ()
    bound: tuple[Term, ...] = ()
    local: Mapping[str, Value] = field(default_factory=dict)
    notes: Mapping[str, Value] = field(default_factory=dict)
    lemmas: list[Formula] = field(default_factory=list)

    def given(self, guard: Formula, *variables: Term) -> Context:
        """For a part that is evaluated only if `guard` holds, for each value of `variables`."""
        return replace(self, guards=(*self.guards, guard), bound=(*self.bound, *variables))

    def _closed(self, formula: Formula) -> Formula:
        return logic.for_all(self.bound, logic.implies(logic.all_of(*self.guards), formula))

    def assume(self, *facts: Formula) -> None:
        """Add to what is known on this path."""
        self.path.facts.extend(map(self._closed, logic.conjuncts(logic.all_of(*facts))))

    def define(self, *facts: Formula) -> None:
        """Say what new symbols stand for. Something must fit, whatever the old symbols are."""
        self.output.definitions.extend(logic.for_all(self.bound, fact) for fact in facts)

    def prove(self, occasion: str, clause: str, goal: Formula) -> None:
        """Make a condition of each conjunct of `goal`, and then assume it."""
        output = self.output
        for part in logic.conjuncts(goal):
            known = (*output.axioms, *output.definitions, *self.path.facts, *self.lemmas)
            output.conditions.append(
                Condition(self.place, occasion, clause, known, self._closed(part))
            )
            self.assume(part)

    def require(self, goal: Formula, clause: str) -> None:
        """What an operation needs, if it is not to raise or to do something unmodelled."""
        if self.is_code:
            self.prove("for this line to run", clause, goal)

    def end_of_path(self, occasion: str) -> None:
        """Note the hypotheses here, to be tried for a contradiction."""
        known = (*self.output.axioms, *self.output.definitions, *self.path.facts)
        self.output.ends.append(Condition(self.place, occasion, "False", known, logic.FALSE))

    def function(self, name: str, *sorts: Sort) -> Callable[..., Term]:
        """A new symbol. Within a quantifier it depends on the quantified variables too."""
        bound = self.bound
        symbol = logic.new_function(name, *(variable.sort() for variable in bound), *sorts)
        return lambda *arguments: symbol(*bound, *arguments)

    def constant(self, name: str, sort: Sort) -> Term:
        """The same, with no arguments."""
        return self.function(name, sort)()

    def allow_effect(self) -> None:
        """A change of state is modelled only where it is sure to happen, and once."""
        if self.guards or not self.is_code:
            raise Unmodelled("a change of state within `and`, `or`, `if` or a comprehension")
