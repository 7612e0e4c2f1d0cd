"""What GraphML, GML, GEXF and JSON share: nodes and edges that have attributes."""

from dataclasses import dataclass, field

from bmssp.errors import InputError
from bmssp.formats.edges import UNWEIGHTED, Edges, Options, choose_weight
from bmssp.formats.names import node_names
from bmssp.formats.numbers import CellError, looks_numeric, parse_column
from bmssp.formats.source import Source, quoted
from bmssp.graph.weight_names import could_be_weight
from bmssp.graph.weights import Weight


@dataclass
class Link:
    """An edge, between the ids of two nodes."""

    tail: str
    head: str
    two_way: bool
    data: dict[str, str] = field(default_factory=dict)
    line: int = 0

    def __str__(self) -> str:
        return f"{quoted(self.tail)} → {quoted(self.head)}"


@dataclass
class Document:
    """A graph as such a file has it. Attributes are text, whatever type they declare."""

    format: str
    nodes: dict[str, dict[str, str]] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    # The edge attributes that are declared, each with its default or the empty string.
    defaults: dict[str, str] = field(default_factory=dict)


def edges_of(source: Source, options: Options, document: Document, *, serial: bool) -> Edges:
    """Choose the weight and the names. `serial` says that the ids only number the nodes."""
    links, nodes = document.links, document.nodes
    weights, weight_name = _weights(source, options, document)
    ends = [end for link in links for end in (link.tail, link.head)]
    ends = [end if end in nodes else end.strip() for end in ends]
    by_bare_id = {node.strip(): node for node in nodes}
    ends = [end if end in nodes else by_bare_id.get(end, end) for end in ends]
    nodes = nodes | {end: {} for end in ends if end not in nodes}
    vertex, aliases = node_names(source, nodes, options.names, serial=serial)
    return Edges(
        document.format,
        vertex.values(),
        [vertex[end] for end in ends[::2]],
        [vertex[end] for end in ends[1::2]],
        weights,
        weight_name,
        [position for position, link in enumerate(links) if link.two_way],
        aliases=aliases,
    )


def _weights(source: Source, options: Options, document: Document) -> tuple[list[Weight], str]:
    links, defaults = document.links, document.defaults
    used = dict.fromkeys(name for link in links for name in link.data)
    names = [name for name in defaults | used if name in used or defaults[name] or not links]
    numeric = any(
        (looks_numeric(value) and name != "id") or could_be_weight(name, value)
        for data in (defaults, *(link.data for link in links))
        for name, value in data.items()
    )
    column = choose_weight(source, None, options, dict(enumerate(names)), numeric)
    if column is None:
        return [1] * len(links), UNWEIGHTED
    name = names[column]
    cells = [link.data.get(name) or defaults.get(name, "") for link in links]
    if "" in cells:
        link = links[cells.index("")]
        raise source.error(link.line, f"the edge has no {quoted(name)} ({link})")
    try:
        return parse_column(source, cells, [x.line for x in links], options.decimal), quoted(name)
    except CellError as error:  # networkx knows no lines, so the edge is named too.
        raise InputError(f"{error} ({links[error.index]})") from None
