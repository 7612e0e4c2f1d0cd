"""A length that counts what is done to it. The real algorithm runs on it unchanged."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from bmssp.graph.labels import LENGTH, Adjacency, Label, Length

Item = TypeVar("Item")


class Meter:
    """The counts of one run. It stands still while claims are evaluated."""

    def __init__(self) -> None:
        self.additions = 0
        self.comparisons = 0
        # Reads of a label, or of a vertex's list of edges.
        self.reads = 0
        # The operations and the reads that some call has answered for.
        self.billed = self.billed_reads = 0
        self.running = True
        self.last_pair: tuple[object, object] = (None, None)

    @property
    def operations(self) -> int:
        """Additions and comparisons together."""
        return self.additions + self.comparisons

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For work that is not the algorithm's."""
        running, self.running = self.running, False
        try:
            yield
        finally:
            self.running = running

    def reading(self, items: Sequence[Item]) -> Sequence[Item]:
        """The same items, with each read counted."""
        return _Read(items, self)

    def counting(self, edges: Adjacency) -> Adjacency:
        """The same graph, with weights that count."""
        return [[(v, cast(Length, Counted(plain(w), self))) for v, w in out] for out in edges]


class _Read(Sequence[Item]):
    def __init__(self, items: Sequence[Item], meter: Meter) -> None:
        self._items, self._meter = items, meter

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        item = self._items[index]
        if self._meter.running:
            self._meter.reads += len(item) if isinstance(index, slice) else 1
        return item


class Counted:
    """A number. It also meets the plain 0 of the source's label, and plain bounds."""

    __slots__ = ("meter", "value")

    def __init__(self, value: Length, meter: Meter) -> None:
        self.value = value
        self.meter = meter

    def __add__(self, other: "Counted | Length") -> "Counted":
        self.meter.additions += self.meter.running
        return Counted(self.value + plain(other), self.meter)

    __radd__ = __add__

    def _compared_with(self, other: "Counted | Length") -> Length:
        # Python compares tuples by asking `==` and then `<` of the same two lengths. That is one
        # three-way comparison, so a pair counts once however often it is asked in a row.
        meter = self.meter
        if meter.running:
            first, second = meter.last_pair
            if not ((first is self and second is other) or (first is other and second is self)):
                meter.comparisons += 1
                meter.last_pair = (self, other)
        return other.value if isinstance(other, Counted) else other

    def __eq__(self, other: object) -> bool:
        return self.value == self._compared_with(other)  # type: ignore[arg-type]

    def __lt__(self, other: "Counted | Length") -> bool:
        return self.value < self._compared_with(other)

    def __le__(self, other: "Counted | Length") -> bool:
        return self.value <= self._compared_with(other)

    def __gt__(self, other: "Counted | Length") -> bool:
        return self.value > self._compared_with(other)

    def __ge__(self, other: "Counted | Length") -> bool:
        return self.value >= self._compared_with(other)

    def __hash__(self) -> int:
        return hash(self.value)


def plain(length: Counted | Length) -> Length:
    """The number itself, to be used without being counted."""
    return length.value if isinstance(length, Counted) else length


def plain_label(label: Label) -> Label:
    """A label with its length `plain`."""
    return (plain(label[LENGTH]), *label[1:])
