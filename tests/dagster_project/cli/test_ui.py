"""`treeledger ui` in a real browser."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from dagster_project.outputs.compare import compare_warehouses
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.publish.record import Record
from tests.projects import treeledger

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE_S = 300


@contextmanager
def serving(project):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "dagster_project", "ui", str(project), "--port", str(port)]
    server = subprocess.Popen(command, start_new_session=True)
    try:
        deadline = time.monotonic() + PATIENCE_S
        while server.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.5)
        yield f"http://127.0.0.1:{port}"
    finally:
        os.killpg(server.pid, signal.SIGKILL)
        server.wait()


@contextmanager
def browsing(address):
    """A page that can reach `address` and nothing else."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(base_url=address, viewport={"width": 1600, "height": 900})
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page.context.set_default_timeout(PATIENCE_S * 1000)
        expect.set_options(timeout=PATIENCE_S * 1000)
        yield page
        browser.close()


@pytest.mark.skipif(not CHROMIUM, reason="chromium is not on the path")
def test_a_run_launched_in_the_browser_publishes_what_the_command_line_did(small, tmp_path):
    folder = ProjectFolder(small.copy_to(tmp_path / "project").folder)
    shutil.rmtree(folder.output)
    with serving(folder.root) as address, browsing(address) as page:
        page.goto("/runs")
        expect(page.get_by_text("Success")).to_have_count(1)  # the run from the command line
        page.goto("/locations/treeledger/jobs/everything")
        # The graph draws only the groups in view, and which those are varies.
        expect(page.get_by_text(re.compile("^(inputs|measure|estimate|publish)$")).first).to_be_visible()
        with page.context.expect_page() as opened:
            page.get_by_role("button", name=re.compile("Materialize all")).click()
            page.get_by_role("link", name=re.compile("View")).first.click(modifiers=["ControlOrMeta"])
        outcome = opened.value.get_by_text(re.compile("^(Success|Failure)$")).first
        expect(outcome).to_have_text("Success")
    warehouses = (small.output / "warehouse.duckdb", folder.warehouse)
    found = compare_warehouses(*warehouses, Record.read(folder.output).grains, tmp_path / "spill")
    assert (found.marts, found.new, found.gone) == ([], [], [])


def test_a_taken_port_is_named(small):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = treeledger("ui", small.folder, "--port", taken.getsockname()[1])
    assert (done.returncode, "Choose one with --port" in done.stderr) == (1, True)
