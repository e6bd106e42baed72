"""The visitor's workspace: restored when a session starts, and saved as it changes."""

import os

import streamlit as st

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.locations import OPEN_VARIABLE
from chargerplace.files import links
from chargerplace.files.samples import FIRST, open_file_or_sample, sample, sample_in_app
from chargerplace.physics.reach import require_solvable
from chargerplace.planning.document import Document
from chargerplace.ui.core.autosave import Autosave, prune_when_due
from chargerplace.ui.core.presence import after_leaving
from chargerplace.ui.core.visitors import admit
from chargerplace.ui.core.workspace import Notice, Workspace

LINK_PARAMETER = "scenario"
COOKIE = "chargerplace_visitor"


def current_session() -> tuple[Workspace, Autosave]:
    state = st.session_state
    if "workspace" not in state:
        autosave = Autosave(st.context.cookies.get(COOKIE), st.query_params.get("tab"))
        admit(autosave.visitor)
        state.update(autosave=autosave, workspace=_first_workspace(autosave))
    workspace, autosave = state["workspace"], state["autosave"]
    after_leaving(workspace.forget_history)
    if link := st.query_params.get(LINK_PARAMETER):
        workspace.open(lambda: links.unpack(link))
        del st.query_params[LINK_PARAMETER]
    return workspace, autosave


def _first_workspace(autosave: Autosave) -> Workspace:
    """The visitor's earlier work, else a sample. A new tab then opens the scenario named on the command line."""
    workspace = Workspace(sample(FIRST).document)
    try:
        if restored := autosave.restore():
            for storey in restored.storeys:
                require_solvable(storey.document.scenario)
            workspace = Workspace(restored.building)
            workspace.remember(*(one.plan for one in restored.storeys if one.plan))
    except ScenarioError as error:
        workspace.notice = Notice("error", str(error))
    if (named := os.environ.get(OPEN_VARIABLE)) and not autosave.is_reload:
        workspace.open(lambda: open_file_or_sample(named, sample_in_app))
    if autosave.missing and not (workspace.notice and workspace.notice.kind == "error"):
        workspace.notice = Notice("info", _not_found(autosave))
    return workspace


def _not_found(autosave: Autosave) -> str:
    if autosave.recognised:
        cause = "it was saved under another cookie than this browser's, or has been removed"
    else:
        cause = "the cookie that says whose it is did not arrive"
    return (
        f"The work at this address could not be brought back: {cause}. If it is yours, look for {autosave.missing} in "
        "the server's state folder (see Saving and sharing in the manual), and load it with Open, File. "
        "To pass work on to someone else, use the link under Save."
    )


def cookies_arrive() -> bool:
    """Known from the first visit on, because Streamlit sets a cookie of its own before it connects."""
    return bool(st.context.cookies) or not st.get_option("server.enableXsrfProtection")


def mark_example(document: Document) -> None:
    """Keep a scenario that the app offers out of Recent, until the user changes it."""
    st.session_state["autosave"].mark_example(document)


def save_work() -> None:
    workspace, autosave = st.session_state["workspace"], st.session_state["autosave"]
    autosave.save(workspace.building, workspace.finished_plans(), workspace.openings)
    if st.query_params.get("tab") != autosave.tab:
        st.query_params["tab"] = autosave.tab
    prune_when_due()
