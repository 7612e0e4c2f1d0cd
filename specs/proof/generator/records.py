"""What a claim is given in the proof: a record whose fields are symbolic."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import Changed, Value
from specs.proof.logic import Formula


@dataclass(frozen=True, eq=False)
class Namespace(Value):
    """Values by name. Its other properties and methods are those of `like`, by their source."""

    fields: Mapping[str, Value]
    like: type = object

    def field(self, at: Context, name: str) -> Value:
        if name in self.fields:
            return self.fields[name]
        member = None if at.is_code else getattr(self.like, name, None)
        if isinstance(member, property) and member.fget:
            return at.calls.value_of(at, member.fget, [self])
        raise Unmodelled(f"there is no `.{name}` in the proof's {self.like.__name__}")

    def method(self, at: Context, name: str, arguments: Sequence[Value]) -> Value | Changed:
        if at.is_code or not callable(member := getattr(self.like, name, None)):
            raise Unmodelled(f"there is no `.{name}()` in the proof's {self.like.__name__}")
        result: Value = at.calls.apply(at, member, [self, *arguments])
        return result


class Setting:
    """What some routines are proved with: axioms, shared state, and the fields of their records.

    A record has the routine's arguments and results, by name. The rest of it comes from here.
    """

    axioms: Mapping[str, Formula]
    # Shared state that only the proof has, which any routine may change.
    ghosts: Sequence[str] = ()
    # Whether a `Label` is a real one. Otherwise it stands for a value of any total order.
    has_labels = False

    def begin(self, at: Context, routine: str) -> None:
        """Make the shared state, as any call of `routine` may find it."""

    def notes(self, at: Context) -> dict[str, Value]:
        """What invariants may read but variables, such as `world`."""
        return {}

    def fields(
        self, at: Context, before: Mapping[str, Value], now: Mapping[str, Value]
    ) -> dict[str, Value]:
        """A record's other fields, from the variables and the notes `before` the call and `now`."""
        return {}

    def after_preconditions(self, at: Context, routine: str) -> None:
        """Prove what the preconditions have to give before the body begins."""

    def after_postconditions(self, at: Context, routine: str, record: Namespace) -> None:
        """Prove what `after_call` takes a routine to give beyond its contract."""

    def after_call(self, at: Context, callee: str, record: Namespace) -> None:
        """Note a call that has returned."""
