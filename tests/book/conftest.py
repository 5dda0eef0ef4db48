"""A browser, and a server for the built book."""

import functools
import http.server
import importlib.util
import os
import shutil
import threading

import pytest
from built_site import DESK, SITE

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


class Handler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["google-chrome", "chromium"])), None)
    needs = {
        "no chromium on PATH": path,
        "playwright is not installed": importlib.util.find_spec("playwright"),
        "run `make book` first": SITE.exists(),
    }
    for complaint, present in needs.items():
        if not present:
            give_up = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
            give_up(f"browser tests: {complaint}")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def address():
    handler = functools.partial(Handler, directory=SITE)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def visit(browser, address):
    """Open a page. The test fails if it logs an error, or asks outside the book or in vain."""
    context, trouble = browser.new_context(has_touch=True), []

    def refuse(route):
        trouble.append(f"outside request: {route.request.url}")
        route.abort()

    context.route(lambda url: not url.startswith(address), refuse)
    context.on("response", lambda r: r.status >= 400 and trouble.append(f"{r.status}: {r.url}"))
    context.on("weberror", lambda error: trouble.append(f"script error: {error.error}"))
    context.on("console", lambda m: m.type == "error" and trouble.append(f"{m.text} {m.location}"))

    def open_page(name, size=DESK, **media):
        page = context.new_page()
        page.emulate_media(**media)
        page.set_viewport_size(size)
        page.goto(f"{address}{name}.html")
        page.evaluate(
            "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
        )
        return page

    yield open_page
    context.close()
    assert not [each for each in trouble if "favicon" not in each]
