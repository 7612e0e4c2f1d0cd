"""`bmssp verify`."""

import argparse
import json
import multiprocessing
import re
import shlex
import signal
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from bmssp.cli.arguments import add_jobs, add_variants, seconds, whole_from
from bmssp.cli.main import FINE, INTERRUPTED, WRONG
from bmssp.cli.progress import Progress
from bmssp.cli.tables import table
from bmssp.files import save_new
from bmssp.graph.weights import number_text
from bmssp.verify.as_printed import GAPS
from bmssp.verify.campaign import run_campaign
from bmssp.verify.families import FAMILIES
from bmssp.verify.faults import FAULTS, VARIANTS
from bmssp.verify.report import Counterexample, Report
from bmssp.verify.teeth import measure

_CASES_PER_FAULT = 300
_MOST_EDGES_SHOWN = 40


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    length = parser.add_mutually_exclusive_group()
    length.add_argument("--seconds", type=seconds, metavar="N", help="how long to run; default: 20")
    length.add_argument("--cases", type=whole_from(1), metavar="N", help="or how many cases")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="default: 0")
    add_jobs(parser)
    parser.add_argument(
        "--family", action="append", metavar="F", help="only these: " + ", ".join(FAMILIES)
    )
    add_variants(parser).add_argument(
        "--faults", action="store_true", help="run every faulty variant and say what catches it"
    )
    parser.add_argument(
        "--save", default="bmssp-failures", metavar="DIR", help="default: bmssp-failures"
    )
    parser.add_argument(
        "--strict", action="store_true", help="also fail if a claim was never exercised"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(options: argparse.Namespace) -> int:
    """Print the report on standard output, and the speed on standard error."""
    if options.faults:
        return _run_faults(options)
    with _workers(options.jobs) as executor, Progress("cases", options.cases) as progress:
        report = run_campaign(
            cases=options.cases,
            seconds=options.seconds,
            seed=options.seed,
            families=options.family,
            conjectures=options.conjecture,
            as_printed=options.as_printed or False,
            fault=options.fault,
            executor=executor,
            jobs=options.jobs,
            progress=progress.advance,
        )
    replays = [_save(found, options) for found in report.counterexamples]
    idle = options.strict and any(t.status == "not exercised" for t in report.claims.values())
    rate = report.cases / max(report.seconds, 1e-9)
    if options.json:
        document = report.as_json()
        document["ok"] &= not idle
        for entry, replay in zip(document["counterexamples"], replays, strict=True):
            entry["replay"] = replay
        # A counted run leaves out its speed, so that its report repeats byte for byte.
        print(
            json.dumps(document | ({} if options.cases else {"cases_per_second": rate}), indent=1)
        )
    else:
        print(_text(report, replays))
    sys.stdout.flush()
    speed = f"{report.seconds:.1f} s, {rate:.1f} cases per second, --jobs {options.jobs}"
    print(speed, file=sys.stderr)
    if report.interrupted:
        print("Not a pass: the campaign was stopped, or a worker was killed.", file=sys.stderr)
    elif idle:
        print("Not a pass: --strict asks for every claim to be exercised.", file=sys.stderr)
    if report.counterexamples:
        return WRONG
    return INTERRUPTED if report.interrupted else WRONG if idle else FINE


@contextmanager
def _workers(jobs: int) -> Iterator[Executor | None]:
    if jobs == 1:
        yield None
        return
    pool = ProcessPoolExecutor(jobs, initializer=_leave_signals_to_parent)
    try:
        yield pool
    except BrokenExecutor:
        print("Not a pass: a worker was killed.", file=sys.stderr)
        raise KeyboardInterrupt from None
    finally:
        for worker in multiprocessing.active_children():
            worker.terminate()
        pool.shutdown()


def _leave_signals_to_parent() -> None:
    # Ctrl-C reaches every process of the terminal, and only the parent should act on it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _save(found: Counterexample, options: argparse.Namespace) -> str:
    """Write the graph, and return the command that replays it."""
    case = found._case
    flags = ["--source", "1"]
    flags += ["-k", str(case.k), "-t", str(case.t)] if case.k else []
    flags += [] if case.transform else ["--no-transform"]
    flags += ["--checks", "literal"] if found._literal else []
    if found.variant:
        flags += ["--as-printed" if found.variant in GAPS else "--break", found.variant]
    for path in options.conjecture:
        flags += ["--conjecture", path]
    program = found._program and shlex.join(["python", "-c", found._program])
    text = case.counterexample_text(found.message, program or f"flags: {shlex.join(flags)}")
    name = re.sub(r"[^\w.]+", "-", f"{found.variant or ''} {found.claim_id}").strip("-")
    path = save_new(Path(options.save, f"{name}.gr"), text)
    return program or shlex.join(["bmssp", "solve", str(path), *flags])


def _text(report: Report, replays: list[str]) -> str:
    rows = [
        [
            claim_id,
            *(f"{n:,}" for n in (tally.evaluations, tally.not_vacuous, tally.violations)),
            "" if tally.tightest is None else f"{tally.tightest:.2f}",
            tally.status if tally.status == "held" else tally.status.upper(),
        ]
        for claim_id, tally in report.claims.items()
    ]
    header = ["claim", "evaluations", "not vacuous", "violations", "tightest", "result"]
    situations = [[name, f"{n:,}"] for name, n in report._situations_in_order().items()]
    parts = [table(header, rows, "<>>>><"), table(["situation", "reached"], situations, "<>")]
    parts += map(_counterexample_text, report.counterexamples, replays)
    statuses = Counter(tally.status for tally in report.claims.values())
    parts.append(
        f"{'Interrupted. ' if report.interrupted else ''}Checked on {report.cases:,} cases of up "
        f"to {report.largest:,} vertices (seed {report.seed}): {statuses['held']} claims "
        f"held, {statuses['violated']} violated, {statuses['not exercised']} not exercised."
    )
    return "\n\n".join(parts)


def _counterexample_text(found: Counterexample, replay: str) -> str:
    edges = [f"{u}→{v} ({number_text(weight)})" for u, v, weight in found.edges]
    shown = ", ".join(edges) if len(edges) <= _MOST_EDGES_SHOWN else f"{len(edges):,} edges"
    title = f"[{found.variant}] {VARIANTS[found.variant].summary}\n" if found.variant else ""
    return (
        f"{title}{found.message}\n"
        f"  graph: {found.vertex_count} vertices, source 1: {shown or 'no edges'}\n"
        f"  replay: {replay}"
    )


def _run_faults(options: argparse.Namespace) -> int:
    measured = partial(measure, cases=options.cases or _CASES_PER_FAULT, seed=options.seed)
    catches = []
    with _workers(options.jobs) as executor, Progress("faults", len(FAULTS)) as progress:
        for catch in (executor.map if executor else map)(measured, FAULTS):
            catches.append(catch)
            progress.advance()
    if options.json:
        faults = [vars(catch) | {"claim": FAULTS[catch.fault].breaks} for catch in catches]
        print(
            json.dumps({"format": "bmssp-fault-report", "version": 1, "faults": faults}, indent=1)
        )
    else:
        header = ["fault", "its claim", "by it", "by any", "wrong distance", "crash or hang"]
        rows = [
            [catch.fault, FAULTS[catch.fault].breaks, *map(str, list(vars(catch).values())[2:])]
            for catch in catches
        ]
        print(table(header, rows, "<<>>>>"))
        print(f"\nOf {catches[0].cases:,} cases each. The last two columns are without contracts.")
    return FINE if all(catch.by_any_claim for catch in catches) else WRONG
