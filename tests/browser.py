"""Chromium on pages from disk. Every request for anything else is noted and aborted."""

import shutil
from contextlib import contextmanager

import pytest

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")


@contextmanager
def chromium():
    """Gives `visit(address, **options)`, which returns a page that also has lists of its `requested` and `errors`."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        options = ["--disable-background-networking", "--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=options)

        def visit(address, width=1280, height=720, **options):
            page = browser.new_page(viewport={"width": width, "height": height}, **options)
            page.set_default_timeout(60_000)
            page.requested, page.errors = [], []
            page.route("http*://**/*", lambda route: (page.requested.append(route.request.url), route.abort()))
            page.on("pageerror", lambda error: page.errors.append(error.stack))
            page.on("console", lambda line: line.type == "error" and page.errors.append(line.text))
            page.goto(address)
            page.wait_for_selector("main:not([aria-busy=true])")
            return page

        yield visit
        browser.close()
