"""Facts on the sizes of finite sets of any kind, and on finite sums. They are taken on trust."""

from collections.abc import Mapping, Set
from typing import TypeVar

from specs.proof.plan import counting_fact

Member = TypeVar("Member")


@counting_fact
def alike_are_one(members: Set[Member]) -> bool:
    """A set with no two different members has at most one."""
    return len(members) <= 1 or any(x != y for x in members for y in members)


@counting_fact
def parts_cover(one: Set[Member], other: Set[Member], whole: Set[Member]) -> bool:
    """Two sets that cover a third have together at least as many members."""
    return not whole <= one | other or len(whole) <= len(one) + len(other)


@counting_fact
def parts_fit(one: Set[Member], other: Set[Member], whole: Set[Member]) -> bool:
    """Two parts of a set that have no member in common have together no more."""
    return not (one | other <= whole and one.isdisjoint(other)) or (
        len(one) + len(other) <= len(whole)
    )


@counting_fact
def sum_compares(terms: Mapping[Member, int], level: int) -> bool:
    """Terms that are all on one side of a level have their mean on that side."""
    total, flat = sum(terms.values()), level * len(terms)
    return (any(terms[x] < level for x in terms) or flat <= total) and (
        any(terms[x] > level for x in terms) or total <= flat
    )


@counting_fact
def sums_differ(old: Mapping[Member, int], new: Mapping[Member, int], a: Member, b: Member) -> bool:
    """If no term is new or has risen but those of a and b, the sum rises by no more than they do.

    A term that is gone was not negative. All of b's term counts, unless b is a.
    """
    rise = new[a] - old[a] + (0 if b is a else new[b]) if a in old and a in new and b in new else 0
    return (
        not (a in old and a in new and b in new)
        or any(old[x] < 0 for x in old)
        or not all(x is a or x is b or (x in old and new[x] <= old[x]) for x in new)
        or sum(new.values()) <= sum(old.values()) + rise
    )
