import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from chargerplace.ui.core.autosave import STATE_VARIABLE
from tests.browser.visitor import Visitor, new_page
from tools import browser as tools

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


SLOW_FILES = {"test_interrupt", "test_kernel_cache", "test_limits", "test_packaging", "test_together"}
SLOW_FILES |= {"test_drawings_reading", "test_drawings_walls", "test_import_floor", "test_jobs", "test_sharing"}
SLOW_FILES |= {"test_forms_compare", "test_forms_floor", "test_forms_planner"}


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since a browser test spends much of its time waiting."""
    return (os.cpu_count() or 1) + 1


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out of `make quick`")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"browser", "reference"} & set(getattr(item, "fixturenames", ())) or item.path.stem in SLOW_FILES:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def state_folder(tmp_path, monkeypatch):
    monkeypatch.setenv(STATE_VARIABLE, str(tmp_path / "state"))
    return tmp_path / "state"


@pytest.fixture(autouse=True)
def after_app_test(monkeypatch):
    """AppTest leaves its page as `__main__`, which a spawned process would run, and its visitors never leave."""
    monkeypatch.setattr("chargerplace.ui.core.visitors._last_seen", {})
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture
def in_process(monkeypatch):
    """Drawings are worked on without their capped child processes, each of which takes a while to start."""
    for module in ("dxf", "pdf", "guess", "laying", "room_finding"):
        monkeypatch.setattr(f"chargerplace.drawings.{module}.capped", lambda function, *given: function(*given))


@pytest.fixture(scope="session")
def reference():
    folder = os.environ.get("CHARGERPLACE_REFERENCE_DIR")
    if not folder:
        pytest.skip("CHARGERPLACE_REFERENCE_DIR is not set, so the reference cases and public data are not at hand")
    return Path(folder)


def lacking(reason):
    """Skip a test whose browser is missing, unless the browsers are required."""
    (pytest.fail if os.environ.get("CHARGERPLACE_REQUIRE_BROWSER") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def browser():
    if not tools.find_chromium():
        lacking("no Chromium was found: install it, or name it in CHARGERPLACE_CHROMIUM")
    with tools.chromium() as started:
        yield started


@pytest.fixture(scope="session")
def app(browser, tmp_path_factory):
    state = tmp_path_factory.mktemp("server")
    with tools.server(state) as address:
        yield address, state
    assert "Traceback" not in (state / "server.log").read_text()


@pytest.fixture(scope="session")
def usual_page(browser):
    """A tab that has run the app's scripts before loads them in a third of the time."""
    return new_page(browser)


@pytest.fixture
def visit(browser, usual_page, request):
    """Open a page as a new visitor. Afterwards, no page may have failed or reached for the network.

    The usual tab serves the next test too. A test gets a new one if it gives a `server`, options or a function to
    `prepare` it, as it must if it leaves a script or an interception behind. It may also bring its `page`.
    """
    visitors, contexts = [], []

    def open_page(path="", document=None, server=None, page=usual_page, prepare=None, **options):
        if server or options or prepare or visitors:
            page = new_page(browser, **options)
            contexts.append(page.context)
        if prepare:
            prepare(page)
        visitors.append(Visitor(page, *(server or request.getfixturevalue("app"))))
        return visitors[-1].open(path, document)

    yield open_page
    failures = [text for one in visitors for text in one.page.get_by_test_id("stException").all_inner_texts()]
    for one in visitors:
        if one.page.context in contexts:
            one.page.context.close()
        else:
            one.leave()
    assert failures + [fault for one in visitors for fault in one.errors + one.outside] == []
