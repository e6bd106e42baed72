import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from chargerplace.ui.core.autosave import STATE_VARIABLE
from tests.browser.visitor import Visitor
from tools import browser as tools

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


SLOW_FILES = {"test_interrupt", "test_kernel_cache", "test_limits", "test_packaging", "test_together"}
SLOW_FILES |= {"test_drawings_reading", "test_drawings_walls", "test_import_floor", "test_jobs", "test_sharing"}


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


@pytest.fixture
def in_process(monkeypatch):
    """Drawings are worked on without their capped child processes, each of which takes a second to start."""
    for module in ("dxf", "pdf", "guess", "walls", "room_finding"):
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


@pytest.fixture
def visit(browser, request):
    """Open a page as a new visitor. Afterwards, no page may have failed or reached for the network."""
    visitors = []

    def open_page(path="", document=None, server=None, **options):
        visitors.append(Visitor(browser, *(server or request.getfixturevalue("app")), **options))
        return visitors[-1].open(path, document)

    yield open_page
    for visitor in visitors:
        failures = visitor.page.get_by_test_id("stException").all_inner_texts()
        visitor.page.context.close()
        assert (failures, visitor.errors, visitor.outside) == ([], [], [])
