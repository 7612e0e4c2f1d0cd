"""`bmssp vectors`."""

import argparse
from pathlib import Path

from bmssp.cli.main import FINE
from bmssp.oracle.cases.vectors import write_vectors


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("folder", metavar="DIR", type=Path, help="where to write them")


def run(options: argparse.Namespace) -> int:
    """Write the files."""
    count = write_vectors(options.folder)
    print(f"wrote {count} files; start with {options.folder / 'index.json'}")
    return FINE
