"""Hands a condition to Z3."""

from hashlib import sha256

import z3

from specs.proof.generator.state import Condition

# Z3 counts its own steps, so a verdict does not depend on the machine or on its load.
STEPS = 10_000_000
# For hypotheses alone. A contradiction that could make a condition's proof empty is found sooner.
STEPS_FOR_FALSE = 300_000
# Within one process. A changed routine has many conditions in common with the sound one.
_VERDICTS: dict[tuple[bytes, int, int], tuple[bool, int]] = {}


def smt_lib(condition: Condition) -> str:
    """The hypotheses and the negated goal, which are unsatisfiable if the condition holds."""
    # What `Solver.to_smt2` calls. Adding the formulas to a solver first takes five times as long.
    known, denial = [each.as_ast() for each in condition.hypotheses], z3.Not(condition.goal)
    text: str = z3.Z3_benchmark_to_smtlib_string(
        denial.ctx_ref(),
        "",
        "",
        "unknown",
        "",
        len(known),
        (z3.Ast * len(known))(*known),
        denial.as_ast(),
    )
    return text


def refutes(text: str, steps: int = STEPS, seed: int = 0) -> tuple[bool, int]:
    """Whether Z3 finds a problem unsatisfiable, and the steps that it took.

    It uses a quantified formula only where a trigger matches. That is quick, and predictable; but
    when it fails, it has no counterexample to show.
    """
    problem = sha256(text.encode()).digest(), steps, seed
    if problem not in _VERDICTS:
        _VERDICTS[problem] = _ask_z3(text, steps, seed)
    return _VERDICTS[problem]


def _ask_z3(text: str, steps: int, seed: int) -> tuple[bool, int]:
    solver = z3.SimpleSolver(ctx=z3.Context())
    solver.set(auto_config=False, mbqi=False, random_seed=seed, rlimit=steps)
    solver.from_string(text)
    verdict = solver.check()
    return verdict == z3.unsat, solver.statistics().get_key_value("rlimit count")
