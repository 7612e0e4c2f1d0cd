"""`--routines FILE`."""

import argparse
import sys
from contextlib import AbstractContextManager, nullcontext, redirect_stdout


def add_routines(parser: "argparse._ActionsContainer") -> None:
    """The flag."""
    parser.add_argument(
        "--routines",
        metavar="FILE",
        help="use the base_case, find_pivots, Queue or bmssp of this Python file in place of ours",
    )


def their_output_aside(options: argparse.Namespace) -> AbstractContextManager[object]:
    """What their code prints goes to standard error, as standard output carries the result."""
    return nullcontext() if options.routines is None else redirect_stdout(sys.stderr)
