"""`make deep`: run the deep set, and write what was confirmed into proofs_notes/crosshair.md.

Verdicts are logged as they come, under a fingerprint of the code, so the run can be stopped and
resumed, and a verdict on other code never counts.
"""

import argparse
import ast
import hashlib
import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from scripts.pages import markdown_table, replace_section
from specs.symbolic.harnesses import Job
from specs.symbolic.plan import deep_jobs
from specs.symbolic.runner import CONFIRMED, ROOT, verdicts

PAGE = ROOT / "proofs_notes" / "crosshair.md"
_COVERED = (
    "bmssp/algorithm/*.py",
    "bmssp/contracts/*.py",
    "bmssp/graph/labels.py",
    "specs/symbolic/harnesses.py",
    "specs/symbolic/sums.py",
)
_JOBS_PER_PROCESS = 50


def fingerprint() -> str:
    """Of the code that the verdicts are about. Comments, docstrings and layout do not count."""
    digest = hashlib.sha256()
    for path in sorted(path for pattern in _COVERED for path in ROOT.glob(pattern)):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        for node in ast.walk(tree):
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
                node.value.value = None
        digest.update(ast.unparse(tree).encode())
    return digest.hexdigest()[:12]


def main() -> int:
    """Run whatever is not yet confirmed."""
    parser = argparse.ArgumentParser(prog="python -m specs.symbolic.deep", description=__doc__)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    workers = parser.parse_args().jobs
    code = fingerprint()
    log = ROOT / "build" / f"crosshair-{code}.jsonl"
    log.parent.mkdir(exist_ok=True)
    log.touch()
    scopes, done = deep_jobs(), _confirmed(log)
    waiting = [job for jobs in scopes.values() for job in jobs if repr(job) not in done]

    def run(batch: list[Job]) -> None:
        results = zip(batch, verdicts(batch), strict=True)
        lines = "".join(json.dumps([repr(job), verdict]) + "\n" for job, verdict in results)
        with log.open("a") as stream:
            stream.write(lines)
        print(f"{len(_confirmed(log)):,} confirmed", flush=True)

    starts = range(0, len(waiting), _JOBS_PER_PROCESS)
    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(run, (waiting[start : start + _JOBS_PER_PROCESS] for start in starts)))

    done = _confirmed(log)
    tallies = {
        scope: (len(jobs), sum(repr(j) in done for j in jobs)) for scope, jobs in scopes.items()
    }
    rows = [[scope, f"{jobs:,}", f"{confirmed:,}"] for scope, (jobs, confirmed) in tallies.items()]
    table = markdown_table(["Scope", "Jobs", "Confirmed over all paths"], rows)
    replace_section(PAGE, "deep", f"{table}\n\nFingerprint of the code: `{code}`.")
    return int(any(jobs != confirmed for jobs, confirmed in tallies.values()))


def _confirmed(log: Path) -> set[str]:
    entries = [json.loads(line) for line in log.read_text().splitlines() if line.endswith('"]')]
    return {job for job, verdict in entries if verdict == CONFIRMED}


if __name__ == "__main__":
    raise SystemExit(main())
