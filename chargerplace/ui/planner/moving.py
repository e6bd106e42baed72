"""A selected device's route, and what planning for movement is worth."""

import streamlit as st

from chargerplace.analysis.explaining.movement import journey, planned_for_the_mean, worth_of_movement
from chargerplace.figures.charts import journey_chart
from chargerplace.planning.plan import Plan
from chargerplace.scenario import routes
from chargerplace.ui.core import components, jobs, text, widgets
from chargerplace.ui.core.workspace import Workspace

_SLOT = "mean"


def show_route(workspace: Workspace, plan: Plan, device: str) -> None:
    scenario, row = plan.scenario, plan.scenario.devices.index[device]
    stays, count, owner = journey(plan, row), len(scenario.devices.stays[row]), f"{hash(device):x}"
    figure = journey_chart(stays, scenario.devices.demand[row], scenario.units.power)
    components.chart("journey", figure, 95, "Power at each stop")
    text.show(text.quiet(stays.hunger))
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        stop = widgets.kept(st.selectbox, "Stop", f"stop-{owner}", 1, options=list(range(1, count + 1)))
        widgets.number(
            "% of the time",
            f"share-{owner}-{stop}",
            round(100 * dict(zip(stays.numbers, stays.share, strict=True)).get(stop, 0), 1),
            lambda percent: workspace.edit(lambda current: routes.set_share(current, device, stop - 1, percent)),
            5,
        )
    first = scenario.devices.places[row]
    widgets.button("Stay put", lambda: workspace.edit(lambda current: routes.through(current, device, first)))


def show_worth(plan: Plan) -> None:
    if plan.settings and plan.scenario.devices.moving.any() and len(plan.chargers):
        job = jobs.background(_SLOT, (plan.scenario, plan.settings), lambda job: planned_for_the_mean(plan, job.watch))
        if (naive := jobs.follow(_SLOT, job)) and not job.stopped:
            text.note(worth_of_movement(plan, naive))
