"""Tries the page in a real JupyterLab on loopback: `make jupyter`. Too slow for every test run.

With a file name, it also leaves a screenshot there.
"""

import json
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

from tests.explain.browser import chromium

CELL = 'from bmssp.explain import explain\nexplain(example="pivots")'
# Nothing of this may go to the network.
OFFLINE = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.handlers.announcements.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
PATIENCE_MS = 120_000


@contextmanager
def jupyterlab(folder):
    """The address of a notebook with `CELL`, on a server that keeps all its files in `folder`."""
    cell = {"cell_type": "code", "source": CELL, "metadata": {}, "outputs": []}
    notebook = {"cells": [cell | {"execution_count": None}], "nbformat": 4, "nbformat_minor": 4}
    notebook["metadata"] = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    Path(folder, "lesson.ipynb").write_text(json.dumps(notebook))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port, token = probe.getsockname()[1], secrets.token_hex()
    homes = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    flags = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}", "--port-retries=0"]
    with subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *flags, *OFFLINE, "--log-level=WARN"],
        cwd=folder,
        env=os.environ | {home: f"{folder}/.{home}" for home in homes} | {"JUPYTER_TOKEN": token},
    ) as server:
        try:
            while not any(Path(folder).glob(".JUPYTER_RUNTIME_DIR/jpserver-*.json")):
                assert server.poll() is None, "JupyterLab did not start"
                time.sleep(0.2)
            time.sleep(1)
            yield f"http://127.0.0.1:{port}/lab/tree/lesson.ipynb?token={token}"
        finally:
            server.terminate()


def fitted_height(page):
    """The frame's height, once it is that of its content."""
    body = page.frame_locator(".jp-OutputArea iframe").locator("body")
    for _ in range(100):
        inner, outer = body.evaluate("(body) => [body.scrollHeight, innerHeight]")
        if abs(inner - outer) <= 1:
            return outer
        page.wait_for_timeout(100)
    raise AssertionError(f"the frame is {outer} px high, and its content {inner} px")


def main(screenshot=None):
    with tempfile.TemporaryDirectory() as folder, jupyterlab(folder) as url, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 900})
        page.set_default_timeout(PATIENCE_MS)
        page.goto(url)
        page.get_by_text("| Idle").wait_for()
        page.click(".jp-Cell .cm-content")
        page.keyboard.press("Shift+Enter")
        frame = page.frame_locator(".jp-OutputArea iframe")
        expect(frame.locator(".framed #sentence")).to_contain_text("P = {x}", timeout=PATIENCE_MS)
        heights = [fitted_height(page)]

        frame.locator("#sentence").click()
        cells = page.locator(".jp-Cell").count()
        for key, step in ("Home", 0), ("ArrowRight", 1), ("ArrowDown", None), ("Home", 0), ("n", 5):
            before = frame.locator("#link").inner_text()
            page.keyboard.press(key)
            expect(frame.locator("#link")).not_to_have_text(before)
            expect(frame.locator("#link")).to_contain_text(f"step {'' if step is None else step}")
        for keys in "134", "134":  # Open three panels, and close them. JupyterLab uses these keys.
            page.keyboard.type(keys)
            heights.append(fitted_height(page))
        assert heights[0] == heights[2] < heights[1], heights
        assert page.locator(".jp-Cell").count() == page.locator(".jp-CodeCell").count() == cells
        if screenshot:
            page.screenshot(path=screenshot)
    print(f"The keys work, and the frame followed its content through {heights} px.")


if __name__ == "__main__":
    main(*sys.argv[1:])
