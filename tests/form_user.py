"""One person at the pages' widgets, through Streamlit's AppTest. A step takes a tenth of a browser's time.

It runs no scripts, and so has neither the field nor the charts. tests/browser/ has those, and the whole jobs.
"""

import html
import re

from streamlit.runtime.state.common import TESTING_KEY
from streamlit.testing.v1 import AppTest

from chargerplace.basics.locations import APP_FOLDER
from chargerplace.files import links
from chargerplace.planning.document import Document


def plain(words):
    """As it is read: without tags, Markdown's marks and invisible joiners."""
    return html.unescape(re.sub(r"<(style|script)\b.*?</\1>|<[^>]*>|\*\*|[\\\u2060]", "", str(words), flags=re.DOTALL))


class FormUser:
    def __init__(self, page="", document=None):
        self.app = AppTest.from_file(str(APP_FOLDER / "app.py"), default_timeout=120)
        if document is not None:
            whole = document if isinstance(document, Document) else Document(document)
            self.app.query_params["scenario"] = links.pack(whole)
        self.go_to(page)

    def go_to(self, page):
        self.app.switch_page(f"pages/{page}.py" if page else "app.py")
        return self.settle()

    def settle(self):
        """Run the page until no work is going on."""
        while self.app.run().get("progress"):
            assert all(job.done.wait(120) for job in self.app.session_state["jobs"].values())
        assert not self.app.exception
        return self

    def find(self, label, *kinds):
        """The widgets with these words in their label. One with just that label comes first."""
        found = [one for kind in kinds for one in self.app.get(kind) if label in plain(one.label)]
        return sorted(found, key=lambda one: plain(one.label) != label)

    def offers(self, label):
        return any(not one.disabled for one in self.find(label, "button"))

    def press(self, label):
        self.find(label, "button")[0].click()
        return self.settle()

    def unfold(self, key):
        """A menu or a panel that is drawn only while it is open."""
        self.app.session_state[key] = True
        return self.settle()

    def toggle(self, label):
        box = self.find(label, "checkbox", "toggle")[0]
        box.set_value(not box.value)
        return self.settle()

    def choose(self, label, option):
        return self._select(self.find(label, "selectbox")[:1], option)

    def pick(self, option):
        """One of a group of radio buttons."""
        return self._select([*self.app.radio, *self.app.get("button_group")], option)

    def _select(self, widgets, option):
        found = [(one, title) for one in widgets for title in one.options if option in plain(title)]
        widget, title = min(found, key=lambda pair: plain(pair[1]) != option)
        self.app.session_state[TESTING_KEY][widget.id] = (
            str  # In place of format_func, since this is the title already.
        )
        widget.set_value(title)
        return self.settle()

    def type(self, label, value):
        self.find(label, "number_input", "text_input", "text_area")[0].set_value(value)
        return self.settle()

    def upload(self, name, content, label=""):
        self.find(label, "file_uploader")[0].upload(name, content)
        return self.settle()

    def sees(self, words):
        assert words in self.text
        return self

    @property
    def text(self):
        parts = (getattr(one.proto, name, "") for one in self.app.main if one.proto for name in ("body", "label"))
        return "\n".join(map(plain, parts))

    @property
    def workspace(self):
        return self.app.session_state["workspace"]

    @property
    def scenario(self):
        return self.workspace.scenario

    @property
    def plan(self):
        return self.workspace.finished_plan(self.workspace.document)
