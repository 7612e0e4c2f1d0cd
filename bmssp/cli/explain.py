"""`bmssp explain`."""

import argparse
import shutil
import sys
from typing import Any

from bmssp.cli.arguments import add_graph, add_parameters, graph_of, whole_from
from bmssp.cli.main import FINE, WRONG
from bmssp.errors import InputError
from bmssp.explain.examples import EXAMPLES
from bmssp.explain.explanation import explain
from bmssp.files import atomic_output, refuse_overwriting
from bmssp.formats.lookup import VertexLookup
from bmssp.formats.source import input_name

_FULLY_TOLD = 20


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_graph(parser, optional=True)
    add = parser.add_argument
    add("--source", metavar="V")
    add("--example", choices=list(EXAMPLES), metavar="NAME", help="one of those listed below")
    add_parameters(parser)
    add("--transform", action="store_true", help="apply the constant-degree transform first")
    add(
        "--break",
        dest="fault",
        metavar="VARIANT",
        help="run a faulty variant or `as-printed`; with no graph, on one that exposes it",
    )
    add("--html", metavar="FILE", help="write a page to step through, and do not narrate")
    add(
        "--depth",
        type=whole_from(0),
        metavar="N",
        help=f"fold deeper calls; default: none up to {_FULLY_TOLD} vertices, else 1",
    )
    add("--all-steps", action="store_true", help="tell every step, even of an example")
    add("--all-claims", action="store_true", help="list every claim, and not just what is new")
    ideas = "\n".join(f"  {name:<12} {example.idea}" for name, example in EXAMPLES.items())
    parser.epilog = f"bundled examples:\n{ideas}\n\n{parser.epilog}"


def run(options: argparse.Namespace) -> int:
    """Narrate, or write the page."""
    refuse_overwriting(options.html, options.graph)
    subject = _subject(options)
    settings = {name: getattr(options, name) for name in ("k", "t", "transform", "fault")}
    explanation = explain(**subject, **settings)
    if options.html:
        with atomic_output(options.html) as stream:
            stream.write(explanation.html())
        print(
            f"wrote {options.html}; open it in a browser",
            *filter(None, [explanation.failure]),
            sep="\n",
        )
    else:
        is_large = "graph" in subject and len(subject["graph"].vertices) > _FULLY_TOLD
        folds = is_large and options.depth is None and not options.all_steps
        text = explanation.text(
            1 if folds else options.depth,
            all_claims=options.all_claims,
            all_steps=options.all_steps,
            width=shutil.get_terminal_size().columns,
        )
        print(text)
    return WRONG if explanation.failure else FINE


def _subject(options: argparse.Namespace) -> dict[str, Any]:
    if options.graph is not None:
        if options.example or options.source is None:
            raise InputError("give either GRAPH with --source V, or --example NAME")
        graph, name = graph_of(options), input_name(options.graph)
        source = VertexLookup(graph).vertex(options.source, "source", name)
        print(f"{name}: {graph.description}", file=sys.stderr)
        return {"graph": graph, "source": source, "title": f"BMSSP on {name.rpartition('/')[2]}"}
    if options.source is not None:
        raise InputError("--source goes with a GRAPH; the examples have their own")
    return {"example": options.example}
