"""How sure? The control, and the curve of what each answer costs."""

from dataclasses import replace

import streamlit as st

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.certainty import Choice, certainty_curve, chances_with
from chargerplace.figures.buying import certainty_chart
from chargerplace.planning.plan import CoverPlan
from chargerplace.planning.settings import Settings
from chargerplace.scenario.points import Sites
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components, jobs, text, widgets
from chargerplace.ui.core.workspace import Notice, Workspace
from chargerplace.ui.planner.outcome import Outcome
from chargerplace.ui.planner.placing import placing_choice

_SLOT = "certainty"


def chance_input(workspace: Workspace) -> None:
    chance = workspace.settings.chance
    titles = {one or 0.0: f"{answer.chance_title(one)} for each device" for one in chances_with(chance)}
    widgets.choice(
        "How sure?",
        "chance",
        chance or 0.0,
        titles | {0.0: "On paper only"},
        lambda chosen: workspace.configure(chance=chosen or None),
        help="Real links are stronger or weaker than the model says. This is the least chance that a device works.",
    )


def survive_input(workspace: Workspace, name: str) -> None:
    label, survives = "Survive any one charger's failure", bool(workspace.settings.survive)
    widgets.bound(st.toggle, label, name, survives, lambda on: workspace.configure(survive=int(on)))


def take_certainty(workspace: Workspace) -> None:
    """Carry out a click on the curve. Call this before the plan is drawn."""
    components.receive(_SLOT, workspace, lambda message: _choose(workspace, message["picked"]))


def _question(workspace: Workspace) -> tuple[Scenario, Settings, list[float | None], str, float]:
    """All that the curve depends on. A click on it changes none of this, so the curve stays."""
    own, mount, height = placing_choice(workspace)
    settings = replace(workspace.settings.effective(), chance=None, max_cost=None, time_limit=None)
    return own, settings, chances_with(workspace.settings.chance), mount, height


def show_certainty(workspace: Workspace, outcome: Outcome) -> None:
    plan, question = outcome.shown, _question(workspace)
    if not isinstance(plan, CoverPlan) or not len(plan.full):
        text.note("The curve appears here once there is a plan with devices.")
        return
    job = jobs.background(_SLOT, question, lambda job: certainty_curve(*question, job.watch, job.offer, plan))
    done, curve = job.done.is_set(), job.result
    with st.container():
        jobs.show_status(_SLOT, job, done, curve)
        if not done:
            _redraw_when_grown(job, curve)
    if not curve:
        return
    chart, beside = st.container(key="stacked").columns([5, 2], gap="medium")
    with chart:
        components.chart(_SLOT, certainty_chart(curve, question[2], plan), 440, "What certainty costs", clickable=True)
    with beside:
        text.show(text.html("<p><b>{}</b> {}</p>", *answer.headline(plan)), text.facts(answer.key_figures(plan)))
        st.caption("Click a point to make it your plan. A hollow one leaves some devices short of that chance.")
        if any(one.placed for one in curve):
            st.caption("Placing afresh adds sites of its own, where and as high as Place them for me would.")


@st.fragment(run_every=1)
def _redraw_when_grown(job: jobs.Job[list[Choice]], shown: list[Choice] | None) -> None:
    if job.result is not shown:
        st.rerun()


def _choose(workspace: Workspace, point: int) -> None:
    """Keep the point's plan, so that the Planner shows that very one."""
    job: jobs.Job[list[Choice]] | None = jobs.jobs().get(_SLOT)
    if not (job and job.result and job.key == _question(workspace) and point // 2 < len(job.result)):
        return
    choice, limit = job.result[point // 2], workspace.settings.max_cost
    placed = choice.placed if point % 2 else None
    plan = placed.after if placed else choice.own
    new_limit = None if limit is None else max(limit, plan.cost)
    settings = replace(workspace.settings, chance=choice.chance, max_cost=new_limit)
    document = replace(workspace.document.with_scenario(plan.scenario), settings=settings)
    if workspace.attempt(lambda: workspace.commit(document)):
        workspace.remember(replace(plan, settings=settings.effective()))
        workspace.placed_sites = placed.new_sites if placed else Sites.at()
        if new_limit != limit:
            raised = answer.price(plan.scenario, plan.cost)
            workspace.notice = Notice("info", f"That plan is past your limit, which is now {raised}.")
