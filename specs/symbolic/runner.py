"""Runs jobs through `crosshair check` in a subprocess, and reads its verdicts.

CrossHair exits with 0 when it confirms nothing, so the exit code is never trusted: a job counts
as confirmed only if CrossHair printed "Confirmed over all paths" for that job's own line.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from specs.symbolic.harnesses import Job

CONFIRMED = "Confirmed over all paths."
ROOT = Path(__file__).resolve().parents[2]

_PREAMBLE = """\
from specs.symbolic.harnesses import Job
from specs.symbolic.sums import holds_symbolically
"""
_FUNCTION = '''
JOB_{index} = {job!r}
def job_{index}({parameters}) -> bool:
    """
    pre: {non_negative}
    post: _
    """
    return holds_symbolically(JOB_{index}.holds, {arguments})
'''


def verdicts(jobs: Sequence[Job], seconds_each: float = 600) -> list[str]:
    """What CrossHair said of each job."""
    source = _PREAMBLE
    for index, job in enumerate(jobs):
        names = [f"x{number}" for number in range(job.unknowns)]
        source += _FUNCTION.format(
            index=index,
            job=job,
            parameters=", ".join(f"{name}: int" for name in names),
            non_negative=" and ".join(f"{name} >= 0" for name in names) or "True",
            arguments=", ".join(names),
        )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "jobs.py").write_text(source)
        finished = subprocess.run(
            [
                *(sys.executable, "-m", "crosshair", "check", "jobs.py", "--report_all"),
                *("--analysis_kind=PEP316", f"--per_condition_timeout={seconds_each}"),
            ],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            capture_output=True,
            text=True,
        )
    said: list[list[str]] = [[] for _ in jobs]
    for line, message in re.findall(r"jobs\.py:(\d+): \w+: (.*)", finished.stdout):
        said[(int(line) - 1 - _PREAMBLE.count("\n")) // _FUNCTION.count("\n")].append(message)
    silence = f"no verdict: {(finished.stdout + finished.stderr)[-500:]}"
    return [" ".join(messages) or silence for messages in said]


def counterexample(verdict: str) -> list[int] | None:
    """The values on which a harness returned False."""
    call = re.match(r"false when calling job_\d+\(([^)]*)\)", verdict)
    return None if call is None else [int(value) for value in re.findall(r"\b\d+", call[1])]
