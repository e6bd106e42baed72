"""The folded panel that proposes new sites, and shows their worth before they are accepted."""

from dataclasses import replace

import streamlit as st

from chargerplace.analysis.buying.placing.suggest import METHODS, MOST_SITES, Proposal, propose
from chargerplace.basics.arrays import Floats
from chargerplace.basics.wording import percent
from chargerplace.scenario.model import TIE
from chargerplace.ui.core import jobs, text, widgets
from chargerplace.ui.core.workspace import Workspace

_SLOT = "suggest"


def _job(workspace: Workspace) -> jobs.Job[Proposal] | None:
    """The proposal for the present scenario, while the panel is open."""
    if workspace.settings.covers or not st.session_state.get(_SLOT):
        jobs.cancel(_SLOT)
        return None
    scenario, settings = workspace.scenario, replace(workspace.settings, time_limit=None)
    method, count = widgets.kept_value("method", "devices"), widgets.kept_value("count", 8)
    key = (scenario, settings, method, count)
    return jobs.background(_SLOT, key, lambda job: propose(scenario, method, count, settings, job.watch))


def proposed_sites(workspace: Workspace) -> Floats | None:
    job = _job(workspace)
    result = st.session_state["proposal"] = job.result if job else None
    return result.xy if result else None


def show_suggestions(workspace: Workspace) -> None:
    if workspace.settings.covers:
        return
    panel = st.expander("Suggest sites", key=_SLOT, on_change="rerun")
    if panel.open:
        with panel:
            widgets.kept(st.selectbox, "Where", "method", "devices", options=list(METHODS), format_func=METHODS.get)
            widgets.kept(st.number_input, "How many", "count", 8, min_value=1, max_value=MOST_SITES)


def show_proposal(workspace: Workspace) -> None:
    """What the starred sites would be worth, beside the field."""
    if not (job := _job(workspace)):
        return
    proposal: Proposal | None = st.session_state.get("proposal")
    with st.container(border=True, gap="xsmall"):
        text.show(text.html("<b>Suggested sites</b>"))
        jobs.show_status(_SLOT, job, job.done.is_set() and proposal is job.result, proposal)
        if not proposal or job.stopped:
            return
        before, after = (percent(plan.demand_met, 1) for plan in (proposal.before, proposal.after))
        gains = proposal.after.quality > proposal.before.quality * (1 + TIE)
        used = f"The plan would use {len(proposal.used)} of the starred sites."
        text.note(f"Demand met: {before} → {after}. {used}", "good" if gains else "warning")
        with st.container(horizontal=True, gap="xsmall"):
            st.button(
                f"Add all {len(proposal.xy)}", type="primary", on_click=_accept, args=(workspace, proposal, False)
            )
            if 0 < len(proposal.used) < len(proposal.xy):
                st.button(f"Only the {len(proposal.used)} used", on_click=_accept, args=(workspace, proposal, True))


def _accept(workspace: Workspace, proposal: Proposal, only_used: bool) -> None:
    is_current = workspace.scenario == proposal.before.scenario
    if is_current and workspace.edit(lambda _: proposal.accepted(only_used=only_used)):
        workspace.remember(proposal.after)
        st.session_state[_SLOT] = False
