import pytest

from tests.certify.explain.conftest import browser  # noqa: F401
from tests.certify.web.client import running


@pytest.fixture(scope="package")
def server():
    with running() as started:
        yield started


@pytest.fixture(params=["desktop", "phone"])
def tab(browser, server, request):  # noqa: F811
    """The open page. The test fails on any console message, dialog, or request for elsewhere."""
    width, height = {"desktop": (1280, 800), "phone": (360, 740)}[request.param]
    with browser.new_context(viewport={"width": width, "height": height}) as context:
        page, complaints = context.new_page(), []
        page.set_default_timeout(120_000)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda r: r.url.startswith(server.url) or complaints.append(r.url))
        page.goto(server.url)
        page.wait_for_selector("#playground[aria-busy=false]")
        yield page
        assert complaints == []
