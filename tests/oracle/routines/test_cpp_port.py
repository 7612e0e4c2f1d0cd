"""The C++ example is right in its answers, traces and routines; and bugs in it are found."""

import json
import shutil
import subprocess

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("g++"), reason="g++ is not installed")
SOURCES = ROOT / "examples" / "ports" / "cpp"
# One for each routine, so that one build serves for all three.
BUGS = {
    "queue": ("front.size() - before > block_size_", "front.size() - before >= block_size_"),
    "find-pivots": ("node.layer == this_layer) return;", "node.reached == search) return;"),
    "base-case": ("if (std::count(found.begin(), found.end(), u)) continue;", ""),
}


def built(folder, *bugs):
    shutil.copytree(SOURCES, folder, dirs_exist_ok=True)
    text = (folder / "bmssp.hpp").read_text()
    for old, new in bugs:
        assert text.count(old) == 1
        text = text.replace(old, new)
    (folder / "bmssp.hpp").write_text(text)
    flags = "-std=c++17", "-Wall", "-Wextra", "-Werror"
    subprocess.run(["g++", *flags, "-o", "port", "main.cpp"], cwd=folder, check=True, timeout=300)
    return folder / "port"


def judge(cli, port, *flags):
    fixed = "--numbers", "int64", "--seconds", 0, "--json"
    code, out, _ = cli("test-port", *fixed, *flags, "--", port)
    return code, json.loads(out)["cases"]


def test_the_example_is_right(cli, tmp_path):
    port = built(tmp_path)
    for flags in [
        ["--only", "zero-cycles"],
        ["--batch", "--max-vertices", 1000, "--skip", "*-[0-9][0-9][0-9][0-9]", "--jobs", 1],
        ["--trace", "--skip", "*-150", "--jobs", 1],
        *(["--routine", routine] for routine in BUGS),
    ]:
        code, cases = judge(cli, port, *flags)
        assert (code, {case["verdict"] for case in cases} - {"skipped"}) == (0, {"right"}), flags


def test_each_routine_convicts_its_planted_bug(cli, tmp_path):
    port = built(tmp_path, *BUGS.values())
    for routine, lemma in zip(BUGS, ("3.3/", "3.2/", "3.9/"), strict=True):
        code, cases = judge(cli, port, "--routine", routine, "--max-failures", 1)
        assert code == 1
        assert cases[-1]["claim"].startswith(lemma)
