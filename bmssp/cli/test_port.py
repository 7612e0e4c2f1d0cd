"""`bmssp test-port`."""

import argparse
import json
from contextlib import ExitStack
from pathlib import Path

from bmssp.cli.arguments import add_jobs, seconds, whole_from
from bmssp.cli.main import FINE, INTERRUPTED, WRONG
from bmssp.cli.progress import Progress
from bmssp.cli.tables import table
from bmssp.errors import InputError
from bmssp.files import atomic_output
from bmssp.oracle.arithmetic import ARITHMETICS
from bmssp.oracle.examination import Examination, Settings
from bmssp.oracle.findings import as_json, as_junit, failure_text, save_failure, tally_text
from bmssp.oracle.ports import CommandPort
from bmssp.oracle.suite import curated


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add = parser.add_argument
    parser.usage = "bmssp test-port [options] -- COMMAND..."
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
    add("--batch", action="store_true", help="one process takes many graphs, each closed by `end`")
    add("--seconds", type=seconds, default=10, metavar="N", help="of random cases; default: 10")
    add("--seed", type=whole_from(0), default=0, metavar="S", help="default: 0")
    add("--only", action="append", default=[], metavar="PATTERN", help="run just these cases")
    add("--skip", action="append", default=[], metavar="PATTERN", help="skip known failures")
    add("--list", action="store_true", help="list the curated cases, and run nothing")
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
    arithmetic = ARITHMETICS[options.numbers]
    if options.list:
        rows = [[trap.name, trap.catches] for trap in curated(arithmetic)]
        print(table(["case", "meant to catch"], rows, "<<"))
        return FINE
    if not options.command:
        raise InputError("give the port's command after --, as in: bmssp test-port -- ./my-port")
    names = ("seconds", "seed", "only", "skip", "timeout", "jobs", "max_failures", "shrink_seconds")
    settings = Settings(arithmetic, **{name: getattr(options, name) for name in names})
    with ExitStack() as stack:
        junit = stack.enter_context(atomic_output(options.junit)) if options.junit else None
        examination, interrupted = _examined(options, settings)
        results, failures = examination.results, examination.failures
        saved = {failure.trap.name: save_failure(failure, options.save) for failure in failures}
        details = {f.trap.name: failure_text(f, saved[f.trap.name], 1) for f in failures}
        if junit:
            junit.write(as_junit(results, details, interrupted))
    if options.json:
        print(json.dumps(as_json(results, saved, interrupted), indent=1))
    else:
        ending = " Interrupted." * interrupted
        ending += " Stopped at --max-failures." * (len(failures) >= settings.max_failures)
        print(*details.values(), f"{tally_text(results)} ({options.numbers}).{ending}", sep="\n\n")
    return WRONG if failures else INTERRUPTED if interrupted else FINE


def _examined(options: argparse.Namespace, settings: Settings) -> tuple[Examination, bool]:
    with Progress("cases") as progress:
        examination = Examination(
            lambda: CommandPort(options.command, options.batch),
            settings,
            persistent=options.batch,
            on_result=progress.advance,
        )
        try:
            examination.run()
        except KeyboardInterrupt:
            return examination, True
    return examination, False
