"""What each sum buys, under the second goal."""

from dataclasses import replace

import streamlit as st

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.spending import KEEPS_TO_SITES, spending_curve
from chargerplace.figures.buying import spending_chart
from chargerplace.planning.plan import CoverPlan
from chargerplace.planning.settings import Settings
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components, jobs, text
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.buying import limit_input

_SLOT = "spending"


def show_spending(workspace: Workspace) -> None:
    components.receive(_SLOT, workspace, lambda message: _choose(workspace, message["picked"]))
    scenario, limit = workspace.scenario, workspace.settings.max_cost
    shown = workspace.finished_plan(workspace.document)
    known = shown if isinstance(shown, CoverPlan) else None
    question = _question(workspace)
    curve = jobs.follow(
        _SLOT, jobs.background(_SLOT, question, lambda job: spending_curve(*question, job.watch, known), 1)
    )
    if not curve:
        return
    left, right = st.container(key="stacked").columns([5, 2], gap="medium")
    with left:
        components.chart(_SLOT, spending_chart(curve, limit), 520, "What each sum buys", clickable=True)
    with right:
        plan = [one for one in curve if limit is None or one.cost <= limit][-1]
        text.show(text.answer(*answer.headline(plan)), text.notes(filter(None, [answer.caveat(scenario)]), "warning"))
        text.show(text.facts(answer.key_figures(plan)))
        limit_input(workspace)
        st.caption("Click a point to make it the limit. The Planner then shows that plan.")
        text.note(f"{KEEPS_TO_SITES} With the limit set, press Place them for me in the Planner.")
        if scenario.devices.critical.any():
            st.caption("Critical devices go first, even where others must give way.")


def _question(workspace: Workspace) -> tuple[Scenario, Settings]:
    return workspace.scenario, replace(workspace.settings.effective(), max_cost=None)


def _choose(workspace: Workspace, cost: float) -> None:
    """Set the limit, and keep the point's plan, so that the Planner shows that very one."""
    job = jobs.jobs().get(_SLOT)
    if workspace.configure(max_cost=cost) and job and job.key == _question(workspace):
        for plan in job.result or ():
            if plan.cost == cost:
                workspace.remember(replace(plan, settings=workspace.settings.effective()))
