"""A length that counts what is done to it. The real algorithm runs on it unchanged."""

from typing import Any


class Meter:
    """The counts of one run."""

    def __init__(self) -> None:
        self.additions = 0
        self.comparisons = 0
        self.last_pair: tuple[object, object] = (None, None)

    @property
    def operations(self) -> int:
        """Additions and comparisons together."""
        return self.additions + self.comparisons


class Counted:
    """A number. It also meets the plain 0 of the source's label, and infinity."""

    __slots__ = ("meter", "value")

    def __init__(self, value: int, meter: Meter) -> None:
        self.value = value
        self.meter = meter

    def __add__(self, other: Any) -> "Counted":
        self.meter.additions += 1
        return Counted(self.value + plain(other), self.meter)

    __radd__ = __add__

    def _compared_with(self, other: Any) -> Any:
        # Python compares tuples by asking `==` and then `<` of the same two lengths. That is one
        # three-way comparison, so a pair counts once however often it is asked in a row.
        meter = self.meter
        first, second = meter.last_pair
        if not ((first is self and second is other) or (first is other and second is self)):
            meter.comparisons += 1
            meter.last_pair = (self, other)
        return other.value if type(other) is Counted else other

    def __eq__(self, other: object) -> bool:
        return bool(self.value == self._compared_with(other))

    def __lt__(self, other: Any) -> bool:
        return bool(self.value < self._compared_with(other))

    def __le__(self, other: Any) -> bool:
        return bool(self.value <= self._compared_with(other))

    def __gt__(self, other: Any) -> bool:
        return bool(self.value > self._compared_with(other))

    def __ge__(self, other: Any) -> bool:
        return bool(self.value >= self._compared_with(other))


def plain(length: Any) -> Any:
    """The number itself, to be used without being counted."""
    return length.value if type(length) is Counted else length
