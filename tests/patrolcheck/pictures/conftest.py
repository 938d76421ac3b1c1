"""A real browser, for the reports."""

import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")):
        pytest.skip("there is no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a report offline on a narrow screen. The console must stay clean, and nothing may stick out."""
    page, noise = browser.new_context(viewport={"width": 360, "height": 640}, offline=True).new_page(), []
    page.set_default_timeout(300_000)
    for event in ("console", "pageerror", "dialog", "requestfailed"):
        page.on(event, lambda message: noise.append(message))

    def open_report(html):
        (tmp_path / "report.html").write_text(html, encoding="utf-8")
        page.goto((tmp_path / "report.html").as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        return page

    yield open_report
    page.context.close()  # Or its player would go on asking for frames during the tests that follow.
    assert not noise
