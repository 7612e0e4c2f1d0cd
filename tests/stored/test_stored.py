"""Files that a release has written. They must open in every later one, so never edit them."""

import shlex
from pathlib import Path

HERE = Path(__file__).parent


def test_a_version_1_trace_with_a_transform_and_two_sources(cli):
    code, out, _ = cli(
        "check-trace", HERE / "town.csv", HERE / "town-trace-v1.jsonl.gz", "--undirected"
    )
    assert (code, "not judged" in out) == (0, False)


def test_a_version_1_counterexample_replays_with_its_own_flags(cli):
    path = HERE / "counterexample-v1.gr"
    flags = path.read_text(encoding="utf-8").split("c flags: ")[1].splitlines()[0]
    code, _, err = cli("solve", path, *shlex.split(flags))
    assert (code, "3.9/partial-is-large" in err) == (1, True)
