"""The switch between a building's storeys, and the result for them all. A lone floor shows neither."""

import streamlit as st

from chargerplace.analysis.buying import answer
from chargerplace.basics.wording import listed, percent
from chargerplace.planning.building import Building
from chargerplace.planning.building_plans import plans_for
from chargerplace.planning.plan import Plan
from chargerplace.ui.core import jobs, text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.menus import closing
from chargerplace.ui.planner.outcome import Outcome

_SLOT, _MENU = "storeys", "storey-menu"


def show_storeys(workspace: Workspace) -> None:
    building = workspace.building
    if len(building.storeys) == 1:
        return
    with st.container(key="storeys", horizontal=True, wrap=False, gap="xsmall", vertical_alignment="bottom"):
        names = dict(enumerate(building.names))
        widgets.choice(
            "Storey", f"storey-{hash(tuple(building.names)):x}", building.shown, names, workspace.show_storey
        )
        menu = st.popover("Edit", key=_MENU, on_change="rerun", help="Rename, add or remove a storey")
    if not menu.open:
        return
    edit = closing(_MENU, workspace.edit_building)
    with menu.container(width=280, gap="xsmall"):
        widgets.bound(
            st.text_input,
            "This storey's name",
            "storey-name",
            workspace.scenario.storey,
            lambda name: workspace.edit_building(lambda current: current.renamed(name.strip())),
        )
        st.button("Add a storey", on_click=edit, args=(Building.with_storey,), width="stretch")
        st.button("Remove this storey", on_click=edit, args=(Building.without_shown,), width="stretch")
        st.caption("Hardware, prices and the goal hold for every storey. A budget or a spending limit is one storey's.")


def storey_plans(workspace: Workspace, outcome: Outcome) -> list[Plan] | None:
    """A plan for each storey, or None until all are there. The storeys that are not on show are planned here."""
    if not outcome.final or (outcome.job and outcome.job.error):
        return None
    building, known = workspace.building, list(workspace.finished_plans())
    known[building.shown] = outcome.shown
    if all(plan or document.manual_on for plan, document in zip(known, building.storeys, strict=True)):
        jobs.cancel(_SLOT)
        return plans_for(building.storeys, known) if len(known) > 1 else [outcome.shown]
    job = jobs.background(_SLOT, building.storeys, lambda job: plans_for(building.storeys, known, job.watch))
    if not job.done.is_set() or job.stopped or job.result is None:
        return None
    workspace.remember(*(plan for plan in job.result if plan.settings))
    return job.result


def show_building_result(workspace: Workspace, outcome: Outcome) -> None:
    if len(workspace.building.storeys) == 1:
        return
    if (plans := outcome.storeys) is None:
        if job := jobs.jobs().get(_SLOT):
            jobs.show_status(_SLOT, job, job.done.is_set() and (job.stopped or job.error is not None), None)
        return
    if workspace.settings.covers:
        figure, words = answer.headline(*plans)
    else:
        demand = sum(plan.scenario.total_demand for plan in plans)
        figure, words = percent(sum(plan.quality for plan in plans) / (demand or 1)), "of demand met."
    template = '<div class="cp-note cp-info">All {} storeys: <b>{}</b> {}</div>'
    text.show(text.html(template, len(plans), figure, words))
    if bare := [plan.scenario.storey for plan in plans if len(plan.scenario.devices) and not len(plan.scenario.sites)]:
        text.note(f"There are no sites on {listed(bare)} yet. Switch to it, and add or place some.", "warning")
