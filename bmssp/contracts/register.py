"""The register: every claim, in the paper's order."""

import pkgutil
import re
from collections.abc import Mapping
from importlib import import_module
from types import MappingProxyType

from bmssp import contracts
from bmssp.contracts.claim import Claim, SomeClaim


def _place_in_paper(claim: SomeClaim) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", claim.id.partition("/")[0])]


_MODULES = sorted(module.name for module in pkgutil.iter_modules(contracts.__path__))
_DEFINED = [
    member
    for name in _MODULES
    if name != "register"
    for member in vars(import_module(f"bmssp.contracts.{name}")).values()
    if isinstance(member, Claim)
]

CLAIMS: Mapping[str, SomeClaim] = MappingProxyType(
    {claim.id: claim for claim in sorted(_DEFINED, key=_place_in_paper)}
)
