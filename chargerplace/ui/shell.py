"""What every page has: the menu, the visitor's workspace, notices and autosave.

Each page stands alone, because with a pages/ folder Streamlit does not run app.py for a link to another page.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from chargerplace.errors import ScenarioError
from chargerplace.files import links
from chargerplace.files.documents import Opened
from chargerplace.files.samples import FIRST, open_file_or_sample, sample
from chargerplace.locations import OPEN_VARIABLE
from chargerplace.reach import require_solvable
from chargerplace.ui import components, jobs, text
from chargerplace.ui.autosave import Autosave
from chargerplace.ui.process import prepare_process
from chargerplace.ui.workspace import Notice, Workspace

PLANNER = "app.py"
MENU = {
    PLANNER: "Planner",
    "pages/Import.py": "Import",
    "pages/Compare.py": "Compare",
    "pages/Experiments.py": "Experiments",
}
LESSONS = {
    "pages/Counterexamples.py": "Counterexamples",
    "pages/Step_through.py": "Step-through",
    "pages/Why_greedy_works.py": "Why greedy works",
    "pages/Find_a_trap.py": "Find a trap",
}
LINK_PARAMETER = "scenario"
_COOKIE = "chargerplace_visitor"
_LASTING_JOBS = ("plan", "experiment")


@contextmanager
def page(title: str) -> Iterator[Workspace]:
    st.set_page_config(f"{title} · chargerplace", str(components.STATIC / "icon.svg"), "wide")
    workspace, autosave = _session()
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
    prepare_process()


def save_work() -> None:
    workspace, autosave = st.session_state["workspace"], st.session_state["autosave"]
    autosave.save(workspace.document, workspace.finished_plan(workspace.document), workspace.openings)
    if st.query_params.get("tab") != autosave.tab:
        st.query_params["tab"] = autosave.tab


def open_in_planner(workspace: Workspace, opened: Opened) -> None:
    if workspace.open(lambda: opened):
        st.switch_page(PLANNER)


def heading(title: str, lead: str) -> None:
    text.show(text.html('<h1 class="cp-title">{}</h1><p class="cp-lead">{}</p>', title, lead))


def _session() -> tuple[Workspace, Autosave]:
    state = st.session_state
    if "workspace" not in state:
        autosave = Autosave(st.context.cookies.get(_COOKIE), st.query_params.get("tab"))
        state.update(autosave=autosave, workspace=_first_workspace(autosave))
    workspace, autosave = state["workspace"], state["autosave"]
    if link := st.query_params.get(LINK_PARAMETER):
        workspace.open(lambda: links.unpack(link))
        del st.query_params[LINK_PARAMETER]
    return workspace, autosave


def _first_workspace(autosave: Autosave) -> Workspace:
    """The visitor's earlier work, else a sample. A new tab then opens the scenario named on the command line."""
    workspace = Workspace(sample(FIRST).document)
    try:
        if restored := autosave.restore():
            require_solvable(restored.document.scenario)
            workspace = Workspace(restored.document)
            if restored.plan:
                workspace.remember(restored.plan)
    except ScenarioError as error:
        workspace.notice = Notice("error", str(error))
    if (named := os.environ.get(OPEN_VARIABLE)) and not autosave.is_reload:
        workspace.open(lambda: open_file_or_sample(named))
    return workspace


def _menu(autosave: Autosave) -> None:
    st.html(f"<style>{components.static_text('style.css')}</style>")
    with st.container(key="menu", horizontal=True, vertical_alignment="center", gap="xxsmall"):
        script = f'{{ const visitor = "{_COOKIE}={autosave.visitor}";\n{components.static_text("visit.js")} }}'
        brand = f'<span class="cp-brand">chargerplace</span><script>{script}</script>'
        st.html(brand, width="content", unsafe_allow_javascript=True)
        for path, label in (MENU | LESSONS).items():
            if path == next(iter(LESSONS)):
                st.html('<span class="cp-group">Lessons</span>', width="content")
            st.page_link(path, label=label)
        _rerun_after_reconnecting()


def _notice(workspace: Workspace, autosave: Autosave) -> None:
    if autosave.failure:
        text.note(autosave.failure, "warning")
    if notice := workspace.notice:
        with st.container(key="notice", horizontal=True, wrap=False):
            text.note(notice.text, notice.kind)
            st.button("Close", on_click=setattr, args=(workspace, "notice", None))


@st.fragment(run_every="1d")
def _rerun_after_reconnecting() -> None:
    """Streamlit reruns a page that reconnects only if it has a timer. Without a rerun, a restarted server does not
    know the page's fragments and widgets, and drops what the user does next."""
