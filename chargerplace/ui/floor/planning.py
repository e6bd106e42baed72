"""The last step: the Planner on the goal of least cost, with chargers placed first if the user gave no sites."""

from dataclasses import replace

import streamlit as st

from chargerplace.analysis.buying.placing.placer import place
from chargerplace.planning.settings import COVER
from chargerplace.scenario.hardware import budget_for_sites
from chargerplace.ui.core import jobs
from chargerplace.ui.core.menu import PLANNER
from chargerplace.ui.core.workspace import Notice, Workspace
from chargerplace.ui.floor.progress import progress_of

_SLOT, _ASKED = "floor-plan", "floor-plan-asked"


def ask() -> None:
    st.session_state[_ASKED] = True


def follow(workspace: Workspace) -> None:
    """Once asked to, show the search and then go to the Planner. Until it has succeeded, nothing is changed."""
    if not (st.session_state.pop(_ASKED, False) or _SLOT in jobs.jobs()):
        return
    progress, document = progress_of(workspace), workspace.document
    settings, own = replace(document.settings, goal=COVER), progress.own_part(document.scenario)
    if len(own.sites) or not len(own.devices) or progress.placed == document.scenario:
        jobs.cancel(_SLOT)
        if workspace.configure(goal=COVER):
            st.switch_page(PLANNER)
        return
    height, effective = progress.height(own, "sites"), settings.effective()
    job = jobs.background(_SLOT, (own, effective, height), lambda job: place(own, effective, "both", height, job.watch))
    done = job.done.is_set()
    jobs.show_status(_SLOT, job, done, None)
    if not done:
        return
    jobs.cancel(_SLOT)
    if job.result is None:
        return
    plan = job.result.after
    if progress.budget == own.budget:
        plan = replace(plan, scenario=plan.scenario.replace(budget=budget_for_sites(plan.scenario)))
    planned = replace(document.with_scenario(plan.scenario), settings=settings)
    if workspace.attempt(lambda: workspace.commit(planned, refit=True)):
        workspace.remember(plan)
        progress.placed, workspace.placed_sites = plan.scenario, job.result.new_sites
        progress.budget = plan.scenario.budget if progress.budget == own.budget else None
        if not job.result.added:
            workspace.notice = Notice("info", "No position that was tried makes a device work.")
        st.switch_page(PLANNER)
