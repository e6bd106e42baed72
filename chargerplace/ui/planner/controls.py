"""Budget, levels and the algorithm, with only the options that the algorithm uses."""

from dataclasses import replace
from functools import partial

import streamlit as st

from chargerplace.basics.wording import counted
from chargerplace.scenario import editing
from chargerplace.solvers.best import EXACT_SECONDS
from chargerplace.solvers.registry import ALGORITHMS
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Notice, Workspace
from chargerplace.ui.planner.outcome import Outcome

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


def level_choice(workspace: Workspace) -> None:
    """GPA's one level."""
    levels = {0: "Whichever does best"} | {h: str(h) for h in range(1, workspace.scenario.model.max_level + 1)}
    chosen = workspace.settings.level or 0
    widgets.choice(
        "Level of every charger (h)", "level", chosen, levels, lambda h: workspace.configure(level=h or None)
    )


def show_controls(workspace: Workspace, outcome: Outcome) -> None:
    settings, method = workspace.settings, workspace.settings.method
    budget_input(workspace)
    widgets.whole(
        "Power levels (L)", "levels", workspace.scenario.model.max_level, lambda top: _set_levels(workspace, top)
    )
    titles = {name: algorithm.title for name, algorithm in ALGORITHMS.items()}
    widgets.choice("Algorithm", "algorithm", method.name, titles, lambda name: workspace.configure(algorithm=name))
    text.show(text.quiet(f"{method.does} {method.guarantee}"))
    with st.container(gap="xsmall"):
        if method.levels == "one":
            level_choice(workspace)
        if method.seeded:
            widgets.whole("Seed", "seed", settings.seed, lambda seed: workspace.configure(seed=seed))
        if method.proves:
            _time_limit(workspace)
        if method.levels == "either":
            widgets.bound(
                st.toggle,
                "Keep each site's own level",
                "fixed",
                settings.fixed_levels,
                lambda on: workspace.configure(fixed_levels=on),
            )
        if settings.uses_own_levels:
            _own_levels(workspace)
    _manual_mode(workspace, outcome)
    widgets.kept(st.toggle, "Show received power", "heatmap", False)


def _set_levels(workspace: Workspace, top: int) -> None:
    lowered = int((workspace.scenario.sites.level > top).sum())
    if (
        workspace.edit(lambda scenario: editing.set_max_level(scenario, top))
        and lowered
        and workspace.settings.uses_own_levels
    ):
        workspace.notice = Notice("info", f"The own level of {counted(lowered, 'site')} came down to {top}.")


def _time_limit(workspace: Workspace) -> None:
    limit = workspace.settings.time_limit
    usual = "Standard search" if workspace.settings.algorithm == "best" else f"Stop after {EXACT_SECONDS:g} s"
    titles = {0.0: usual} | {
        one: f"Search up to {one:g} s" for one in sorted({*_TIME_LIMITS, limit or _TIME_LIMITS[0]})
    }
    widgets.choice(
        "Time limit",
        "time",
        limit or 0.0,
        titles,
        lambda seconds: workspace.configure(time_limit=seconds or None),
        label_visibility="collapsed",
    )


def _own_levels(workspace: Workspace) -> None:
    def set_all(level: int) -> None:
        sites = workspace.scenario.sites
        free = tuple(name for name, installed in zip(sites.ids, sites.installed, strict=True) if not installed)
        workspace.edit(lambda scenario: editing.set_values(scenario, "sites", free, "level", level))

    levels = {h: f"All at level {h}" for h in range(1, workspace.scenario.model.max_level + 1)}
    widgets.choice("Each site's own level", "own", None, levels, set_all, placeholder="Use the Level tool, or set all")


def _manual_mode(workspace: Workspace, outcome: Outcome) -> None:
    document, solved = workspace.document, outcome.solved

    def switch(on: bool) -> None:
        current, proposed = workspace.document, solved.levels if solved else {}
        if not on:  # A mere copy of the algorithm's plan is not kept for later.
            own = None if solved and current.manual == proposed else current.manual
            workspace.commit(replace(current, manual=own, manual_on=False))
        elif current.manual is None:
            workspace.set_manual(proposed)
        else:
            workspace.commit(replace(current, manual_on=True))
            workspace.notice = Notice("info", "These are the levels that you set earlier.")

    widgets.bound(
        st.toggle,
        "Set the levels myself",
        "manual",
        document.manual_on,
        lambda on: workspace.attempt(lambda: switch(on)),
    )
    with st.container(horizontal=True, gap="xsmall"):
        if document.manual_on:
            for label, levels in (("All off", {}), ("Copy the algorithm's", solved.levels if solved else {})):
                widgets.button(label, partial(workspace.attempt, partial(workspace.set_manual, levels)))
