"""A recorded run as text: the recursion as an indented tree."""

from collections.abc import Iterator

from bmssp.contracts.words import counted
from bmssp.explain.steps import Step
from bmssp.explain.story import Story


def narrate(story: Story, depth: int | None, all_claims: bool) -> Iterator[str]:
    """The lines. A call below `depth` is folded into one, unless the run went wrong in it."""
    yield from filter(None, (story.title, story.parameters, *story.changes))
    yield ""
    failing = set()
    call = story.steps[-1].call
    while call is not None:
        failing.add(call)
        call = story.calls[call].parent

    index = 0
    while index < len(story.steps):
        step = story.steps[index]
        node = None if step.call is None else story.calls[step.call]
        margin = "" if node is None else "│ " * node.depth
        if node is not None and node.first == index:
            if depth is not None and node.depth > depth and step.call not in failing:
                assert node.last is not None
                checks = sum(len(folded.readings) for folded in story.steps[index : node.last + 1])
                yield f"{margin}▸ {node.title}: {node.outcome}, {node.result} ({checks} checks)"
                index = node.last + 1
                continue
            yield f"{margin}┌ {node.title}"
        inner = "" if node is None else f"{margin}│ "
        yield inner + step.sentence
        yield from (f"{inner}  {line}" for line in _claim_lines(story, step, all_claims))
        if node is not None and node.last == index:
            yield f"{margin}└ {node.outcome}"
        index += 1
    if story.steps[-1].kind == "end":
        words = story.words
        distances = (
            f"{words.name(v)} {words.length(x)}" for v, x in enumerate(story.audit.world.d_hat)
        )
        yield f"Distances: {', '.join(distances)}"
        if story.variant:
            yield (
                f"This graph does not expose {story.variant.name}. Leave it out to "
                "get one that does."
            )


def _claim_lines(story: Story, step: Step, all_claims: bool) -> Iterator[str]:
    claims = story.claims
    held = [(claim_id, text) for claim_id, holds, text in step.readings if holds]
    told = [(claim_id, text) for claim_id, text in held if all_claims or not claims[claim_id].minor]
    yield from (f"✓ {claim_id}: {text}" for claim_id, text in told)
    if folded := len(held) - len(told):
        yield f"✓ {counted(folded, 'claim')} on the bookkeeping"
    for claim_id, holds, _ in step.readings:
        if not holds:
            yield f"✗ {claim_id}: {claims[claim_id].statement}"
            yield f"  Why it matters: {claims[claim_id].purpose}"
