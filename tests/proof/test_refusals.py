"""The generator refuses what it does not model, with the file and the line."""

import sys
from dataclasses import replace
from importlib import import_module, invalidate_caches

import pytest

from bmssp.verify.variant import Edit
from specs.proof.changes import failure_of, first_failure
from specs.proof.generator.source import FOLDER, read_module, read_program
from specs.proof.generator.state import Refusal

PROGRAM = read_program()
START = "reached = set(frontier)"


@pytest.mark.parametrize(
    ("routine", "old", "new", "why"),
    [
        # Syntax and calls.
        ("find_pivots", START, f"{START}; assert reached", "Assert statement is not modelled"),
        ("find_pivots", START, f"{START}; global set", "Global statement"),
        ("find_pivots", START, f"{START}; import os", "Import statement"),
        ("find_pivots", START, f"{START}; f = lambda: 0", "Lambda is not modelled"),
        ("find_pivots", START, f"{START}; print(reached)", "print(Set) is not modelled"),
        ("find_pivots", START, f"{START}; reached.clear()", "`.clear()`"),
        ("find_pivots", START, f"{START}; reached.__ior__(reached)", "`.__ior__()`"),
        ("find_pivots", START, f"{START}; x = (u for u in reached)", "runs later"),
        ("find_pivots", START, f"{START}; x = 0.5", "the constant 0.5"),
        ("find_pivots", START, f"{START}; x = lemma_3_2.built_forest(run)", "is not modelled"),
        ("find_pivots", START, f"{START}; x = run.d", "no `.d`"),
        ("find_pivots", "tree_size(forest, u)", "tree_size(forest, root=u)", "by position"),
        ("scan", "hops + 1", "hops + 2", "a hop count 1"),
        ("scan", "labels[v] = offer", "labels[v - 1] = offer", "Sub with Int"),
        # Frames.
        ("find_pivots", START, f"{START}; run.k = 1", "`.k = …`"),
        ("find_pivots", START, f"{START}; run.labels = run.labels", "`.labels = …`"),
        ("find_pivots", START, f"{START}; run.edges[run.source] = ()", "`[…] = …`"),
        ("tight_forest", "reached and labels[v] ==", "reached.add(v) and labels[v] ==", "may have"),
        (
            "tight_forest",
            "forest.setdefault(u, set()).add(v)",
            "labels[v] = labels[v]",
            "changes d̂",
        ),
        # Aliasing.
        ("find_pivots", START, f"{START}; other = reached", "may have another name"),
        ("find_pivots", START, f"{START}; pair = (reached, 1)", "may have another name"),
        ("find_pivots", START, "reached = other = set(frontier)", "may have another name"),
        ("find_pivots", "reached |= layer", "reached |= layer; layer = reached", "another name"),
        ("find_pivots", "reached |= layer", "layer |= reached", "may"),
        ("bmssp", "settled |= newly_settled", "reached |= newly_settled", "may have another name"),
        (
            "bmssp",
            "(boundary, settled)",
            "(boundary, (settled, settled.update(reached))[0])",
            "both",
        ),
        ("base_case", "found.add(u)", "u in found or found.add(u)", "a change of state within"),
        (
            "open_queue",
            "return (queue,",
            "other = queue; return (queue,",
            "something else may hold",
        ),
        ("iterate", "deferred = []", "deferred = []; other = queue", "another name"),
        ("relax_layer", "next_layer.add(v)", "layer.add(v)", "may"),
        # Rebound and unbound names.
        ("find_pivots", START, f"{START}; run = run", "`run` is rebound"),
        ("scan", "labels = run.labels", "labels = run.labels; heap = [labels[u]]", "is rebound"),
        ("find_pivots", "return (pivots, reached)", "len = 0; return (pivots, reached)", "unbound"),
        ("base_case", "farthest = x", "pass", "`farthest`"),
        ("iterate", "unfinished = [", "x = offer; unfinished = [", "`offer` may be unbound"),
        # Loops and plans.
        ("find_pivots", "for _ in range(run.k)", "while True", "a loop has no invariant"),
        ("find_pivots", "forest = tight", "while 0: pass\n    forest = tight", "has no invariant"),
        ("find_pivots", "tight_forest(run, reached)", "{}", "`forest`|step|Forest|Display"),
        ("find_pivots", "forest = tight", "return (frontier, reached); forest = tight", "no path"),
    ],
)
def test_a_body_is_refused(routine, old, new, why):
    failure = first_failure(PROGRAM, [Edit(routine, old, new)])
    assert failure.startswith(f"refused: {PROGRAM[routine].file}:")
    assert any(part in failure for part in why.split("|")), failure


@pytest.mark.parametrize(
    ("routine", "old", "new", "clause"),
    [
        ("iterate", "level - 1, pull_bound", "level, pull_bound", "the recursion's measure falls"),
        ("base_case", "heappop(heap)[VERTEX]", "heappop(heap)[3]", "the label names a vertex"),
        ("base_case", "heap and len", "len", "the heap is not empty"),
        ("scan", "hops + 1, v, u", "hops + 1, u, v", "the offer names the head and the tail"),
        ("scan", "offer = (", "spare = labels[v][0] + weight; offer = (", "the length is finite"),
        ("open_queue", "(level - 1) * run.t", "(level - 2) * run.t", "exponent is not negative"),
    ],
)
def test_what_could_raise_or_not_end_is_not_proved(routine, old, new, clause):
    assert clause in first_failure(PROGRAM, [Edit(routine, old, new)])


def test_a_routine_with_no_contract_is_refused():
    assert "no contract" in failure_of(PROGRAM, {"scan": replace(PROGRAM["scan"], contract=None)})


@pytest.fixture
def imported(tmp_path, monkeypatch):
    """Imports a module from text, and returns what `read_module` takes."""
    monkeypatch.syspath_prepend(tmp_path)

    def load(text):
        path = tmp_path / "changed.py"
        path.write_text(text, encoding="utf-8")
        invalidate_caches()
        return text, path, import_module("changed")

    yield load
    sys.modules.pop("changed", None)


def source_of(module):
    return (FOLDER / f"{module}.py").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("module", "old", "new", "why"),
    [
        ("base_case", "\ndef scan", "\n@(lambda f: f)\ndef scan", "only decorator"),
        ("base_case", "\n\n\n@contract", "\nheappop = heappush\n@contract", "only imports"),
        (
            "base_case",
            "\n\n\n@contract",
            "\nfrom heapq import heapify as heappop\n@contract",
            "rebound",
        ),
        (
            "base_case",
            "\n\n\n@contract",
            "\nfrom heapq import heapify as len\n@contract",
            "rebound",
        ),
        ("base_case", "\n\n\n@contract", "\ndef scan(): pass\n@contract", "rebound|not the one"),
        ("base_case", "\n\n\n@contract", "\nfrom heapq import *\n@contract", "only imports"),
        ("base_case", "\n\n\n@contract", "\nif Run: pass\n@contract", "only imports"),
        ("base_case", "u: int,", "u: print(end=''),", "runs code"),
        ("base_case", "heap: list[Label], /", "heap: list[Label], /, *more", "positional"),
        ("run", "[Label]\n", "[Label]\n    __eq__ = None\n", "not the one"),
        ("run", "    t: int\n", "    t: int\n    def __post_init__(self): pass\n", "no methods"),
        ("block_queue", "Block(dict[", "Block(OrderedDict[", "not the one"),
    ],
)
def test_a_module_is_refused(imported, module, old, new, why):
    assert old in source_of(module)
    text, path, loaded = imported(source_of(module).replace(old, new, 1))
    with pytest.raises(Refusal, match=why) as refusal:
        list(read_module(text, path, loaded))
    assert refusal.value.place.file == str(path)
    assert refusal.value.place.line > 1


@pytest.mark.parametrize("name", ["scan", "len"])
def test_a_function_replaced_after_the_import_is_refused(imported, name):
    text, path, module = imported(source_of("base_case"))
    assert len(list(read_module(text, path, module))) == 2
    setattr(module, name, lambda *_: None)
    with pytest.raises(Refusal, match=r"not the one that is written|put here from elsewhere"):
        list(read_module(text, path, module))


def test_a_library_function_is_known_by_what_it_is_and_not_by_its_name():
    from heapq import heappushpop

    scan = PROGRAM["scan"]
    swapped = replace(scan, globals={**scan.globals, "heappush": heappushpop})
    assert "heappushpop(Heap, Label) is not modelled" in failure_of(PROGRAM, {"scan": swapped})
