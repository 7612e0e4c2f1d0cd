"""`bmssp explain`."""

import argparse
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
from bmssp.verify.faults import variant_named
from bmssp.verify.teeth import small_counterexample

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
    add(
        "--all-claims",
        action="store_true",
        help="also list the claims on labels, blocks and frames",
    )
    ideas = "\n".join(f"  {name:<12} {example.idea}" for name, example in EXAMPLES.items())
    parser.epilog = f"bundled examples:\n{ideas}\n\n{parser.epilog}"


def run(options: argparse.Namespace) -> int:
    """Narrate, or write the page."""
    refuse_overwriting(options.html, options.graph)
    subject = _subject(options)
    subject |= {name: value for name in "kt" if (value := getattr(options, name)) is not None}
    subject["transform"] = options.transform or subject.get("transform", False)
    explanation = explain(**subject, fault=options.fault)
    if options.html:
        with atomic_output(options.html) as stream:
            stream.write(explanation.html())
        print(
            f"wrote {options.html}; open it in a browser",
            *filter(None, [explanation.failure]),
            sep="\n",
        )
    else:
        default_depth = None if len(subject["graph"].vertices) <= _FULLY_TOLD else 1
        depth = default_depth if options.depth is None else options.depth
        print(explanation.text(depth, all_claims=options.all_claims))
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
    if options.fault and not options.example:
        case = small_counterexample(variant_named(options.fault))
        return {
            "graph": case.graph(),
            "source": 1,
            "title": f"What {options.fault} breaks",
            **case.options,
        }
    example = EXAMPLES[options.example or "pivots"]
    settings = {"k": example.k, "t": example.t, "transform": example.transform}
    return {"graph": example.graph(), "source": "s", "title": example.idea, **settings}
