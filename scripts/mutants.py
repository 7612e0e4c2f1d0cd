"""`make mutants`: run the tests on each of cosmic-ray's mutants of bmssp/algorithm.

Mutants are made in a copy of the project. Only tests that leave the source alone are used: those
of the faulty variants edit it, and would fail on any mutant of a line that they edit.
"""

import ast
import multiprocessing
import os
import resource
import shutil
import signal
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EQUIVALENT = ROOT / "specs" / "equivalent_mutants.toml"
# After a module's own tests, in this order: the first few kill most mutants at once.
_TESTS = (
    "tests/algorithm/test_solver.py::test_seeded_cases_agree_with_networkx",
    "tests/contracts/test_enforcement.py::test_checks_equal_calls",
    "tests/algorithm/test_events.py",
    "tests/algorithm/test_routines.py",
    "tests/algorithm/test_solver.py::test_the_result_tells_its_parameters",
    "tests/algorithm/test_solver.py::test_a_bound_hides_what_is_not_below_it",
    "tests/contracts/test_enforcement.py::test_checks_off_builds_no_truth_and_runs_no_wrapper",
)
# `is` on numbers depends on the interpreter, and the other two need names to be supplied.
_UNUSED_OPERATORS = ("_Is", "_IsNot", "VariableInserter", "VariableReplacer")
_CPU_SECONDS_A_TEST, _MEMORY = 15, 3 << 30


@dataclass(frozen=True)
class Mutant:
    """A module's source with one change. `name` shows the changed line."""

    module: str
    name: str
    source: str


def _behaviour(source: str) -> str:
    """The source without annotations, whose mutants change nothing that runs."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.arg | ast.AnnAssign):
            node.annotation = ast.Constant(None)
        elif isinstance(node, ast.FunctionDef):
            node.returns = None
    return ast.unparse(tree)


def mutants() -> Iterator[Mutant]:
    """Each distinct mutant that compiles."""
    from cosmic_ray.mutating import mutate_code
    from cosmic_ray.plugins import get_operator, operator_names

    names = sorted(name for name in operator_names() if not name.endswith(_UNUSED_OPERATORS))
    for path in sorted((ROOT / "bmssp" / "algorithm").glob("*.py")):
        original = path.read_text(encoding="utf-8")
        seen = {_behaviour(original)}
        for operator in (get_operator(name)() for name in names):
            occurrence = 0
            while (source := mutate_code(original, operator, occurrence)) is not None:
                occurrence += 1
                try:
                    behaviour = _behaviour(source)
                except SyntaxError:
                    continue
                if behaviour not in seen:
                    seen.add(behaviour)
                    yield Mutant(path.name, f"{path.name}: {_change(original, source)}", source)


def _change(original: str, source: str) -> str:
    old, new = original.splitlines(), source.splitlines()
    before, after = next(pair for pair in zip(old, new, strict=False) if pair[0] != pair[1])
    line = after if len(old) == len(new) else f"without {before}"
    return " ".join(line.partition("  #")[0].split())


class _Limits:
    """A pytest plug-in: a test that runs too long ends the process, which kills the mutant."""

    def pytest_runtest_setup(self) -> None:
        signal.setitimer(signal.ITIMER_VIRTUAL, _CPU_SECONDS_A_TEST)


def _run_tests(copy: Path, module: str) -> None:
    os.chdir(copy)
    sys.path.insert(0, str(copy))
    sys.dont_write_bytecode = True
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
    for stream in 1, 2:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    own = [str(path) for path in Path("tests/algorithm").glob(f"test_{module}")]
    flags = ["-x", "--assert=plain", "--tb=no", "--hypothesis-profile=unshrunk"]
    sys.exit(import_module("pytest").main([*flags, *own, *_TESTS], plugins=[_Limits()]))


def survives(mutant: Mutant, copy: Path) -> bool:
    """Whether the tests pass with the mutant in place."""
    path = copy / "bmssp" / "algorithm" / mutant.module
    original = path.read_bytes()
    path.write_text(mutant.source, encoding="utf-8")
    process = multiprocessing.get_context("fork").Process(target=_run_tests, args=(copy, path.name))
    process.start()
    process.join()
    path.write_bytes(original)
    return process.exitcode == 0


def main() -> int:
    """Print the survivors, and write the score into proofs_notes/faults.md."""
    for heavy in "pytest", "hypothesis.stateful", "networkx":
        import_module(heavy)  # Once, before the forks. The package itself must not be loaded yet.
    reasons = tomllib.loads(EQUIVALENT.read_text(encoding="utf-8"))
    equivalent = {name for names in reasons.values() for name in names}
    everything = list(mutants())
    survivors = []
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for part in "bmssp", "specs", "tests":
            shutil.copytree(ROOT / part, copy / part, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        for module in sorted({mutant.module for mutant in everything}):
            source = (copy / "bmssp" / "algorithm" / module).read_text(encoding="utf-8")
            if not survives(Mutant(module, "", source), copy):
                raise SystemExit(f"the tests of {module} fail with no mutant")
        for mutant in everything:
            if survives(mutant, copy):
                survivors.append(mutant.name)
                print("equivalent:" if mutant.name in equivalent else "SURVIVED:", mutant.name)
                sys.stdout.flush()
    missed = [name for name in survivors if name not in equivalent]
    killed = len(everything) - len(survivors)
    score = killed / (killed + len(missed))
    summary = (
        f"Of {len(everything)} mutants, {killed} were killed, {len(survivors) - len(missed)} are "
        f"equivalent, and {len(missed)} survived: {score:.1%} of those that are not equivalent "
        "were killed." + "".join(f"\n- Survived: `{name}`" for name in missed)
    )
    print(summary)
    pages = import_module("specs.pages")
    pages.replace_section(ROOT / "proofs_notes" / "faults.md", "mutants", summary)
    return int(score < 0.95)


if __name__ == "__main__":
    raise SystemExit(main())
