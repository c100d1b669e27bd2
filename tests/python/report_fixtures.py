"""Opening reports in headless Chromium."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def open_report(browser, rotfeat):
    """Any console message, error or request for more than the page fails the test."""
    address, events, contexts = Path("report.html").resolve().as_uri(), [], []

    def open_report(*arguments, code=0, size=(1280, 800), **device):
        rotfeat("report", *arguments, code=code)
        viewport = dict(zip(("width", "height"), size, strict=True))
        contexts.append(browser.new_context(reduced_motion="reduce", viewport=viewport, **device))
        page = contexts[-1].new_page()
        page.on("console", lambda message: events.append(message.text))
        page.on("pageerror", lambda error: events.append(str(error)))
        page.on("request", lambda request: events.append(request.url.split("#")[0]))
        page.goto(address)
        return page

    yield open_report
    for context in contexts:
        context.close()
    assert set(events) == {address}
