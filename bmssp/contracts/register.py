"""The register: every claim that a checked run enforces, in the paper's order."""

import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from bmssp.contracts import frontier, labels, lemma_3_1, lemma_3_2, lemma_3_3, lemma_3_7, section_2
from bmssp.contracts.claim import Claim


def _place_in_paper(claim: Claim[Any]) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", claim.id.partition("/")[0])]


_DEFINED = [
    member
    for module in (section_2, labels, frontier, lemma_3_1, lemma_3_2, lemma_3_3, lemma_3_7)
    for member in vars(module).values()
    if isinstance(member, Claim)
]

CLAIMS: Mapping[str, Claim[Any]] = MappingProxyType(
    {claim.id: claim for claim in sorted(_DEFINED, key=_place_in_paper)}
)
