"""`bmssp check`."""

import argparse
import math
import sys

from bmssp.cli.arguments import add_graph, graph_of
from bmssp.cli.main import FINE, WRONG
from bmssp.errors import InputError
from bmssp.formats.answers import read_answer
from bmssp.formats.lookup import VertexLookup
from bmssp.formats.source import input_name, read_source
from bmssp.oracle.arithmetic import ARITHMETICS
from bmssp.oracle.certificate import first_fault


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_graph(parser)
    parser.add_argument("answer", metavar="ANSWER", help="`vertex distance [predecessor]` lines")
    parser.add_argument("--source", metavar="V", required=True)
    parser.add_argument(
        "--numbers",
        choices=list(ARITHMETICS),
        help="what it was computed in; default: exact if all numbers are whole, else float64",
    )


def run(options: argparse.Namespace) -> int:
    """Print the verdict on standard output."""
    if options.graph == options.answer == "-":
        raise InputError("only one of GRAPH and ANSWER can be standard input")
    graph, name = graph_of(options), input_name(options.graph)
    source = graph._number(VertexLookup(graph).vertex(options.source, "source", name))
    text = read_source(options.answer, options.encoding)
    answer = read_answer(text, graph, options.decimal)
    print(f"{name}: {graph.description}", file=sys.stderr)
    if text.notes:
        print(f"{text.name}: {'; '.join(text.notes)}", file=sys.stderr)

    finite = [distance for distance in answer.distances if distance not in (None, math.inf)]
    whole = all(type(number) is int for number in (*finite, *graph._weights))
    arithmetic = ARITHMETICS[options.numbers or ("exact" if whole else "float64")]
    if fault := first_fault(graph, source, answer, arithmetic):
        print(f"wrong: {fault.text}")
        if not options.numbers and not first_fault(graph, source, answer, ARITHMETICS["float32"]):
            print("The error is as small as rounding. If it was computed in floats, see --numbers.")
        return WRONG
    exactly = not arithmetic.slack or not first_fault(graph, source, answer, ARITHMETICS["exact"])
    how = "exactly" if exactly else f"within {arithmetic.name} rounding"
    tree = ", and the predecessors form a shortest-path tree" if answer.predecessors else ""
    print(f"right: all {len(graph.vertices):,} distances are certified {how}{tree}")
    return FINE
