"""Progress bars on standard error, for runs that a person is watching."""

import sys
from typing import Any

from bmssp.wiring.assembly import Routine


class Progress:
    """A bar that shows itself after half a second, and only on a terminal."""

    def __init__(self, unit: str, total: float | None = None) -> None:
        self._bar: Any = None
        if sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = tqdm(total=total, unit=f" {unit}", delay=0.5, leave=False, unit_scale=True)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def advance(self, amount: float = 1) -> None:
        """Move the bar on."""
        if self._bar is not None:
            self._bar.update(amount)

    def follow_solve(self, name: str, routine: Routine) -> Routine:
        """A wrapper for an assembly, which counts the vertices as level 1 settles them."""
        if self._bar is None or name != "bmssp":
            return routine

        def counted(run: Any, level: int, *arguments: Any) -> Any:
            boundary, settled = routine(run, level, *arguments)
            if level == 1:
                self._bar.total = len(run.edges)
                self.advance(len(settled))
            return boundary, settled

        return counted
