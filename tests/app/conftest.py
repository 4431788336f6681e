import pytest
from browser import CHROMIUM, chromium, serving
from helpers import missing


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """The folder in which the app runs."""
    return tmp_path_factory.mktemp("served")


@pytest.fixture(scope="session")
def address(served):
    with serving(served) as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        missing("Chromium is not on the PATH, nor in SURTO_CHROMIUM")
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, address):
    """The test fails if a script does, or if the page asks anything of another host."""
    faults = []
    with browser.new_context(viewport={"width": 1280, "height": 680}) as context:
        context.set_default_timeout(90_000)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on(
            "request",
            lambda asked: asked.url.startswith((address, "blob:", "data:")) or faults.append(asked.url),
        )
        page = context.new_page()
        page.goto(address)
        yield page
    assert not faults
