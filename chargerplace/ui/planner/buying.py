"""The controls of the second goal: prices, the limit, and what is folded away."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.spending import priced
from chargerplace.basics.wording import counted
from chargerplace.scenario import editing
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.certainty import survive_input
from chargerplace.ui.planner.outcome import Outcome
from chargerplace.ui.planner.radio import margin_input


def limit_input(workspace: Workspace) -> None:
    scenario = workspace.scenario

    def set_limit(read: Callable[[], float | None]) -> None:
        workspace.attempt(lambda: workspace.configure(max_cost=read()))

    label = "Most chargers to buy"
    if answer.has_prices(scenario):
        label = text.with_unit("Most to spend", scenario.currency)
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
    margin_input(workspace)
    if workspace.settings.chance is None:
        widgets.bound(
            st.toggle,
            "Leave chargers at the top level",
            "top-levels",
            workspace.settings.top_levels,
            lambda on: workspace.configure(top_levels=on),
        )
    else:
        text.show(text.quiet("The chance takes the margin's place. A margin counts only in a plan on paper."))
    unused = editing.Selection(sites=tuple(plan.scenario.sites.ids[k] for k in np.flatnonzero(plan.site_levels == 0)))
    widgets.button(
        f"Remove {counted(len(unused), 'unused site')}",
        lambda: workspace.edit(lambda current: editing.delete(current, unused)),
        disabled=not (len(unused) and outcome.final),
        width="stretch",
    )
