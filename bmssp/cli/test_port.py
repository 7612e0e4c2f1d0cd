"""`bmssp test-port`."""

import argparse
import json
import shlex
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from bmssp.cli import test_routine
from bmssp.cli.arguments import add_jobs, seconds, whole_from
from bmssp.cli.check import add_unreachable
from bmssp.cli.main import FINE, INTERRUPTED, WRONG
from bmssp.cli.progress import Progress
from bmssp.cli.tables import table
from bmssp.errors import InputError
from bmssp.files import atomic_output
from bmssp.oracle.answers.arithmetic import ARITHMETICS
from bmssp.oracle.cases.large import LARGE, MOST
from bmssp.oracle.ports.child import BAD_TRACE
from bmssp.oracle.ports.coverage import coverage, largest_judged
from bmssp.oracle.ports.examination import Examination, Result, Settings
from bmssp.oracle.ports.findings import as_json, as_junit, distinct, failure_text, tally_text
from bmssp.oracle.ports.port import Command, CommandPort
from bmssp.oracle.ports.saved import save_failure, saved_traps
from bmssp.oracle.ports.traced_port import TracedPort


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.usage = "bmssp test-port [options] -- COMMAND..."
    add = parser.add_argument
    add(
        "command",
        nargs="*",
        metavar="COMMAND",
        help="reads DIMACS, with the source 1; prints `vertex distance [predecessor]` lines",
    )
    add(
        "--numbers",
        choices=list(ARITHMETICS),
        default="float64",
        help="what the port computes in; default: float64",
    )
    add_unreachable(parser)
    add("--batch", action="store_true", help="one process takes many graphs, each closed by `end`")

    add = parser.add_mutually_exclusive_group().add_argument
    add("--trace", action="store_true", help="judge its steps: sets BMSSP_TRACE, BMSSP_K, BMSSP_T")
    add(
        "--routine",
        choices=["queue", "find-pivots", "base-case"],
        help="drive just this part of it: sets BMSSP_ROUTINE",
    )

    add = parser.add_argument_group("choosing the cases").add_argument
    add(
        "--max-vertices",
        type=whole_from(1, MOST),
        metavar="N",
        help=f"the size of the largest; default: {LARGE:,}",
    )
    add("--seconds", type=seconds, default=10, metavar="N", help="of random cases; default: 10")
    add("--seed", type=whole_from(0), default=0, metavar="S", help="default: 0")
    add("--only", action="append", default=[], metavar="PATTERN", help="run just these cases")
    add("--skip", action="append", default=[], metavar="PATTERN", help="skip known failures")
    add("--replay", action="append", type=Path, metavar="FILE", help="run just this saved case")
    add("--list", action="store_true", help="list the curated cases, and run nothing")

    add = parser.add_argument
    add("--timeout", type=seconds, default=10, metavar="N", help="seconds a case; default: 10")
    add_jobs(parser)
    add("--max-failures", type=whole_from(1), default=3, metavar="N", help="then stop; default: 3")
    add("--shrink-seconds", type=seconds, default=15, metavar="N", help="in all; default: 15")
    add(
        "--save", type=Path, default="bmssp-failures", metavar="DIR", help="default: bmssp-failures"
    )
    add("--json", action="store_true", help="print one JSON object")
    add("--junit", metavar="FILE", help="also write a JUnit XML report")


def run(options: argparse.Namespace) -> int:
    """Examine the port and print what it got wrong."""
    if options.routine:
        return test_routine.run(options)
    given: dict[str, Any] = vars(options) | {"arithmetic": ARITHMETICS[options.numbers]}
    given["max_vertices"] = options.max_vertices or (MOST if options.replay else LARGE)
    settings = Settings(**{field.name: given[field.name] for field in fields(Settings)})
    if options.list:
        rows = [[t.name, t.catches] for t in settings.small_traps() + settings.large_traps()]
        print(table(["case", "meant to catch"], rows, "<<"))
        return FINE
    if not options.command:
        raise InputError("give the port's command after --, as in: bmssp test-port -- ./my-port")
    with ExitStack() as stack:
        junit = stack.enter_context(atomic_output(options.junit)) if options.junit else None
        examination, interrupted = _examined(options, settings)
        results, failures = examination.results, examination.failures
        saved = {failure.trap.name: save_failure(failure, options.save) for failure in failures}
        details = {f.trap.name: _told(f, saved[f.trap.name], options) for f in failures}
        if junit:
            junit.write(as_junit(results, details, interrupted))
    if options.json:
        largest = dict(zip(("vertices", "edges"), largest_judged(results), strict=True))
        judged = {"largest": largest, "traced": options.trace}
        print(json.dumps(as_json(results, saved, interrupted) | judged, indent=1))
    else:
        tally = f"{tally_text(results)} ({options.numbers})." + " Interrupted." * interrupted
        tally += " Stopped at --max-failures." * (len(failures) >= settings.max_failures)
        told = [details[failure.trap.name] for failure in distinct(failures)]
        print(*told, "\n".join([tally, *coverage(results, settings)]), sep="\n\n")
    return WRONG if failures else INTERRUPTED if interrupted else FINE


def _examined(options: argparse.Namespace, settings: Settings) -> tuple[Examination, bool]:
    command = Command(options.command, options.batch, settings.arithmetic, options.unreachable)
    new_port = partial(TracedPort, command) if options.trace else partial(CommandPort, command)
    with Progress("cases") as progress:
        persistent = options.batch and not options.trace
        examination = Examination(new_port, settings, persistent, progress.advance)
        try:
            if options.replay:
                examination.replay(saved_traps(options.replay, options.trace))
            else:
                examination.run()
        except KeyboardInterrupt:
            return examination, True
    return examination, False


def _told(failure: Result, saved: Sequence[Path], options: argparse.Namespace) -> str:
    """With the commands that repeat it, and that show its steps."""
    graphs = [str(path) for path in saved if path.suffix == ".gr"]
    flags = [f"--{flag}" for flag in ("trace", "batch") if getattr(options, flag)]
    flags += ["--numbers", options.numbers] * (options.numbers != "float64")
    flags += [f"--unreachable={options.unreachable}"] * (options.unreachable is not None)
    flags += ["--timeout", f"{options.timeout:g}"] * (options.timeout != 10)
    flags += [word for graph in graphs for word in ("--replay", graph)]
    commands = [f"replay: {shlex.join(['bmssp', 'test-port', *flags, '--', *options.command])}"]
    if len(saved) > len(graphs) and failure.outcome.verdict != BAD_TRACE:
        steps = shlex.join(["bmssp", "explain", graphs[-1], "--trace", str(saved[-1])])
        commands.append(f"step by step: {steps}")
    return failure_text(failure, saved, 1, commands)
