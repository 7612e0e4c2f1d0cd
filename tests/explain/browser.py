"""Chromium for the page's tests. As a program, it takes the README's screenshot."""

import os
import shutil
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from bmssp.explain import explain

CHROMIUM = os.environ.get("CHROMIUM") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


def screenshot(target):
    explanation = explain(example="pivots")
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = Path(folder, "run.html")
        path.write_text(explanation.html(), encoding="utf-8")
        page = browser.new_page(viewport={"width": 1440, "height": 810})
        page.goto(f"{path.as_uri()}#show=code,claims")
        page.screenshot(path=target)


if __name__ == "__main__":
    screenshot(sys.argv[1])
