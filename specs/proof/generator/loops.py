"""A loop is cut at its invariants.

They are proved as the loop is entered. Then all that the body changes is forgotten, the invariants
are assumed, and the body is run once from there: it must end with them true, and the measure lower.
"""

from __future__ import annotations

import ast
from collections.abc import Sequence
from dataclasses import replace

import z3

from specs.proof import logic
from specs.proof.generator import ownership, statements
from specs.proof.generator.expressions import condition, evaluate
from specs.proof.generator.records import Namespace
from specs.proof.generator.state import Context, Output, Path, Unmodelled
from specs.proof.generator.values import Shared, Value, Walk
from specs.proof.logic import Formula, Term
from specs.proof.plan import Loop

Names = dict[str, Value]
PROGRESS = ("done", "turns")


def head_of(node: ast.While | ast.For) -> str:
    """How a plan names a loop."""
    return "while" if isinstance(node, ast.While) else f"for {ast.unparse(node.target).strip('()')}"


def loops_in(definition: ast.FunctionDef) -> list[ast.While | ast.For]:
    """In the order of the source."""
    found = [node for node in ast.walk(definition) if isinstance(node, ast.While | ast.For)]
    return sorted(found, key=lambda node: (node.lineno, node.col_offset))


def decreases(before: Sequence[Term], after: Sequence[Term]) -> Formula:
    """From the left, the first number that differs is lower, and was not below 0."""
    falls = logic.FALSE
    for old, new in reversed(list(zip(before, after, strict=True))):
        falls = z3.Or(z3.And(new < old, old >= 0), z3.And(new == old, falls))
    return falls


def execute_loop(node: ast.While | ast.For, at: Context) -> list[statements.Exit]:
    """Every way out of a loop."""
    return _Cut(node, at).exits()


class _Cut:
    def __init__(self, node: ast.While | ast.For, at: Context) -> None:
        self.node, self.at = node, at
        self.loop: Loop = at.calls.loop_of(node, at)
        names = [x for x in ast.walk(node) if isinstance(x, ast.Name)]
        self.assigned = {x.id for x in names if isinstance(x.ctx, ast.Store)}
        self.walk: Walk | None = None
        self.walked: Value | None = None
        if isinstance(node, ast.For):
            self.walked = evaluate(node.iter, at)
            self.walk = self.walked.walk(at)
            if self.walk.is_finite:  # So it must stay as it is.
                ownership.give_away(at, self.walked)
        self.outside = dict(at.notes)
        self.names: Names = {f"outer_{x}": self.outside[x] for x in PROGRESS if x in self.outside}
        self.names["entry"] = Namespace(at.calls.names_at(at))

    def exits(self) -> list[statements.Exit]:
        at = self._with(self.at, self.walk.at_start(self.at) if self.walk else {})
        at.calls.prove_all(at, "as the loop begins", self.loop.steps["entry"])
        at.calls.prove_all(at, "as the loop begins", self.loop.invariants)
        changed = self._what_the_body_changes()
        self._forget(self.at, changed)
        head = self.at.path.copy()
        ends, others = self._one_turn(replace(self.at, path=head.copy()))
        for end, _ in ends:
            if unforeseen := _changes(replace(self.at, path=head), end) - changed:
                raise Unmodelled(f"the loop changes {sorted(unforeseen)} on some turns only")
            self._check_variables(head, end)
        for end, measure in ends:
            self._close_turn(end, measure)
        return [*map(self._leave, others), self._leave(self._finish())]

    def _with(self, at: Context, progress: Names) -> Context:
        return replace(at, place=self.at.place, notes={**self.names, **progress})

    def _what_the_body_changes(self) -> set[str]:
        """Found by a trial turn, whose conditions are thrown away."""
        trial = replace(self.at, path=self.at.path.copy(), output=Output(()))
        ends, _ = self._one_turn(trial)
        changed = {name for end, _ in ends for name in _changes(self.at, end)}
        changed |= self.assigned
        if isinstance(self.walked, Shared) and self.walked.key in changed:
            raise Unmodelled(f"{self.walked.key} changes while it is walked")
        for end, _ in ends:
            self.at.path.owned &= end.path.owned
        return changed

    def _forget(self, at: Context, changed: set[str]) -> None:
        path = at.path
        for key in sorted(changed & path.shared.keys()):
            path.shared[key] = path.shared[key].forgotten(at, key)
        kinds = at.calls.plans[at.place.routine].variables
        for name in sorted(changed & path.variables.keys()):
            try:
                old = path.variables.pop(name)
                is_rebound = name in self.assigned and name in kinds
                path.variables[name] = (kinds[name].unknown if is_rebound else old.forgotten)(
                    at, name
                )
            except Unmodelled:  # Then it may not be read until it has been assigned again.
                path.owned.discard(name)

    def _check_variables(self, head: Path, end: Context) -> None:
        """The next turn must find the variables as this one took them to be."""
        kinds = end.calls.plans[end.place.routine].variables
        for name, value in head.variables.items():
            now = end.path.variables.get(name)
            if now is None or (name not in kinds and not value.is_like(now)):
                raise Unmodelled(f"`{name}` holds another kind of value after a turn")
            if name in head.owned and name not in end.path.owned:
                raise Unmodelled(f"`{name}` may get another name in the loop")

    def _one_turn(
        self, at: Context
    ) -> tuple[list[tuple[Context, list[Term]]], list[statements.Exit]]:
        """The paths that get to the end of the body, with the measure before it; and the others."""
        node = self.node
        after: Names = {}
        if isinstance(node, ast.For):
            before, item, after = self._current_walk(at).in_turn(at)
            at = self._with(at, before)
        else:
            at = self._with(at, {})
        at.calls.assume_all(at, self.loop.invariants)
        measure = at.calls.measure(at, self.loop.measures)
        after = {**after, "turn": Namespace(at.calls.names_at(at))}
        at.calls.statement = node
        if isinstance(node, ast.For):
            statements.assign(node.target, item, at)
        else:
            at.assume(condition(node.test, at))
        exits = statements.execute(node.body, at)
        ends = [(self._with(x.at, after), measure) for x in exits if x.how == statements.ON]
        return ends, [x for x in exits if x.how != statements.ON]

    def _current_walk(self, at: Context) -> Walk:
        assert self.walk is not None
        assert isinstance(self.node, ast.For)
        if self.walk.is_finite:
            return self.walk
        if not isinstance(self.node.iter, ast.Name) or self.node.iter.id in self.assigned:
            raise Unmodelled("a list that may grow must be walked by its own name")
        return evaluate(self.node.iter, at).walk(at)

    def _close_turn(self, end: Context, measure: list[Term]) -> None:
        end.end_of_path("at the end of a turn")
        end.calls.prove_all(end, "at the end of a turn", self.loop.steps["end"])
        end.calls.prove_all(end, "at the end of a turn", self.loop.invariants)
        if not (self.walk and self.walk.is_finite):
            falls = decreases(measure, end.calls.measure(end, self.loop.measures))
            end.prove("at the end of a turn", "the loop's measure falls", falls)

    def _finish(self) -> statements.Exit:
        at = self._with(self.at, self._current_walk(self.at).at_end(self.at) if self.walk else {})
        at.calls.assume_all(at, self.loop.invariants)
        if isinstance(self.node, ast.While):
            at.calls.statement = self.node
            at.assume(z3.Not(condition(self.node.test, at)))
        at.calls.prove_all(at, "as the loop ends", self.loop.steps["exit"])
        return statements.Exit(at)

    def _leave(self, exit: statements.Exit) -> statements.Exit:
        how = statements.RETURN if exit.how == statements.RETURN else statements.ON
        return exit._replace(at=replace(exit.at, notes=self.outside), how=how)


def _changes(before: Context, after: Context) -> set[str]:
    old = {**before.path.variables, **before.path.shared}
    new = {**after.path.variables, **after.path.shared}
    return {name for name in old if new.get(name) is not old[name]}
