"""Which of several named columns or attributes is the weight."""

import re
from collections.abc import Iterable

_OBVIOUS = {"weight", "cost", "length", "distance", "w", "wt", "len", "dist"}
_UNITS = {"m", "km", "mi", "ft", "meters", "metres", "miles", "s", "min", "eur", "usd"}


class _Obvious:
    def __repr__(self) -> str:
        return "<the obvious attribute>"


# The default choice of a weight.
OBVIOUS: object = _Obvious()


def words_of(name: str) -> list[str]:
    """The words of a name, whatever its case and punctuation, without a bracketed unit."""
    bare = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", name)
    return re.findall(r"[^\W_]+", bare.casefold())


def plain_name(name: str) -> str:
    """`Free Flow Time (min)` and `free_flow_time` both give `freeflowtime`."""
    return "".join(words_of(name))


def is_obvious_weight(name: str) -> bool:
    """True of `weight`, `Cost`, `length_km`, `Edge weight` and `Distance (m)`."""
    words = words_of(name)
    if words[:1] == ["edge"]:
        words = words[1:]
    if len(words) == 2 and words[1] in _UNITS:
        words.pop()
    return len(words) == 1 and words[0].removesuffix("s") in _OBVIOUS


def listed(names: Iterable[object]) -> str:
    """The choices, for a message."""
    names = list(names)
    shown = ", ".join(f"{name!r:.40}" for name in names[:30])
    return shown + (", …" if len(names) > 30 else "") if names else "none"
