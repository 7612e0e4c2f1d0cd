"""The state of one run, which the paper keeps in global variables."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import TYPE_CHECKING, ClassVar

from bmssp.contracts.audit import Audit
from bmssp.graph.labels import INFINITY, Adjacency, Label, source_label

if TYPE_CHECKING:
    from bmssp.algorithm.block_queue import BlockQueue


class Run:
    """The graph, the estimates d̂, and the parameters k and t.

    Routines call each other through the run, so `assembly.py` can hand it the same routines with
    their contracts or without.
    """

    queue_class: ClassVar[type[BlockQueue]]
    labels_class: ClassVar[type[list[Label]]]

    solve: Callable[[int, Label], tuple[Label, set[int]]]
    bmssp: Callable[[int, Label, Collection[int]], tuple[Label, set[int]]]
    open_queue: Callable[[int, Label, Collection[int]], tuple[BlockQueue, Label]]
    iterate: Callable[[int, Label, BlockQueue, Label, Collection[int]], tuple[Label, set[int]]]
    base_case: Callable[[Label, Collection[int]], tuple[Label, set[int]]]
    scan: Callable[[int, Label, list[Label]], None]
    find_pivots: Callable[[Label, Collection[int]], tuple[Collection[int], set[int]]]
    relax_layer: Callable[[Iterable[int], Label], set[int]]
    tight_forest: Callable[[set[int]], dict[int, set[int]]]

    def __init__(self, edges: Adjacency, source: int, k: int, t: int, audit: Audit) -> None:
        self.edges = edges
        self.source = source
        self.k = k
        self.t = t
        self.audit = audit
        labels = [INFINITY] * len(edges)
        labels[source] = source_label(source)
        self.labels: list[Label] = self.labels_class(labels)

    def new_queue(self, block_size: int, bound: Label) -> BlockQueue:
        """An empty queue, checked if this run is."""
        return self.queue_class(block_size, bound, self.audit)
