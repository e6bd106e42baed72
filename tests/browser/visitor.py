"""One person at one browser."""

from urllib.parse import parse_qs, urlparse

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from chargerplace.files import links
from chargerplace.files.documents import open_file
from chargerplace.planning.document import Document
from tools.browser import pixel, settle, streamlit_run

LAPTOP = {"width": 1366, "height": 768}
NO_COOKIES = "Object.defineProperty(document, 'cookie', { get: () => '', set() {} })"
expect.set_options(timeout=30_000)


def altered_app(code):
    """The command for a server that runs this code first. It solves nothing large, so it loads no compiled loops."""
    python, _, _, *arguments = streamlit_run("app.py")
    before = "from chargerplace.ui.core import warm_up\nwarm_up._load = lambda: None"
    return [python, "-c", f"{before}\n{code}\nfrom streamlit.web.cli import main\nmain()", *arguments]


def new_page(browser, **options):
    """In a profile of its own."""
    return browser.new_context(**{"viewport": LAPTOP, **options}).new_page()


class Visitor:
    def __init__(self, page, address, state):
        self.page, self.address, self.state, self.errors, self.outside = page, address, state, [], []
        page.on("pageerror", self._note_error)
        page.context.on("request", self._note_request)

    def leave(self):
        """Leave the page as the next visitor should find it."""
        page = self.page
        page.remove_listener("pageerror", self._note_error)
        page.context.remove_listener("request", self._note_request)
        page.goto(f"{self.address}/_stcore/health")
        page.evaluate("localStorage.clear(), sessionStorage.clear()")
        page.context.clear_cookies()
        page.mouse.move(0, 0)
        page.set_viewport_size(LAPTOP)
        page.emulate_media(color_scheme="light")
        page.set_default_timeout(30_000)

    def _note_error(self, error):
        self.errors.append(str(error))

    def _note_request(self, request):
        if not request.url.startswith((self.address, "data:", "blob:", "file:")):
            self.outside.append(request.url)

    def open(self, path="", document=None):
        if document is not None:
            path += "?scenario=" + links.pack(document if isinstance(document, Document) else Document(document))
        self.page.goto(f"{self.address}/{path}")
        return self.settle()

    def settle(self):
        settle(self.page)
        return self

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()
        return self.settle()

    def tool(self, name):
        self.page.get_by_role("toolbar").get_by_role("button", name=name, exact=True).click()
        return self.settle()

    def toggle(self, label):
        self.page.get_by_text(label, exact=True).click()
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label)
        box.scroll_into_view_if_needed()  # A list closes if the page scrolls as it opens.
        self.page.wait_for_timeout(100)
        box.click()
        try:
            self.page.get_by_role("option").first.wait_for(timeout=10_000)
        except PlaywrightTimeout:  # On a machine under heavy load, the list may fail to open or close at once.
            box.blur()
            box.click()
        return self.press(option, "option")

    def type(self, label, value, role="spinbutton"):
        box = self.page.get_by_role(role, name=label, exact=len(label) == 1).first
        box.fill(str(value))
        box.press("Control+Enter" if "\n" in str(value) else "Enter")
        return self.settle()

    def choose_file(self, name, content):
        self.page.locator("input[type=file]").first.set_input_files({"name": name, "mimeType": "", "buffer": content})

    def upload(self, name, content):
        """Choose a file, and wait until the server has taken it: it then puts an empty box in place of the used one."""
        box = self.page.locator("input[type=file]").first.element_handle()
        self.choose_file(name, content)
        self.page.wait_for_function("(box) => !box.isConnected", arg=box)
        return self.settle()

    def select_last_cell(self):
        """In the first row of the table."""
        grid = self.page.get_by_test_id("stDataFrame")
        grid.scroll_into_view_if_needed()
        box = self.settle() and grid.bounding_box()
        self.page.mouse.click(box["x"] + box["width"] - 60, box["y"] + 50)
        return self.settle()

    def enter_in_cell(self, value):
        keyboard, box = self.page.keyboard, self.page.locator(".gdg-input")
        keyboard.press("Enter")
        expect(box).to_be_focused()
        box.fill(value)
        self.settle()
        keyboard.press("Enter")
        return self.settle()

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name).first.click()
        return started.value.path().read_bytes()

    def at(self, x, y, within=".cp-field"):
        """Where a point is in the window. A figure that has been scrolled away is brought back first."""
        if not 0 <= pixel(self.page, x, y, within)[1] < self.page.viewport_size["height"]:
            self.page.locator(f"{within} .cp-graph").first.evaluate("(one) => one.scrollIntoView({block: 'center'})")
        return pixel(self.page, x, y, within)

    def click(self, *places, within=".cp-field"):
        for place in places:
            self.page.mouse.click(*self.at(*place, within))
        return self.settle()

    def drag(self, start, end):
        return self.drag_from(*self.at(*start), end)

    def drag_from(self, left, top, end):
        """From a place in the window."""
        mouse, target = self.page.mouse, self.at(*end)
        mouse.move(left, top)
        mouse.down()
        mouse.move(*target, steps=6)
        mouse.up()
        return self.settle()

    def sees(self, text, within="body"):
        expect(self.page.locator(within).first).to_contain_text(text)
        return self

    def graph(self, expression, within=".cp-field"):
        return self.page.locator(f"{within} .cp-graph").first.evaluate(f"(graph) => {expression}")

    @property
    def view(self):
        return self.graph("[...graph.layout.xaxis.range, ...graph.layout.yaxis.range]")

    @property
    def saved(self):
        """What the server has saved of this tab's work."""
        for _ in range(200):
            self.page.wait_for_timeout(200)
            (tab,) = parse_qs(urlparse(self.page.url).query)["tab"]
            # The server writes in the background, by way of a temporary file.
            if not any(self.state.glob("*/.*.tmp")) and (path := next(self.state.glob(f"*/{tab}.json"), None)):
                return open_file(path)
        raise AssertionError("Nothing was saved.")

    @property
    def scenario(self):
        return self.saved.document.scenario
