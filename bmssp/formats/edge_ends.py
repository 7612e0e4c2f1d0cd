"""Which two columns of an edge list are the ends of its edges."""

import re
from itertools import product

from bmssp.formats.edges import Options, columns_named
from bmssp.formats.numbers import looks_numeric
from bmssp.formats.source import Source, quoted
from bmssp.formats.table import Row
from bmssp.graph.weight_names import is_obvious_weight, plain_name, words_of

# Words for a tail and words for a head, the most telling first.
_END_WORDS = (
    (
        {"source", "src", "from", "tail", "origin", "orig", "init", "von"},
        {"target", "dst", "to", "head", "destination", "dest", "term", "nach"},
    ),
    ({"start"}, {"end"}),
    ({"u"}, {"v"}),
    ({"a", "1"}, {"b", "2"}),
)
_VERTEX_WORDS = {"node", "vertex", "id", "name", "city", "station", "stop"}
_ROW_NUMBERS = {"", "id", "edge", "edgeid", "linkid", "index", "no", "nr", "row"}
_ARROWS = {"->", "-->", "=>", "→"}


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", heading)
    return words_of(re.sub(r"(?i)^(from|to|source|target)(?=node|id)", r"\1 ", spaced))


def named_ends(cells: list[str]) -> tuple[int, int] | None:
    """Two headings that are the same but for a word such as `from` in one and `to` in the other."""
    if len(cells) > 200:
        return None
    headings = [set() if looks_numeric(cell) else set(_words(cell)) for cell in cells]
    for tail_words, head_words in _END_WORDS[: _words_to_trust(cells)]:
        tails, heads = (
            [(i, words - side) for i, words in enumerate(headings) if len(words & side) == 1]
            for side in (tail_words, head_words)
        )
        for (tail, tail_rest), (head, head_rest) in product(tails, heads):
            differ = tail_rest ^ head_rest
            only_pair = len(tails) == len(heads) == 1
            in_order = tail < head or (tail > head and tail_words is _END_WORDS[0][0])
            if in_order and (not differ or (only_pair and differ <= _VERTEX_WORDS)):
                return tail, head
    return None


def _words_to_trust(cells: list[str]) -> int:
    """How many of `_END_WORDS` apply. `u v 3` and `Route 1,Route 2` are edges, not headers."""
    if any(map(looks_numeric, cells)):
        return 1
    if any(is_obvious_weight(cell) for cell in cells[2:]) or "node1" in map(str.lower, cells):
        return len(_END_WORDS)
    return len(_END_WORDS) - 1


def choose_ends(
    source: Source, options: Options, header: Row | None, rows: list[Row], names: dict[int, str]
) -> tuple[int, int]:
    """The columns that the user or the header names; else the first two, if no others could be."""
    used = list(names)
    line = (header or rows[0]).line
    if options.ends is not None:
        found = [columns_named(wanted, names) for wanted in options.ends]
        if all(len(columns) == 1 for columns in found) and found[0] != found[1]:
            return found[0][0], found[1][0]
        raise _unclear(source, line, names, "--ends does not name two columns")
    if header and (ends := named_ends(header.cells)):
        return ends
    if len(used) > 2 and all(row.cell(used[1]) in _ARROWS for row in rows):
        return used[0], used[2]

    candidates = used
    if header and len(used) > 2:
        weights = columns_named(options.weight, names) if options.weight else []
        weights = weights or [index for index in used if is_obvious_weight(names[index])]
        numbering = used[:1] if is_row_number(names[used[0]]) else []
        candidates = [index for index in used if index not in weights + numbering]
    if len(candidates) < 2:
        found_text = quoted(source.lines[line - 1].strip())
        raise source.error(line, f"expected `FROM TO [WEIGHT]`, found {found_text}")
    if not _only_the_first_two_can_be(rows, candidates, header is not None and candidates != used):
        raise _unclear(source, line, names, "it is not clear which columns are an edge's ends")
    return candidates[0], candidates[1]


def is_row_number(heading: str) -> bool:
    """Whether a heading is that of a column which only numbers the rows."""
    return plain_name(heading) in _ROW_NUMBERS


def _only_the_first_two_can_be(
    rows: list[Row], candidates: list[int], weight_is_apart: bool
) -> bool:
    tails, heads, *others = ({row.cell(index) for row in rows} - {""} for index in candidates)
    numeric_ends = [all(map(looks_numeric, column)) for column in (tails, heads)]
    for column in others:
        if any(map(looks_numeric, column)):  # The weight, unless that is another column.
            if weight_is_apart and any(numeric_ends):
                return False
        elif not all(numeric_ends) and (
            any(numeric_ends) or tails.isdisjoint(heads) or column & (tails | heads)
        ):
            return False
    return True


def _unclear(source: Source, line: int, names: dict[int, str], problem: str) -> Exception:
    columns = ", ".join(
        f"{index + 1} {quoted(name) if name else ''}".strip()
        for index, name in list(names.items())[:30]
    )
    return source.error(line, f"{problem}. Name them with --ends FROM TO; the columns: {columns}")
