"""Work ends with its visitor."""

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import altered_app
from tools.browser import server

# A search with a time limit that goes on until it is stopped. It takes no processor time, and says that it is at work.
ENDLESS_SEARCH = """
import os, tempfile
from chargerplace.solvers import best

def endless(search, usual=best.run_best):
    if not search.run.time_limit:
        return usual(search)
    search.relax()
    with tempfile.NamedTemporaryFile(dir=os.environ["CHARGERPLACE_STATE_DIR"], suffix=".search"):
        search.run.stop.wait()
    return search.result()

best.run_best = endless
"""


def test_a_long_search_yields_to_an_edit_a_stop_and_a_lost_line_but_not_to_a_short_drop(visit, tmp_path):
    sockets, up = [], True

    def connect(socket):
        sockets.append((socket, socket.connect_to_server() if up else None))

    def drop():
        for end in filter(None, sockets[-1]):
            end.close()

    def searches(until):
        for _ in range(300):
            if until(running := set(tmp_path.glob("*.search"))):
                return running
            user.page.wait_for_timeout(100)
        pytest.fail(f"These searches are running: {running}")

    with server(tmp_path, altered_app(ENDLESS_SEARCH)) as address:
        user = visit(server=(address, tmp_path), prepare=lambda page: page.route_web_socket("**/stream", connect))
        user.toggle("More options").tool("Device").page.get_by_role("combobox", name="Time limit").click()
        user.page.get_by_role("option", name="600 s").click()
        stop, first = user.page.get_by_role("button", name="Stop", exact=True), searches(until=len)
        user.page.mouse.click(*user.at(30, 20))
        user.sees("Devices69", ".cp-facts")
        expect(user.page.locator(".cp-field")).to_have_attribute("data-settled", "true")
        searches(until=lambda running: running and not running & first)

        for long_drop in (False, True):
            up = not long_drop
            drop()
            user.page.wait_for_timeout(500)
            if long_drop:
                searches(until=lambda running: not running)
                up = True
                drop()
                searches(until=len)
            expect(stop).to_be_enabled()
            assert "Stopped early" not in user.page.inner_text("body")
        assert user.saved.plan is None

        stop.click()
        assert user.settle().sees("Stopped early").saved.plan.stopped
        user.page.get_by_role("button", name="Run again").click()
        searches(until=len)
        user.page.goto("about:blank")
        searches(until=lambda running: not running)
    assert "Traceback" not in (tmp_path / "server.log").read_text()
