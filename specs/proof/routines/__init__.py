"""The proof of each routine. Read one beside its namesake in `bmssp/algorithm`."""

import pkgutil
from importlib import import_module

from specs.proof.plan import Plan

PLANS = {
    member.name: member
    for module in pkgutil.iter_modules(__path__)
    for member in vars(import_module(f"{__name__}.{module.name}")).values()
    if isinstance(member, Plan)
}
