"""Calls in a routine's body. A call of another routine is its contract, and nothing more."""

from __future__ import annotations

import ast
from collections.abc import Mapping, Sequence
from dataclasses import replace

from specs.proof.generator import loops, ownership, statements
from specs.proof.generator.expressions import Global, evaluate
from specs.proof.generator.reading import Reader
from specs.proof.generator.source import Function
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import NONE, Display, Value
from specs.proof.logic import Term
from specs.proof.plan import Loop, Plan

# Expressions, and functions, that give an object which nothing else holds.
_MAKERS = (ast.List, ast.Dict, ast.Set, ast.ListComp, ast.SetComp, ast.DictComp, ast.BinOp)
_MAKING_FUNCTIONS = (set, list, dict, sorted)
_ROOTS = ("run", "self")


class Calls(Reader):
    """What the evaluator asks of the program."""

    def __init__(self, program: Mapping[str, Function], plans: Mapping[str, Plan], plan: Plan):
        super().__init__(program, plans, plan)
        self.statement: ast.stmt = ast.Pass()
        self.own_measure: list[Term] = []
        self._running = {id(function.running): function for function in program.values()}
        self._inlining: list[str] = []

    def locals_of(self, routine: str) -> set[str]:
        """The names that are local in all of a routine, as it assigns to them somewhere."""
        names: set[str] = set(self.program[routine].parameters)
        waiting: list[ast.AST] = [*self.program[routine].body]
        for node in waiting:
            if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
                names.add(node.id)
            is_scope = isinstance(node, ast.comprehension)
            waiting += [node.iter, *node.ifs] if is_scope else ast.iter_child_nodes(node)  # type: ignore[attr-defined]
        return names

    def fixed_names(self, routine: str) -> set[str]:
        """Those that must go on naming the object that the caller gave."""
        plan = self.plans[routine]
        # Where steps stand in for a contract, they read the arguments by their names.
        given = self.program[routine].parameters if plan.contract else []
        return {*_ROOTS, *plan.changes, *given}

    def loop_of(self, node: ast.While | ast.For, at: Context) -> Loop:
        """The plan for a loop. Plans and loops go together in order, and must begin alike."""
        found = loops.loops_in(self.program[at.place.routine].definition)
        planned, index = self.plans[at.place.routine].loops, found.index(node)
        heads = [loops.head_of(each) for each in found]
        if heads != [loop.head for loop in planned] or not planned[index].invariants:
            raise Unmodelled(
                f"a loop has no invariant: the routine has {heads}, and its plan has "
                f"{[loop.head for loop in planned if loop.invariants]}"
            )
        return planned[index]

    def _callee(self, node: ast.expr, at: Context) -> Function | None:
        """The routine that an expression calls, if it is a call of one."""
        match node:
            case ast.Call(ast.Name() as name) if isinstance(x := evaluate(name, at), Global):
                return self._running.get(id(x.thing))
            case ast.Call(ast.Attribute(ast.Name("self"), name)) if (
                at.is_code and "self" not in at.local and name in self.program
            ):
                return self.program[name] if self.program[name].parameters[:1] == ["self"] else None
        return None

    def newness(self, node: ast.expr, at: Context) -> Sequence[bool]:
        """For each part of an expression's value, whether nothing else holds it."""
        if callee := self._callee(node, at):
            plan = self.plans[callee.name]
            return [name in plan.new for name in plan.returns]
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            called = evaluate(node.func, at)
            thing = called.thing if isinstance(called, Global) else None
            return [thing in _MAKING_FUNCTIONS or isinstance(thing, type)]
        is_copy = isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "copy"
        return [is_copy or isinstance(node, _MAKERS)]

    def evaluate(self, node: ast.Call, at: Context) -> Value:
        """Any call."""
        if callee := self._callee(node, at):
            return self._by_contract(callee, node, at)
        if isinstance(node.func, ast.Attribute):
            return self._method(node, node.func, at)
        return self._function(evaluate(node.func, at), node, at)

    def _function(self, function: Value, node: ast.Call, at: Context) -> Value:
        if not isinstance(function, Global) or not all(each.arg for each in node.keywords):
            raise Unmodelled(f"a call of `{ast.unparse(node.func)}` is not modelled")
        arguments = [evaluate(each, at) for each in node.args]
        named = {str(each.arg): evaluate(each.value, at) for each in node.keywords}
        outcome = self.apply(at, function.thing, arguments, **named)
        # A function may change its first argument, as `heappush` does.
        return (
            ownership.stored_back(at, node.args[0], arguments[0], outcome) if arguments else outcome
        )

    def _method(self, node: ast.Call, method: ast.Attribute, at: Context) -> Value:
        holder, name, given = method.value, method.attr, node.args
        match holder:  # What `setdefault` returns is part of its dict, so the two calls are one.
            case ast.Call(ast.Attribute(inner, "setdefault"), [key, default], []):
                if list(self.newness(default, at)) != [True]:
                    raise Unmodelled("what `setdefault` stores may have another name")
                holder, name, given = inner, f"setdefault_{name}", [key, default, *given]
            case _ if name.startswith("setdefault_"):
                raise Unmodelled(f"Python has no `.{name}()`")
        receiver = evaluate(holder, at)
        if isinstance(receiver, Global):
            return self._function(receiver.field(at, name), node, at)
        if node.keywords:
            raise Unmodelled("keyword arguments are not modelled for a method")
        arguments = [evaluate(each, at) for each in given]
        ownership.give_away(at, *arguments)
        return ownership.stored_back(at, holder, receiver, receiver.method(at, name, arguments))

    def _arguments(
        self, callee: Function, node: ast.Call, at: Context
    ) -> dict[str, tuple[ast.expr, Value]]:
        """By parameter: the expression that is passed, and its value."""
        given = [node.func.value] if isinstance(node.func, ast.Attribute) else []
        passed = [(each, evaluate(each, at)) for each in (*given, *node.args)]
        missing, defaults = len(callee.parameters) - len(passed), callee.definition.args.defaults
        if node.keywords or not 0 <= missing <= len(defaults):
            raise Unmodelled(f"{callee.name} takes {len(callee.parameters)} arguments, by position")
        where = replace(at, is_code=False, local={}, globals=callee.globals)
        passed += [(each, evaluate(each, where)) for each in defaults[len(defaults) - missing :]]
        return dict(zip(callee.parameters, passed, strict=True))

    def _by_contract(self, callee: Function, node: ast.Call, at: Context) -> Value:
        plan, contract = self.plans[callee.name], callee.contract
        if plan.inline:
            return self._inlined_expression(callee, node, at)
        if contract is None or not at.is_code:
            raise Unmodelled(f"{callee.name} has no contract, and its plan is not `inline`")
        passed = self._arguments(callee, node, at)
        ownership.give_away(at, *(x for name, (_, x) in passed.items() if name not in plan.changes))
        owners = {x: ownership.owner_of(at, *passed[x]) for x in plan.changes if x in passed}
        if len(set(owners.values())) < len(owners):
            raise Unmodelled("one object is passed twice to be changed")
        arguments = {x: plan.variables[x].made_from(at, value) for x, (_, value) in passed.items()}
        before = {**arguments, **plan.setting.notes(at)}
        record = self.record(at, callee.name, before, before)
        self.prove_claims(at, f"before the call of {callee.name}", contract.require, record)
        self._prove_descent(at, callee.name, arguments)

        for name in plan.changes:
            at.allow_effect()
            if name in owners:
                arguments[name] = at.path.variables[owners[name]] = arguments[name].forgotten(
                    at, name
                )
            else:
                at.path.shared[name] = at.path.shared[name].forgotten(at, name)
        results = {name: kind.unknown(at, name) for name, kind in plan.returns.items()}
        now = {**arguments, **plan.setting.notes(at), **results}
        record = self.record(at, callee.name, before, now)
        self.assume_claims(at, contract.ensure, record)
        self.plan.setting.after_call(at, callee.name, record)
        parts = list(results.values())
        return NONE if not parts else parts[0] if len(parts) == 1 else Display(parts)

    def _prove_descent(self, at: Context, callee: str, arguments: Mapping[str, Value]) -> None:
        """If the callee can come back to this routine, the measure must be lower by then."""
        reachable = [callee]
        for name in reachable:
            body = (x for node in self.program[name].body for x in ast.walk(node))
            named = {getattr(x, "id", None) or getattr(x, "attr", None) for x in body}
            reachable += [x for x in self.program if x in named and x not in reachable]
        if self.plan.name in reachable:
            theirs = replace(at, path=replace(at.path, variables=dict(arguments)), notes={})
            measure = self.measure(theirs, self.plans[callee].measures)
            if len(measure) != len(self.own_measure):
                raise Unmodelled(f"{callee} and {self.plan.name} need measures of one length")
            falls = loops.decreases(self.own_measure, measure)
            at.prove(f"before the call of {callee}", "the recursion's measure falls", falls)

    def inlined(self, node: ast.expr, at: Context) -> list[statements.Exit] | None:
        """The paths through a call of a routine that has no contract. None for anything else."""
        callee = self._callee(node, at)
        if callee is None or not self.plans[callee.name].inline:
            return None
        assert isinstance(node, ast.Call)
        if callee.name in self._inlining or callee.contract:
            raise Unmodelled(f"{callee.name} is recursive or has a contract, so cannot be `inline`")
        arguments = {name: value for name, (_, value) in self._arguments(callee, node, at).items()}
        ownership.give_away(at, *arguments.values())
        at.output.routines.add(callee.name)
        frame = replace(at.path, variables=arguments, owned=set())
        inner = replace(at, path=frame, place=callee.place(callee.definition), local={}, notes={})
        statement = self.statement
        self._inlining.append(callee.name)
        exits = statements.execute(callee.body, replace(inner, globals=callee.globals))
        self._inlining.pop()
        self.statement = statement
        back = []
        for each in exits:
            path = replace(
                each.at.path, variables=dict(at.path.variables), owned=set(at.path.owned)
            )
            back.append(statements.Exit(replace(at, path=path), value=each.value))
        return back

    def _inlined_expression(self, callee: Function, node: ast.Call, at: Context) -> Value:
        """Within an expression there is no room for a second path."""
        if len(callee.body) != 1 or not isinstance(callee.body[0], ast.Return):
            raise Unmodelled(f"a call of {callee.name} must be all of its statement")
        exits = self.inlined(node, at) or []
        if len(exits) != 1 or exits[0].at.path.facts is not at.path.facts:
            raise Unmodelled(f"a call of {callee.name} must be all of its statement")
        return exits[0].value
