"""`bmssp exercises`."""

import argparse
import os
import shlex
from pathlib import Path

from bmssp.cli.main import FINE
from bmssp.exercises.syllabus import FILES, text_of
from bmssp.files import atomic_output, make_folder


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("folder", metavar="DIR", help="a file that is already there is left alone")


def run(options: argparse.Namespace) -> int:
    """Write the files that are missing."""
    folder = Path(options.folder)
    make_folder(folder)
    for name in FILES:
        if os.path.lexists(folder / name):
            print(f"kept   {folder / name}, which was already there")
            continue
        with atomic_output(folder / name) as stream:
            stream.write(text_of(name))
        print(f"wrote  {folder / name}")
    print(f"\nStart with README.md. To be graded: pytest {shlex.quote(str(folder))}")
    return FINE
