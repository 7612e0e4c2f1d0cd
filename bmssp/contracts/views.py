"""What the claims may see of the algorithm's objects. The algorithm imports us, not the reverse."""

from collections import OrderedDict
from collections.abc import Sequence
from typing import Any, Protocol

from bmssp.contracts.audit import Audit
from bmssp.graph.labels import Adjacency


class RunView(Protocol):
    """A run of the algorithm."""

    audit: Audit
    edges: Adjacency
    source: int
    labels: Any  # A JournaledLabels.
    k: int
    t: int


class QueueView(Protocol):
    """A block queue. Its blocks are dicts with a `bound`."""

    audit: Audit
    model: Any
    block_size: int
    bound: Any
    prepended: OrderedDict[Any, None]
    upper_bounds: list[Any]
    block_of: dict[Any, Any]

    @property
    def inserted(self) -> Sequence[Any]:
        """D_1."""
