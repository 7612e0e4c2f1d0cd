"""One case, run once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from bmssp.algorithm.assembly import standard
from bmssp.contracts.audit import Audit, Inspector
from bmssp.contracts.claim import Claim, ClaimViolation
from bmssp.errors import InputError
from bmssp.solver import solve, start_run
from bmssp.verify.cases import Case
from bmssp.verify.shrink import shrink
from bmssp.verify.variant import Variant, assembly_of

CRASH = "crash"
# Shrinking stops after runs on this many edges in all. Counted, not timed, so that it repeats.
SHRINK_BUDGET = 60_000


def audit_for(
    variant: Variant | None,
    conjectures: Sequence[tuple[str, Claim[Any]]] = (),
    inspector: Inspector | None = None,
) -> Audit:
    """An audit with the variant's claims and the conjectures. A false conjecture stops nothing."""
    conjectured = {claim.id for _, claim in conjectures}

    def tolerates(claim_id: str) -> bool:
        return claim_id in conjectured or (variant is not None and variant.tolerates(claim_id))

    extra = [*(variant.claims if variant else ()), *conjectures]
    return Audit(inspector=inspector, extra=extra, tolerates=tolerates)


@dataclass(frozen=True)
class Trial:
    """What is being tried: the algorithm or a variant of it, and any conjectures."""

    variant: Variant | None = None
    conjectures: Sequence[tuple[str, Claim[Any]]] = ()

    def failures(self, case: Case, inspector: Inspector | None = None) -> dict[str, str]:
        """What went wrong, by claim id or CRASH. Empty if nothing did."""
        audit = audit_for(self.variant, self.conjectures, inspector)
        assembly = assembly_of(self.variant, True) if self.variant else standard(True)
        try:
            solve(case.graph(), [1], assembly, audit, **case.options)
        except ClaimViolation:
            pass
        except InputError:
            raise
        except Exception as error:
            if not audit.violations:
                return {CRASH: f"the run crashed: {type(error).__name__}: {error}"}
        return {claim_id: str(violation) for claim_id, violation in audit.violations.items()}

    def shrunk(
        self, case: Case, claim_id: str, stopped: Callable[[], bool] = lambda: False
    ) -> Case:
        """A small case on which the same claim fails."""
        budget = SHRINK_BUDGET

        def fails(candidate: Case) -> bool:
            nonlocal budget
            budget -= len(candidate.edges) + 10
            return claim_id in self.failures(candidate)

        # The paper's k and t would change with n.
        run = start_run(case.graph(), [1], standard(False), **case.options)
        return shrink(replace(case, k=run.k, t=run.t), fails, lambda: budget > 0 and not stopped())
