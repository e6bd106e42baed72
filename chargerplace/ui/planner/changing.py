"""Keeping today's plan, and changing it by a few levels."""

from dataclasses import replace

import streamlit as st

from chargerplace.analysis.explaining.changes import changes_curve, summary, work_list
from chargerplace.basics.wording import amount
from chargerplace.figures.charts import changes_chart
from chargerplace.figures.style import captioned
from chargerplace.planning.plan import Plan
from chargerplace.solvers.changing import SOLVERS
from chargerplace.ui.core import components, jobs, text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.outcome import Outcome

_SLOT = "changes"


def show_keep_button(workspace: Workspace, outcome: Outcome) -> None:
    def keep() -> None:
        document = workspace.document
        algorithm = document.settings.algorithm if document.settings.algorithm in SOLVERS else "best"
        previous = tuple(outcome.shown.levels.items())
        settings = replace(document.settings, algorithm=algorithm, previous=previous, max_changes=0)
        workspace.commit(replace(document, settings=settings, manual_on=False))

    widgets.button(
        "Keep today's plan",
        lambda: workspace.attempt(keep),
        disabled=not outcome.final,
        width="stretch",
        key="reveals-changing",
        help="Take this plan as installed. Then edit the floor, and choose how many changes to it are allowed.",
    )


def show_limit(workspace: Workspace) -> None:
    settings = workspace.settings
    if settings.previous is None:
        return
    with st.container(border=True, gap="xsmall", key="changing"):
        widgets.whole(
            "Changes to the kept plan",
            "changes",
            settings.max_changes,
            lambda most: workspace.configure(max_changes=most),
            placeholder="Any number",
            disabled=settings.algorithm not in SOLVERS,
            help="One change is one level up or down at one site. Adding a charger at level 3 is three.",
        )
        if settings.algorithm not in SOLVERS:
            text.show(
                text.quiet("This algorithm plans afresh. Best, Exact and IAA (iterative adjustment) keep to the limit.")
            )
        algorithm = "best" if settings.algorithm == "iaa" else settings.algorithm
        widgets.button(
            "Forget the kept plan",
            lambda: workspace.configure(previous=None, max_changes=None, algorithm=algorithm),
            width="stretch",
        )


def show_summary(plan: Plan) -> None:
    if (changes := work_list(plan)) is not None:
        text.note(summary(changes), "accent")


def take_choice(workspace: Workspace) -> None:
    """A click on the curve sets the limit, and keeps that point's plan so that the field shows that very one."""

    def choose(limit: int) -> None:
        job = jobs.jobs().get(_SLOT)
        if workspace.configure(max_changes=limit) and job and job.result and limit in job.result:
            workspace.remember(job.result[limit])

    components.receive(_SLOT, workspace, lambda message: choose(message["picked"]))


def show_changes(workspace: Workspace, outcome: Outcome) -> None:
    plan, previous = outcome.shown, workspace.settings.previous
    if previous is None or not outcome.final or (changes := work_list(plan)) is None:
        text.note("The work list appears here once there is a plan.")
        return
    left, right = st.container(key="stacked").columns([2, 3], gap="medium")
    with left:
        st.subheader("Work list")
        text.note(summary(changes), "accent")
        if changes:
            ids = plan.scenario.sites.ids
            st.dataframe(
                {"Site": [ids[one.site] for one in changes], "Do": [one.words for one in changes]}, hide_index=True
            )
    with right:
        st.subheader("What would more changes buy?")
        job = jobs.background(
            _SLOT, (plan.scenario, previous), lambda job: changes_curve(plan.scenario, previous, job.watch, plan)
        )
        if (curve := jobs.follow(_SLOT, job)) and len(curve) == 1:
            text.note("Nothing: a plan made afresh would do no better. Edit the floor, and the gains show here.")
        elif curve:
            budget = amount(plan.scenario.budget, plan.scenario.units.power)
            caption = f"{plan.scenario.name}: Best (ours) by the changes to a kept plan. Budget B = {budget}."
            figure = captioned(changes_chart(curve, workspace.settings.max_changes), caption)
            components.chart(_SLOT, figure, 320, "Changes", clickable=True)
            st.caption("Click a point to allow that many.")
