import re

import pytest

from bmssp.explain import explain
from bmssp.explain.edits import edited_lines
from bmssp.explain.examples import EXAMPLES
from bmssp.explain.pseudocode import PSEUDOCODE, pseudocode
from bmssp.verify.faults import VARIANTS
from tests.explain.telling import told


@pytest.mark.parametrize("name", VARIANTS)
def test_break_shows_the_edit_and_where_it_matters_and_stops_at_the_claim(cli, name):
    variant = VARIANTS[name]
    code, out = told(cli, "--break", name, "--depth", 0)
    assert (code, out.count("✗"), "The source s " in out) == (1, 1, True)
    assert not re.search(r"[ ,]\d+ ?→", out), "a vertex looks like a length"
    assert f"✗ {variant.breaks}" in out or variant.keeps_going
    assert ("edit first matters here" in out) == bool(variant.edits)
    for edit, line in zip(variant.edits, edited_lines(variant), strict=True):
        assert edit.new in line.after
        assert f"- {line.before} + {line.after}" in out


@pytest.mark.parametrize("name", VARIANTS)
def test_each_edit_to_a_routine_with_pseudocode_replaces_one_line_of_it(name):
    for edit in edited_lines(VARIANTS[name]):
        shown = pseudocode([edit], ())
        replaced = [part for part, lines in shown.items() for line in lines if line[3]]
        assert replaced == [edit.part] * (edit.part in PSEUDOCODE)


@pytest.mark.parametrize("name", VARIANTS)
def test_any_variant_can_be_told_on_an_example_that_is_not_made_for_it(name):
    for example in list(EXAMPLES)[list(VARIANTS).index(name) % 4 :: 4]:
        explanation = explain(example=example, fault=name)
        assert (explanation.failure or "does not expose") in explanation.text()
        assert explanation.html().endswith("</html>\n")


@pytest.mark.parametrize(
    ("example", "fault", "happened", "sound", "untrue"),
    [
        ("pivots", "every-root-is-a-pivot", "P = {w, x, y, z}", "P = {x}", "or more vertices"),
        ("base-case", "base-case-never-stops", "(number 5)", "a partial execution", "at most"),
        ("base-case", "base-case-stops-at-k", "returns B' = ∞", "gives c", "heap is empty"),
        ("partial", "deferred-dropped", "The iteration ends", "BatchPrepend puts", "waits in K"),
        ("partial", "partial-reports-success", "returns B' = ∞", "B' = 3", "D is empty"),
        ("ties", "no-tie-break", "b → c raises", "no edge relaxes", "b → c improves"),
        ("queue", "batch-halves-swapped", "D now has", "halved at medians", "at the front"),
    ],
)
def test_sentences_tell_what_the_edited_code_did(example, fault, happened, sound, untrue):
    story = explain(example=example, fault=fault)._story
    assert happened in story.steps[story.cause.step].sentence
    assert sound in story.remark
    assert [step.sentence for step in story.steps if untrue in step.sentence] == []


def test_a_faulty_transform_is_drawn_as_it_came_out():
    explanation = explain(fault="cycle-left-open")
    edges = next(line for line in explanation.text().splitlines() if line.startswith("Edges"))
    assert ("#" in edges, "transform-keeps-distances" in explanation.failure) == (True, True)
