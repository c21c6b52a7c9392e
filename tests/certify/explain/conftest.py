import shutil

import pytest

from tests.certify.explain.cases import page_of

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]


@pytest.fixture(scope="package")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if executable is None:
        pytest.skip("chromium is not on PATH")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=executable, args=QUIET)
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def shared_tab(browser):
    return browser.new_page()


@pytest.fixture
def visit(shared_tab, tmp_path):
    """Open the page of a case. The test fails on any console message, error or request."""
    tab, file = shared_tab, tmp_path / "page.html"
    complaints = []
    listeners = {
        "console": lambda message: complaints.append(message.text),
        "pageerror": lambda error: complaints.append(str(error)),
        "request": lambda request: request.url == file.as_uri() or complaints.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_page(name=None, html=None):
        file.write_text(html or page_of(name), "utf-8")
        tab.set_viewport_size({"width": 1280, "height": 900})
        tab.emulate_media(media="screen")
        tab.mouse.move(0, 0)
        tab.goto(file.as_uri())
        return tab

    yield open_page
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert complaints == []
