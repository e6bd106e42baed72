"""The goal, with only the controls that it and its algorithm use."""

from dataclasses import replace

import streamlit as st

from chargerplace.analysis.explaining.budget import budget_range
from chargerplace.planning.settings import COVER, QUALITY
from chargerplace.solvers.best import EXACT_SECONDS
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.workspace import Notice, Workspace
from chargerplace.ui.planner import buying, changing, placing
from chargerplace.ui.planner.algorithms import show_algorithms, show_level_count, show_own_levels
from chargerplace.ui.planner.certainty import chance_input
from chargerplace.ui.planner.outcome import Outcome

_GOALS = {QUALITY: "Most power", COVER: "Least cost"}
_TIME_LIMITS = (3.0, 10.0, 30.0, 120.0, 600.0)


def budget_input(workspace: Workspace) -> None:
    scenario = workspace.scenario
    widgets.number(
        text.with_unit("Power budget (B)", scenario.units.power),
        "budget",
        scenario.budget,
        lambda budget: workspace.edit(lambda current: current.replace(budget=budget)),
        scenario.model.p_min,
    )


def show_goal(workspace: Workspace) -> None:
    widgets.bound(
        st.segmented_control,
        "Goal",
        "goal",
        workspace.settings.goal,
        lambda goal: workspace.configure(goal=goal),
        options=list(_GOALS),
        format_func=_GOALS.get,
        required=True,
        label_visibility="collapsed",
        width="stretch",
    )


def show_controls(workspace: Workspace) -> None:
    if workspace.settings.covers:
        text.show(text.quiet("Make every device work, with the chargers that cost least."))
        buying.show_prices(workspace)
        chance_input(workspace)
        placing.show_placing(workspace)
    else:
        changing.show_limit(workspace)
        with st.container(gap="xxsmall"):
            budget_input(workspace)
            components.mount("slider", "budget-slider", **budget_range(workspace.scenario))
        show_level_count(workspace)
        show_algorithms(workspace)
    widgets.kept(st.toggle, "Show received power", "heatmap", False)


def show_options(workspace: Workspace, outcome: Outcome) -> None:
    """What the goal or the algorithm can also be told."""
    settings, method = workspace.settings, workspace.settings.method
    st.session_state.setdefault("options", workspace.document.manual_on)
    panel = st.expander("More options", key="options", on_change="rerun")
    if panel.open:
        with panel:
            if settings.covers or method.proves:
                _time_limit(workspace)
            if settings.covers:
                show_level_count(workspace)
                buying.show_options(workspace, outcome)
                return
            if method.levels == "either" and not settings.limits_changes:
                label, fixed = "Keep each site's own level", settings.fixed_levels
                widgets.bound(st.toggle, label, "fixed", fixed, lambda on: workspace.configure(fixed_levels=on))
                if fixed:
                    show_own_levels(workspace)
            _manual_mode(workspace, outcome)
            changing.show_keep_button(workspace, outcome)


def _time_limit(workspace: Workspace) -> None:
    limit, is_best = workspace.settings.time_limit or 0.0, workspace.settings.effective().algorithm == "best"
    titles = {seconds: f"Search up to {seconds:g} s" for seconds in sorted({0.0, limit, *_TIME_LIMITS})}
    titles[0.0] = "Standard search" if is_best else f"Stop after {EXACT_SECONDS:g} s"
    widgets.choice("Time limit", "time", limit, titles, lambda seconds: workspace.configure(time_limit=seconds or None))


def _manual_mode(workspace: Workspace, outcome: Outcome) -> None:
    is_on, proposed = workspace.document.manual_on, outcome.solved.levels if outcome.solved else {}

    def switch(on: bool) -> None:
        current = workspace.document
        if not on:  # A mere copy of the algorithm's plan is not kept for later.
            own = None if outcome.solved and current.manual == proposed else current.manual
            workspace.commit(replace(current, manual=own, manual_on=False))
        elif current.manual is None:
            workspace.set_manual(proposed)
        else:
            workspace.commit(replace(current, manual_on=True))
            workspace.notice = Notice("info", "These are the levels that you set earlier.")

    widgets.bound(st.toggle, "Set the levels myself", "manual", is_on, lambda on: workspace.attempt(lambda: switch(on)))
    with st.container(horizontal=True, gap="xsmall"):
        if is_on:
            widgets.button("All off", lambda: workspace.attempt(lambda: workspace.set_manual({})))
            widgets.button("Copy the algorithm's", lambda: workspace.attempt(lambda: workspace.set_manual(proposed)))
