"""The docs' examples run, their links lead somewhere, and the proof notes match the register."""

import doctest
import importlib
import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import bmssp
from bmssp.verify.faults import FAULTS
from tests.support import ROOT

NOTES = ROOT / "proofs_notes"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), *sorted(NOTES.glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def pages_with(mark):
    pages = [page for page in PAGES if mark in text_of(page)]
    return pytest.mark.parametrize(
        "page", pages, ids=[str(page.relative_to(ROOT)) for page in pages]
    )


@pages_with(">>> ")
def test_python_examples(page):
    results = doctest.testfile(
        str(page), module_relative=False, optionflags=doctest.ELLIPSIS, encoding="utf-8"
    )
    assert (results.failed, results.attempted > 0) == (0, True)


def test_docstring_examples():
    names = [module.name for module in pkgutil.walk_packages(bmssp.__path__, "bmssp.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["bmssp", *names]]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 10


@pages_with("```console")
def test_commands_print_the_lines_shown(page, tmp_path):
    """The lines under a command are some of its output, with `...` for what is left out."""
    for folder in "examples", "specs":
        (tmp_path / folder).symlink_to(ROOT / folder)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    blocks = "".join(re.findall(r"```console\n(.*?)```", text_of(page), re.S))
    for example in re.split(r"^\$ ", blocks, flags=re.M)[1:]:
        command, *shown = example.splitlines()
        code = int(shown.pop()[-2]) if shown and shown[-1].startswith("[exit code") else 0
        finished = subprocess.run(
            ["bash", "-c", command],
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            capture_output=True,
            encoding="utf-8",
        )
        assert finished.returncode == code, finished.stderr
        for line in shown:
            pattern = ".*".join(re.escape(part.strip(" ")) for part in line.split("..."))
            assert re.search(f"^ *{pattern}$", finished.stdout + finished.stderr, re.M), line


def test_the_sample_trace_holds(cli, tmp_path):
    (trace,) = re.findall(r"```json\n(.*?)```", text_of(ROOT / "docs" / "traces.md"), re.S)
    (tmp_path / "g").write_text("1 2 7\n")
    assert cli("check-trace", "g", "-", stdin=trace).code == 0


@pages_with("](")
def test_links(page):
    for target in re.findall(r"\]\((?!https)([^)]+)\)", text_of(page)):
        name, _, anchor = target.partition("#")
        assert (page.parent / name).exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(page.parent / name), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_index_maps_every_statement_to_its_claims():
    rows = re.findall(
        r"^\| \w+ ([\d.]+) \| \[.*?\]\(([\w.-]+).*?\) \| (.*) \|$",
        text_of(NOTES / "README.md"),
        re.M,
    )
    assert [number for number, *_ in rows] == ["1.1", "2", "2.1", *(f"3.{n}" for n in range(1, 13))]
    for number, page, cell in rows:
        listed = re.findall(r"`(\d.*?)`", cell)
        assert set(listed) == {id for id in bmssp.CLAIMS if id.split("/")[0].rstrip("ab") == number}
        assert [id for id in listed if f"`{id}`" not in text_of(NOTES / page)] == []


def test_the_counts_and_tables_in_the_pages_are_today_s():
    assert f"are {len(bmssp.CLAIMS)} contracts" in text_of(ROOT / "README.md")
    rows = re.findall(
        r"^\| `([\w-]+)` \| .* \| `(.*)` \| [1-9]", text_of(NOTES / "faults.md"), re.M
    )
    assert rows == [(fault.name, fault.breaks) for fault in FAULTS.values()]
