"""A finished recording: what the narration and the page are both made from."""

from dataclasses import dataclass

from bmssp.contracts.audit import Audit
from bmssp.contracts.claim import SomeClaim
from bmssp.contracts.register import CLAIMS
from bmssp.contracts.words import Words
from bmssp.explain.steps import CallNode, Step
from bmssp.verify.variant import Variant


@dataclass(frozen=True)
class Story:
    """The steps and calls of the run of `audit`, which is of a faulty `variant` if there is one."""

    title: str
    audit: Audit
    words: Words
    levels: int
    steps: list[Step]
    calls: list[CallNode]
    variant: Variant | None

    @property
    def parameters(self) -> str:
        """The size, k, t and l."""
        world = self.audit.world
        return f"n = {len(world.edges)}, k = {world.k}, t = {world.t}, top level l = {self.levels}"

    @property
    def claims(self) -> dict[str, SomeClaim]:
        """All that the run enforces."""
        printed = self.variant.claims if self.variant else ()
        return {**CLAIMS, **{claim.id: claim for _, claim in printed}}

    @property
    def changes(self) -> list[str]:
        """What is different in the variant: a summary, then each edit."""
        if self.variant is None:
            return []
        edits = [
            f"in {routine}: `{old.strip()}` becomes `{new}`"
            for routine, old, new in self.variant.edits
        ]
        return [f"Changed ({self.variant.name}): {self.variant.summary}.", *edits]
