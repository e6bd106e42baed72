"""What each sum buys, under the second goal."""

import streamlit as st

from chargerplace.analysis import answer
from chargerplace.analysis.spending import spending_curve
from chargerplace.figures.buying import spending_chart
from chargerplace.ui.core import components, jobs, text
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.buying import limit_input

_SLOT = "spending"


def show_spending(workspace: Workspace) -> None:
    components.receive(_SLOT, workspace, lambda message: workspace.configure(max_cost=message["picked"]))
    scenario, limit = workspace.scenario, workspace.settings.max_cost
    curve = jobs.follow(_SLOT, jobs.background(_SLOT, scenario, lambda job: spending_curve(scenario, job.watch), 1))
    if not curve:
        return
    left, right = st.container(key="stacked").columns([5, 2], gap="medium")
    with left:
        components.chart(_SLOT, spending_chart(curve, limit), 520, "What each sum buys", clickable=True)
    with right:
        plan = [one for one in curve if limit is None or one.cost <= limit][-1]
        text.show(text.answer(*answer.headline(plan)), text.notes(filter(None, [answer.caveat(scenario)]), "warning"))
        text.show(text.facts([("Cost", answer.price(scenario, plan.cost))] * answer.has_prices(scenario)))
        limit_input(workspace)
        st.caption("Click a point to make it the limit. The Planner then shows that plan.")
