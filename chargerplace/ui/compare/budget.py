"""The budget curve, and the least budget for a target."""

import streamlit as st

from chargerplace.analysis.explaining.budget import budget_curve, least_budget
from chargerplace.basics.wording import amount, counted, percent
from chargerplace.figures.charts import budget_chart
from chargerplace.figures.style import captioned
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components, jobs, text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.controls import budget_input


def _set_budget(workspace: Workspace, budget: float) -> None:
    workspace.edit(lambda scenario: scenario.replace(budget=budget))


def show_curve(workspace: Workspace) -> None:
    components.receive("undo", workspace, lambda key: workspace.undo() if key["type"] == "undo" else workspace.redo())
    components.receive("curve", workspace, lambda message: _set_budget(workspace, message["picked"]))
    st.header("What would more budget buy?")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width=210):
            budget_input(workspace)
        st.caption("Click a point to make it the budget. A point without a band is proven optimal.")
        components.mount("undo", "undo")
    if workspace.settings.previous is not None:
        text.note("The plans on this tab are made afresh. They do not keep to the kept plan.", "warning")
    scenario = _curve_scenario(workspace.scenario)
    curve = jobs.follow("curve", jobs.background("curve", scenario, lambda job: budget_curve(scenario, job.watch), 1))
    if curve:
        caption = f"{scenario.name}: demand met against the budget. No plan lies above the band."
        figure = captioned(budget_chart(curve, workspace.scenario), caption)
        components.chart("curve", figure, 420, "Budget curve", clickable=True)


def _curve_scenario(scenario: Scenario) -> Scenario:
    """The scenario of the curve on screen, as long as only the budget has changed, and to one of its points."""
    job = jobs.jobs().get("curve")
    on_curve = job and any(point.budget == scenario.budget for point in job.result or ())
    if job and on_curve and isinstance(job.key, Scenario) and job.key.replace(budget=scenario.budget) == scenario:
        return job.key
    return scenario


def show_least_budget(workspace: Workspace) -> None:
    st.header("What does a target cost?")
    target = widgets.kept(st.slider, "Share of demand to meet", "target", 95, min_value=1, max_value=100, format="%d%%")
    scenario = workspace.scenario.replace(budget=0)
    job = jobs.background("least", (scenario, target), lambda job: least_budget(scenario, target / 100, job.watch))
    if not (found := jobs.follow("least", job)):
        return
    plan, unit = found.plan, scenario.units.power
    budget, met = plan.scenario.budget, percent(plan.demand_met, 1)
    proof = "It is the least that was found."
    if found.at_least >= budget:
        proof = "It is proven that no smaller budget does."
    elif found.at_least > budget / 2:
        proof += f" It is proven that less than {amount(found.at_least, unit)} is not enough."
    if not found.reached:
        most = f"The most that they can reach is {met}."
        text.note(f"These sites cannot meet {target}%. {most} More sites would help.", "warning")
    words = f"This budget meets {met} of demand, with {counted(len(plan.chargers), 'charger')}. {proof}"
    text.show(text.headline(amount(budget), unit), text.html("<p>{}</p>", words))

    def use() -> None:
        _set_budget(workspace, budget)
        workspace.remember(plan)

    st.button("Use this budget", on_click=use, disabled=budget == workspace.scenario.budget)
