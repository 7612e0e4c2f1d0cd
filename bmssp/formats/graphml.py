"""GraphML, as networkx, OSMnx, igraph, Gephi and yEd write it."""

import re
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from bmssp.formats.edges import UNWEIGHTED, Edges, Options, choose_weight, vertex_names
from bmssp.formats.numbers import looks_numeric, parse_column
from bmssp.formats.source import Source, quoted

SIGNATURE = re.compile(r"\A\s*<[?!]|^[ \t]*<(\w+:)?graphml[\s>]", re.I | re.M)
_MAX_DEPTH = 1000


@dataclass
class _Edge:
    line: int
    tail: str
    head: str
    directed: bool
    data: dict[str, str] = field(default_factory=dict)


class _Document:
    """Gathers nodes, edges and edge attributes as expat meets them."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.nodes: list[str] = []
        self.edges: list[_Edge] = []
        self.names: dict[str, str] = {}  # Of the edge attributes, by key id.
        self.defaults: dict[str, str] = {}
        self._open: list[tuple[str, dict[str, str]]] = []
        self._directed: list[bool] = []
        self._text: list[str] = []
        self._graphs = 0

        start = max(source.text.find("<"), 0)  # Past blank lines or a title.
        self._lines_skipped = source.text.count("\n", 0, start)
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = self._refuse_entity
        try:
            parser.Parse(source.text[start:], True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if self._open and cause in ("no element found", "unclosed token"):
                cause = "the file is truncated"
            raise self._error(f"not well-formed XML: {cause}") from None
        if not self._graphs:
            raise source.error(None, "no <graph> element")

    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_skipped

    def _error(self, cause: str) -> Exception:
        return self.source.error(self._line(), cause)

    def _refuse_entity(self, *_: Any) -> None:
        raise self._error("XML entity declarations are refused: they can expand without limit")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        parent = self._open[-1][0] if self._open else ""
        if parent in ("data", "foreign"):  # Such as yEd's drawing instructions.
            tag = "foreign"
        attributes = {name.lower(): value.strip() for name, value in attributes.items()}
        self._open.append((tag, attributes))
        self._text.clear()
        if len(self._open) > _MAX_DEPTH:
            raise self._error(f"elements are nested deeper than the limit, {_MAX_DEPTH}")
        try:
            self._note(tag, parent, attributes)
        except KeyError as missing:
            raise self._error(f"<{tag}> has no {missing} attribute") from None

    def _note(self, tag: str, parent: str, attributes: dict[str, str]) -> None:
        if tag == "key" and attributes.get("for", "all").lower() in ("edge", "all"):
            if "yfiles.type" not in attributes:
                self.names[attributes["id"]] = attributes.get("attr.name", attributes["id"])
        elif tag == "graph":
            self._graphs += not self._directed
            if self._graphs > 1:
                raise self._error("a second <graph>; put each in a file of its own")
            default = attributes.get("edgedefault", "directed").lower()
            if default not in ("directed", "undirected"):
                raise self._error(f"edgedefault is {quoted(default)}, not (un)directed")
            self._directed.append(default == "directed")
        elif tag == "node":
            self.nodes.append(attributes["id"])
        elif tag == "edge" and parent == "graph":
            directed = attributes.get("directed", str(self._directed[-1])).lower()
            ends = attributes["source"], attributes["target"]
            self.edges.append(_Edge(self._line(), *ends, directed in ("true", "1")))
        elif tag in ("edge", "hyperedge"):
            raise self._error(f"<{tag}> is not an edge of a graph")

    def _end(self, _: str) -> None:
        tag, attributes = self._open.pop()
        parent, parent_attributes = self._open[-1] if self._open else ("", {})
        text = "".join(self._text).strip()
        if tag == "graph":
            self._directed.pop()
        elif tag == "data" and parent == "edge" and text:
            key = attributes.get("key", "")
            self.edges[-1].data[self.names.setdefault(key, key)] = text
        elif tag == "default" and parent == "key" and parent_attributes.get("id") in self.names:
            self.defaults[self.names[parent_attributes["id"]]] = text


def read_graphml(source: Source, options: Options) -> Edges:
    """Attributes are read as text, whatever type they declare: OSMnx declares all as strings."""
    document = _Document(source)
    edges, defaults = document.edges, document.defaults
    used = {name for edge in edges for name in edge.data} | set(defaults)
    names = [name for name in dict.fromkeys(document.names.values()) if name in used or not edges]
    numeric = any(
        looks_numeric(value)
        for data in (defaults, *(edge.data for edge in edges))
        for name, value in data.items()
        if name != "id"
    )
    column = choose_weight(source, None, options, dict(enumerate(names)), numeric)
    if column is None:
        cells, weight_name = ["1"] * len(edges), UNWEIGHTED
    else:
        name, weight_name = names[column], quoted(names[column])
        cells = [edge.data.get(name, defaults.get(name, "")) for edge in edges]
        if "" in cells:
            raise source.error(edges[cells.index("")].line, f"the edge has no {weight_name}")
    weights = parse_column(source, cells, [edge.line for edge in edges], options.decimal)
    ends = [end for edge in edges for end in (edge.tail, edge.head)]
    vertex = vertex_names(source, document.nodes + ends)
    tails, heads = ([vertex[end] for end in ends[side::2]] for side in (0, 1))
    two_way = [position for position, edge in enumerate(edges) if not edge.directed]
    return Edges("GraphML", vertex.values(), tails, heads, weights, weight_name, two_way)
