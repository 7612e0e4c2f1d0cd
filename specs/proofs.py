"""Z3 proofs, for graphs of any size. `python -m specs.proofs` runs them and prints the results.

A proof is worth little if its hypotheses contradict each other, or if the conclusion holds without
them. So each also shows that the hypotheses can be met, and that it fails without any one of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import z3

from bmssp.graph.labels import VERTEX, extended

Formula = Any
_TIMEOUT_MS = 60_000


@dataclass(frozen=True)
class Theorem:
    """Named hypotheses and a conclusion."""

    name: str
    hypotheses: dict[str, Formula]
    conclusion: Formula

    def is_proved(self) -> bool:
        """No model has the hypotheses true and the conclusion false."""
        return _check(*self.hypotheses.values(), z3.Not(self.conclusion)) == "unsat"

    def can_be_met(self) -> bool:
        """Some model has the hypotheses true."""
        return _check(*self.hypotheses.values()) == "sat"

    def needs(self, hypothesis: str) -> bool:
        """Without this hypothesis there is a counterexample."""
        others = [formula for name, formula in self.hypotheses.items() if name != hypothesis]
        return _check(*others, z3.Not(self.conclusion)) == "sat"


def _check(*formulas: Formula) -> str:
    solver = z3.Solver()
    solver.set(timeout=_TIMEOUT_MS)
    solver.add(*formulas)
    return str(solver.check())


def _label(name: str) -> Any:
    return (z3.Real(f"{name}_length"), *z3.Ints(f"{name}_hops {name}_vertex {name}_predecessor"))


def _less(a: Any, b: Any) -> Formula:
    """Python's `<` on tuples."""
    if not a:
        return z3.BoolVal(False)
    return z3.Or(a[0] < b[0], z3.And(a[0] == b[0], _less(a[1:], b[1:])))


def _label_order() -> Iterator[Theorem]:
    a, b, c = map(_label, "abc")
    head, weight = z3.Int("head"), z3.Real("weight")
    yield Theorem(
        "of two different labels, exactly one is less",
        {"they differ": z3.Or(*(x != y for x, y in zip(a, b, strict=True)))},
        z3.Xor(_less(a, b), _less(b, a)),
    )
    yield Theorem(
        "labels of different vertices never tie",
        {"the vertices differ": a[VERTEX] != b[VERTEX]},
        z3.Or(_less(a, b), _less(b, a)),
    )
    yield Theorem(
        "the order is transitive", {"a < b": _less(a, b), "b < c": _less(b, c)}, _less(a, c)
    )
    # `extended` is the package's own function, run on Z3's terms.
    yield Theorem(
        "one more edge gives a greater label",
        {"the weight is not negative": weight >= 0},
        _less(a, extended(a, head, weight)),
    )
    yield Theorem(
        "extension by the same edge keeps the order",
        {"a ≤ b": z3.Not(_less(b, a))},
        z3.Not(_less(extended(b, head, weight), extended(a, head, weight))),
    )


def _pull_minimum() -> Iterator[Theorem]:
    """Lemma 3.6. Labels are reals here: any finite total order embeds in them."""
    vertex = z3.DeclareSort("Vertex")
    u, v, w = z3.Consts("u v w", vertex)
    d, d_hat = (z3.Function(name, vertex, z3.RealSort()) for name in ("d", "d_hat"))
    in_s = z3.Function("in_S", vertex, z3.BoolSort())
    visits = z3.Function("visits", vertex, vertex, z3.BoolSort())  # The path to v visits u.
    bound, split, lower = z3.Reals("B split lower")

    def in_x(x: Any) -> Formula:
        return z3.And(in_s(x), d_hat(x) < split)

    def under(member: Any, x: Any, *, complete: bool) -> Formula:
        return z3.Exists(u, z3.And(member(u), visits(x, u), d_hat(u) == d(u) if complete else True))

    def covers(member: Any, limit: Any) -> Formula:
        open_below = z3.And(d_hat(v) != d(v), d(v) < limit)
        return z3.ForAll(v, z3.Implies(open_below, under(member, v, complete=True)))

    shared = {
        "distances grow along a path": z3.ForAll([u, v], z3.Implies(visits(v, u), d(u) <= d(v))),
        "every incomplete vertex below B is in T(S*)": covers(in_s, bound),
        "the split is at most B": split <= bound,
    }
    yield Theorem("Lemma 3.6: X is a frontier below the split", shared, covers(in_x, split))
    transitive = z3.Implies(z3.And(visits(w, v), visits(v, u)), visits(w, u))
    yield Theorem(
        "Lemma 3.6: S and X have the same tree below the split",
        shared
        | {
            "a prefix of a shortest path is one": z3.ForAll([u, v, w], transitive),
            "the lower bound is at most the split": lower <= split,
        },
        z3.Implies(d(w) < lower, under(in_s, w, complete=False) == under(in_x, w, complete=False)),
    )


def _sizes() -> Iterator[Theorem]:
    """Lemma 3.9, in the unit k·2^((l-1)t). `fan` is 2^t."""
    unit, fan, before, last, added, reached = z3.Ints("unit fan before last added reached")
    early_exit = z3.Bool("early_exit")
    yield Theorem(
        "Lemma 3.9: |U| ≤ 4k·2^(lt), given that for the level below",
        {
            "the unit is not negative": unit >= 0,
            "t ≥ 1": fan >= 2,
            "the last iteration began below the workload": before < unit * fan,
            "its call kept the bound": last <= 4 * unit,
            "after the early exit, W adds nothing to U": z3.Implies(early_exit, added == 0),
            "otherwise it adds at most k|S| ≤ k·2^(lt)": z3.Or(early_exit, added <= unit * fan),
        },
        before + last + added <= 4 * unit * fan,
    )
    settled, workload = z3.Ints("settled workload")
    empty, partial = z3.Bools("empty partial")
    yield Theorem(
        "Lemma 3.9: a partial execution has |U| ≥ k·2^(lt)",
        {
            "the loop has ended": z3.Not(z3.And(settled < workload, z3.Not(empty))),
            "repair 2: an empty queue returns B": z3.Implies(empty, z3.Not(partial)),
        },
        z3.Implies(partial, settled >= workload),
    )
    limit, layer, degree = z3.Ints("limit layer degree")
    yield Theorem(
        "Lemma 3.2: |W| ≤ (Δ + 1)·k|S| at the early exit",
        {
            "the last round began with |W| ≤ k|S|": before <= limit,
            "its layer is part of W": layer <= before,
            "each vertex adds at most Δ": reached <= before + degree * layer,
            "Δ ≥ 0": degree >= 0,
        },
        reached <= (degree + 1) * limit,
    )


THEOREMS = (*_label_order(), *_pull_minimum(), *_sizes())


def main() -> int:
    """Print a line a theorem."""
    sound = True
    for theorem in THEOREMS:
        checks = [
            theorem.is_proved(),
            theorem.can_be_met(),
            *map(theorem.needs, theorem.hypotheses),
        ]
        print("proved:" if all(checks) else f"FAILED {checks}:", theorem.name)
        sound &= all(checks)
    return 0 if sound else 1


if __name__ == "__main__":
    raise SystemExit(main())
