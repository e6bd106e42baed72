"""The controls of the second goal: prices, the limit, and placing chargers."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import streamlit as st

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.placing.placer import Placed, place, usual_height
from chargerplace.analysis.buying.placing.positions import MOUNTS
from chargerplace.analysis.buying.spending import priced
from chargerplace.basics.wording import counted
from chargerplace.scenario import editing
from chargerplace.ui.core import jobs, text, widgets
from chargerplace.ui.core.workspace import Notice, Workspace
from chargerplace.ui.planner.certainty import survive_input
from chargerplace.ui.planner.outcome import Outcome
from chargerplace.ui.planner.radio import margin_input

_SLOT = "place"


def limit_input(workspace: Workspace) -> None:
    scenario = workspace.scenario

    def set_limit(read: Callable[[], float | None]) -> None:
        document = workspace.document
        workspace.attempt(
            lambda: workspace.commit(replace(document, settings=replace(document.settings, max_cost=read())))
        )

    label = (
        text.with_unit("Most to spend", scenario.currency) if answer.has_prices(scenario) else "Most chargers to buy"
    )
    widgets.optional_number(label, "limit", workspace.settings.max_cost, set_limit, placeholder="No limit")


def show_prices(workspace: Workspace) -> None:
    scenario = workspace.scenario
    widgets.optional_number(
        text.with_unit("Price of a charger", scenario.currency),
        "price",
        scenario.charger_cost if answer.has_prices(scenario) else None,
        lambda read: workspace.attempt(lambda: workspace.commit(priced(workspace.document, read()))),
        placeholder="Just count them",
        help="A site can have a price of its own, such as one that needs a long cable: select it.",
    )
    limit_input(workspace)


def show_options(workspace: Workspace, outcome: Outcome) -> None:
    scenario, plan = workspace.scenario, outcome.shown
    widgets.bound(
        st.text_input,
        "Currency",
        "currency",
        scenario.currency,
        lambda currency: workspace.edit(lambda current: current.replace(currency=currency.strip())),
        placeholder="€, $, CHF, …",
    )
    survive_input(workspace, "survive")
    if workspace.settings.chance is None:
        margin_input(workspace)
        widgets.bound(
            st.toggle,
            "Leave chargers at the top level",
            "top-levels",
            workspace.settings.top_levels,
            lambda on: workspace.configure(top_levels=on),
        )
    else:
        text.show(text.quiet("A safety margin counts only on paper: see How sure?"))
    unused = editing.Selection(sites=tuple(plan.scenario.sites.ids[k] for k in np.flatnonzero(plan.site_levels == 0)))
    widgets.button(
        f"Remove {counted(len(unused), 'unused site')}",
        lambda: workspace.edit(lambda current: editing.delete(current, unused)),
        disabled=not (len(unused) and outcome.final),
        width="stretch",
    )


def show_placing(workspace: Workspace) -> None:
    scenario = workspace.scenario
    with st.container(border=True, gap="xsmall", key="placing"):
        button = st.container()
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            mounts = list(MOUNTS) if scenario.walls else ["ceiling"]
            mount = widgets.kept(st.selectbox, "Where", "mount", mounts[0], options=mounts, format_func=str.capitalize)
            usual, label = usual_height(scenario), text.with_unit("Height", scenario.units.length)
            height = widgets.kept(st.number_input, label, f"hang-{usual}", usual, format="%g", width=85)
        with button:
            widgets.button(
                "Place them for me",
                lambda: _start_placing(workspace, mount, height),
                type="primary",
                width="stretch",
            )


def _start_placing(workspace: Workspace, mount: str, height: float) -> None:
    scenario, settings = workspace.scenario, workspace.settings.effective()
    # The last try makes way, unless a kept plan stands on it.
    own = scenario if workspace.settings.previous else editing.without_unchanged(scenario, workspace.placed_sites)
    jobs.cancel(_SLOT)
    jobs.background(_SLOT, (scenario, settings), lambda job: place(own, settings, mount, height, job.watch), 1)


def take_placed(workspace: Workspace) -> None:
    """Add the sites of a finished search, as one step. A search that an edit has overtaken is dropped."""
    job: jobs.Job[Placed] | None = jobs.jobs().get(_SLOT)
    if job is None:
        return
    if job.key != (workspace.scenario, workspace.settings.effective()):
        jobs.cancel(_SLOT)
    elif job.done.is_set() and (placed := job.result):
        jobs.cancel(_SLOT)
        if workspace.edit(lambda _: placed.after.scenario):
            workspace.remember(placed.after)
            scenario, sites = workspace.scenario, workspace.scenario.sites
            workspace.placed_sites = placed.new_sites
            if not placed.added:
                workspace.notice = Notice("info", "No position that was tried does better than the sites you have.")
            elif not np.isnan(sites.cost).all():
                usual = answer.price(scenario, scenario.charger_cost)
                words = f"The new positions cost the usual {usual}. Select one to give it a price of its own."
                workspace.notice = Notice("info", words)


def show_placing_status() -> None:
    if job := jobs.jobs().get(_SLOT):
        jobs.show_status(_SLOT, job, job.done.is_set() and job.result is None, None)
