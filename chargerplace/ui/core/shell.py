"""What every page has: the menu, the visitor's workspace, notices and autosave.

Each page stands alone, because with a pages/ folder Streamlit does not run app.py for a link to another page.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from chargerplace.basics.errors import ScenarioError
from chargerplace.files.documents import Opened
from chargerplace.ui.core import components, jobs, text
from chargerplace.ui.core.autosave import Autosave
from chargerplace.ui.core.menu import PLANNER, show_links
from chargerplace.ui.core.session import COOKIE, cookies_arrive, current_session, mark_example, save_work
from chargerplace.ui.core.warm_up import warm_up
from chargerplace.ui.core.workspace import Workspace

_LASTING_JOBS = ("plan", "experiment")


@contextmanager
def page(title: str) -> Iterator[Workspace]:
    st.set_page_config(f"{title} · chargerplace", str(components.STATIC / "icon.svg"), "wide")
    workspace, autosave = current_session()
    if st.session_state.get("page") != title:
        if "page" in st.session_state and workspace.notice and (workspace.notice.kind == "error" or title != "Planner"):
            workspace.notice = None
        st.session_state["page"] = title
        for slot, job in list(jobs.jobs().items()):
            if slot not in _LASTING_JOBS and not job.done.is_set():
                jobs.cancel(slot)
    components.serve_scripts()
    _menu(autosave)
    with st.container(key="page"):
        try:
            yield workspace
        except ScenarioError as error:
            text.note(str(error), "error")
    _notice(workspace, autosave)
    save_work()
    warm_up()


def open_in_planner(workspace: Workspace, opened: Opened) -> None:
    mark_example(opened.document)
    if workspace.open(lambda: opened):
        st.switch_page(PLANNER)


def heading(title: str, lead: str) -> None:
    text.show(text.html('<h1 class="cp-title">{}</h1><p class="cp-lead">{}</p>', title, lead))


def _menu(autosave: Autosave) -> None:
    st.html(f"<style>{components.style_sheets()}</style>")
    with st.container(key="menu", horizontal=True, vertical_alignment="center", gap="xxsmall"):
        visit = json.dumps({"cookie": f"{COOKIE}={autosave.visitor}", "cookiesArrive": cookies_arrive()})
        script = f"{{ const visit = {visit};\n{components.static_text('visit.js')} }}"
        script += components.static_text("page.js")
        brand = f'<span class="cp-brand">chargerplace</span><script>{script}</script>'
        st.html(brand, width="content", unsafe_allow_javascript=True)
        show_links()
        _rerun_after_reconnecting()


def _notice(workspace: Workspace, autosave: Autosave) -> None:
    if autosave.failure:
        text.note(autosave.failure, "warning")
    if notice := workspace.notice:
        with st.container(key="notice", horizontal=True, wrap=False):
            text.note(notice.text, notice.kind)
            st.button("Close", on_click=setattr, args=(workspace, "notice", None))


@st.fragment(run_every="24h")
def _rerun_after_reconnecting() -> None:
    """Streamlit reruns a page that reconnects only if it has a timer. Without a rerun, a restarted server does not
    know the page's fragments and widgets, and drops what the user does next."""
