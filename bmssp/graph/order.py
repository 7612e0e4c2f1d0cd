"""What the queue and selection ask of a value."""

from typing import Protocol, Self


class Ordered(Protocol):
    """A member of a total order, such as a label."""

    def __lt__(self, other: Self, /) -> bool: ...

    def __le__(self, other: Self, /) -> bool: ...
