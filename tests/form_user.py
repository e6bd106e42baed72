"""One person at the pages' widgets, through Streamlit's AppTest. A step takes a tenth of a browser's time.

It runs no scripts. In their place it reads what a view is given, and sends what that view would. tests/browser/ holds
the scripts to those messages, and has the whole jobs.
"""

import html
import json
import math
import re
from unittest.mock import patch

import streamlit as st
from streamlit.runtime.state.common import TESTING_KEY
from streamlit.testing.v1 import AppTest

from chargerplace import Scenario
from chargerplace.basics.locations import APP_FOLDER
from chargerplace.files import links
from chargerplace.planning.document import Document
from chargerplace.ui.core.session import COOKIE


def plain(words):
    """As it is read: without tags, Markdown's marks and invisible joiners."""
    return html.unescape(re.sub(r"<(style|script)\b.*?</\1>|<[^>]*>|\*\*|[\\\u2060]", "", str(words), flags=re.DOTALL))


class FormUser:
    def __init__(self, page="", document=None, cookies=None, **query):
        self.app = AppTest.from_file(str(APP_FOLDER / "app.py"), default_timeout=120)
        self.cookies, self.downloads = cookies or {}, {}
        self.app.query_params.update(query)
        if document is not None:
            whole = Document(document) if isinstance(document, Scenario) else document
            self.app.query_params["scenario"] = links.pack(whole)
        self.go_to(page)

    def go_to(self, page):
        self.app.switch_page(f"pages/{page}.py" if page else "app.py")
        return self.settle()

    def reloaded(self, page="", *, with_cookie=True):
        """A new session at the same address."""
        cookies = {COOKIE: self.app.session_state["autosave"].visitor} if with_cookie else None
        return FormUser(page, cookies=cookies, **self.app.query_params)

    def settle(self):
        """Run the page until no work is going on. AppTest has no cookies, and keeps no download's content."""

        def download_button(label, content, *given, usual=st.download_button, **options):
            self.downloads[label] = content
            return usual(label, content, *given, **options)

        with (
            patch.object(type(st.context), "cookies", self.cookies),
            patch.object(st, "download_button", download_button),
        ):
            while self.app.run().get("progress"):
                assert all(job.done.wait(120) for job in self.app.session_state["jobs"].values())
        assert not self.app.exception
        return self

    def download(self, label):
        content = self.downloads[next(one for one in self.find(label, "download_button") if not one.disabled).label]
        content = content() if callable(content) else content
        return content.encode() if isinstance(content, str) else content

    def view(self, key="field"):
        """The data of one of our components."""
        (found,) = (one.proto for one in self.app.get("bidi_component") if one.proto.id.endswith(f"-{key}"))
        return json.loads(found.json)

    def traces(self, key="field"):
        return json.loads(self.view(key)["figure"])["data"]

    def send(self, type="", key="field", **message):
        view = self.view(key)
        message |= {"type": type, "number": (view["acknowledged"] or 0) + 1}
        self.app.session_state[key] = {"outbox": {"session": view["session"], "messages": [message]}}
        return self.settle()

    def select(self, kind, name):
        return self.send("select", selection={kind: [name]})

    def click_chart(self, key, x, y):
        """On the point that is nearest."""
        traces = [one for one in self.traces(key) if "customdata" in one]
        points = [point for one in traces for point in zip(one["x"], one["y"], one["customdata"], strict=True)]
        nearest = min((one for one in points if one[0] is not None), key=lambda one: math.dist(one[:2], (x, y)))
        return self.send(key=key, picked=nearest[2])

    def tab(self, title):
        """One of those beneath the Planner's field."""
        settings = self.workspace.settings
        return self.unfold(f"tables-{settings.goal}-{settings.effective().previous is not None}", title)

    def find(self, label, *kinds):
        """The widgets with these words in their label. One with just that label comes first."""
        found = [one for kind in kinds for one in self.app.get(kind) if label in plain(one.label)]
        return sorted(found, key=lambda one: plain(one.label) != label)

    def offers(self, label):
        return any(not one.disabled for one in self.find(label, "button"))

    def press(self, label):
        self.find(label, "button")[0].click()
        return self.settle()

    def unfold(self, key, tab=None):
        """A menu, a panel or a tab that is drawn only while it is open."""
        self.app.session_state[key] = tab or True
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
        self.app.session_state[TESTING_KEY][widget.id] = str  # In place of format_func: this is the title already.
        widget.set_value(title)
        return self.settle()

    def type(self, label, value, *kinds):
        self.find(label, *kinds or ("number_input", "text_input", "text_area"))[0].set_value(value)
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
