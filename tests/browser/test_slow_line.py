"""The user acts again before the server's answer has arrived."""

from contextlib import contextmanager

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from chargerplace import Scenario
from chargerplace.files.documents import document_bytes
from chargerplace.planning.document import Document
from tests.browser.test_lessons import spot
from tests.browser.visitor import new_page
from tests.helpers import SMALL


class Line:
    """The page's connection to the server, whose answers can be held back."""

    def __init__(self, page):
        self.page, self.held = page, None
        self.page.route_web_socket("**/_stcore/stream", self._connect)

    def _connect(self, socket):
        def pass_on(answer):
            # An upload cannot start without its address.
            if self.held is None or ForwardMsg.FromString(answer).HasField("file_urls_response"):
                socket.send(answer)
            else:
                self.held.append(answer)

        self.socket = socket
        socket.connect_to_server().on_message(pass_on)

    @contextmanager
    def slow(self):
        self.held = []
        yield
        while self.held:
            self.socket.send(self.held.pop(0))
        self.held = None

    @contextmanager
    def answered(self):
        """Afterwards the server has drawn the page again, and the browser does not know yet."""
        start = len(self.held)
        yield
        for _ in range(600):
            self.page.wait_for_timeout(50)
            if any(ForwardMsg.FromString(answer).HasField("script_finished") for answer in self.held[start:]):
                return
        pytest.fail("The server did not answer.")


@pytest.fixture(scope="module")
def line(browser):
    page = new_page(browser)
    yield Line(page)
    page.context.close()


def test_every_click_in_the_lesson_counts(visit, line):
    user = visit("Counterexamples", page=line.page)
    with line.slow():
        for site in range(1, 4):
            with line.answered():
                user.page.mouse.click(*spot(user, f"Site small {site}"))
    user.settle().sees("Q = 0.060")
    with line.slow():
        for _ in range(3):
            with line.answered():
                user.page.keyboard.press("PageDown")
    user.settle().sees("The ratio rule blocks itself")


def test_a_replaced_box_does_not_put_its_old_value_back(visit, line):
    user = visit(document=SMALL, page=line.page).type("Power budget", 170)
    user.type("Power budget", 150)
    with line.slow():
        with line.answered():
            user.page.get_by_role("button", name="Undo").click()
        # A gesture redraws only the field. The first of these replaces the box, and the second reports it again.
        for label in ("Field and model", "Show received power"):
            with line.answered():
                user.page.get_by_text(label, exact=True).click()
    assert user.settle().scenario.budget == 170


def test_a_replaced_table_does_not_undo_a_later_edit(visit, line):
    user = visit(document=SMALL, page=line.page)
    user.click((120, 100)).press("Edit devices", "tab").select_last_cell().enter_in_cell("0.3")
    with line.slow():
        with line.answered():
            user.page.get_by_role("spinbutton", name="x", exact=True).fill("111")
            user.page.keyboard.press("Enter")
        with line.answered():
            user.page.get_by_text("Field and model", exact=True).click()
    devices = user.settle().scenario.devices
    assert (devices.xy[0, 0], devices.demand[0]) == (111, 0.3)


def test_a_file_is_not_opened_again_over_a_later_edit(visit, line):
    user = visit(document=Scenario(), page=line.page)
    user.press("Open").press("File", "tab")
    with line.slow():
        with line.answered():
            user.choose_file("small.json", document_bytes(Document(SMALL)))
        for budget in ("150", "151"):
            with line.answered():
                user.page.get_by_role("spinbutton", name="Power budget").fill(budget)
                user.page.keyboard.press("Enter")
    assert user.settle().scenario == SMALL.replace(budget=151)
