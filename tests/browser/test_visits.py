"""Coming and going: work ends with its visitor, and a reload brings back what it can and says what it cannot."""

import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from chargerplace.files import links
from chargerplace.files.documents import document_bytes
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.generate import SIZES, generate
from tests.browser.test_field import SMALL
from tools.browser import server, streamlit_run
from tools.processes import children, seconds_used

WARNING = "A reload will not bring your work back"
LONG = Document(generate(SIZES["campus"], "grid"), Settings(time_limit=600))  # On a grid, no proof ends it early.
needs_proc = pytest.mark.skipif(not Path("/proc/self/environ").exists(), reason="processor time is read from /proc")


@pytest.fixture(scope="module")
def own(browser, tmp_path_factory):
    """A server that no other test keeps busy, and a function that gives the processor time of it and its workers."""
    state = tmp_path_factory.mktemp("visits")
    before = set(children("self"))
    with server(state, streamlit_run("app.py")) as address:
        started = set(children("self")) - before
        yield (address, state), lambda: sum(seconds_used(one, workers=True) for one in started)
    assert "Traceback" not in (state / "server.log").read_text()


def falls_idle(used):
    """The work in these tests would take ten minutes or more."""
    for _ in range(60):
        try:
            before = used()
            time.sleep(1.5)
            if used() - before < 0.05:
                return True
        except OSError:  # A worker or a thread has just ended.
            continue
    return False


def stop_button(user):
    return user.page.get_by_role("button", name="Stop", exact=True)


def start_long_search(user):
    user.press("Open").press("File", "tab").choose_file("long.json", document_bytes(LONG))
    user.sees("Searching for a better plan")


@needs_proc
def test_a_sweep_and_its_workers_end_with_a_reload(visit, own):
    user = visit("Experiments", server=own[0]).choose("Size", "campus").type("Scenarios for each", 1000)
    user.page.get_by_role("button", name="Run", exact=True).first.click()
    user.sees("of 5,000")
    stop_button(user).click()
    user.sees("Stopped early").page.get_by_role("button", name="Run again").click()
    user.sees("of 5,000").page.reload()
    user.settle().sees("proven in 100 of 100")
    assert falls_idle(own[1])


@needs_proc
def test_a_search_ends_while_the_line_is_down_and_is_not_taken_for_stopped(visit, own):
    user, sockets, up = visit(server=own[0]), [], True

    def connect(socket):
        sockets.append((socket, socket.connect_to_server() if up else None))

    def drop():
        for end in filter(None, sockets[-1]):
            end.close()

    user.page.route_web_socket("**/_stcore/stream", connect)
    user.page.reload()
    start_long_search(user.settle())
    for long_drop in (False, True):
        up = not long_drop
        drop()
        user.page.wait_for_timeout(500)
        if long_drop:
            assert falls_idle(own[1])
            up = True
            drop()
        expect(stop_button(user)).to_be_enabled()
        assert "Stopped early" not in user.page.inner_text("body")
    assert user.saved.plan is None
    stop_button(user).click()
    user.sees("Stopped early").page.get_by_role("button", name="Run again").click()
    expect(stop_button(user)).to_be_enabled()
    user.page.goto("about:blank")
    assert falls_idle(own[1])


def test_examples_stay_out_of_recent_but_come_back_on_a_reload(visit):
    user = visit(document=SMALL.replace(name="Mine"))
    user.press("Open").press("Greenhouse").press("Open").press("Empty field")
    user.press("Open").press("Random", "tab").press("Generate")
    user.open("Course?example=" + links.pack(Document(SMALL.replace(name="From a slide", budget=150)))).page.reload()
    user.settle().sees("From a slide").press("Open").press("Recent", "tab")
    listed = user.page.get_by_role("tabpanel", name="Recent").get_by_role("button").all_inner_texts()
    assert [label[:4] for label in listed] == ["Mine"]
    assert WARNING not in user.page.inner_text("body")


def test_a_reload_without_the_cookie_says_where_the_work_is(visit):
    user = visit(document=SMALL)
    name = user.page.url.partition("tab=")[2] + ".json"
    user.page.context.clear_cookies()
    user.page.reload()
    user.settle().sees("the cookie that says whose it is did not arrive").sees(name)
    (path,) = user.state.glob(f"*/{name}")
    user.press("Open").press("File", "tab").choose_file(name, path.read_bytes())
    assert user.settle().scenario == SMALL


def test_a_visitor_whose_cookies_are_lost_is_warned_before_the_first_edit(visit, app):
    user = visit(server=app)
    user.page.context.clear_cookies()
    # No answer of the server sets a cookie, so the connection is made without any.
    with user.page.route("**/_stcore/health", lambda route: route.fulfill(body="ok")):
        user.open().sees(WARNING).press("Close").press("Compare", "link")
    assert WARNING not in user.page.inner_text("body")
    user.page.add_init_script("Object.defineProperty(document, 'cookie', { get: () => '', set() {} })")
    user.open().sees(WARNING)
