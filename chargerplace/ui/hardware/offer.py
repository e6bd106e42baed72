"""What every source of a model ends in: the questions that it raises, what would change, and the button."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from chargerplace.basics.errors import quoted
from chargerplace.basics.wording import amount
from chargerplace.scenario.conversion import relabelled
from chargerplace.scenario.hardware import matching_budget, with_demand
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import SIZES, Quantity
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.menu import PLANNER
from chargerplace.ui.core.workspace import Workspace

_QUESTIONS = {"length": "The positions are in", "power": "The demands and the budget are in"}


def ask_for_units(scenario: Scenario, unknown: Iterable[Quantity], key: str) -> Scenario | None:
    """The scenario with the units that the user names for its numbers, or None until all are named."""
    answers = {}
    with st.container(horizontal=True, wrap=False):
        for quantity in unknown:
            label = getattr(scenario.units, quantity)
            hint = f"{quoted(label)} is not known" if label else "Choose a unit"
            name, units = f"{key}-{quantity}-{hash((scenario.name, scenario.field)):x}", list(SIZES[quantity])
            answers[quantity] = widgets.kept(
                st.selectbox, _QUESTIONS[quantity], name, None, options=units, placeholder=hint
            )
    if None in answers.values():
        size = f"{amount(scenario.field.width)} by {amount(scenario.field.height)}"
        text.note(f"Which units are your numbers in? The field is {size}. No number of yours is changed.", "warning")
        return None
    return relabelled(scenario, replace(scenario.units, **answers)) if answers else scenario


def show_offer(workspace: Workspace, new: Scenario, key: str) -> None:
    """`new` is the open scenario with another model. Its demands and budget change only if the user says so here."""
    model, units = new.model, new.units
    facts = [
        *(
            (f"Coverage radius at level {h}", amount(model.radius(h), units.length, 3))
            for h in {1: 0, model.max_level: 0}
        ),
        ("Power per level (p_min)", amount(model.p_min, units.power)),
        ("Least power that counts (p_th)", amount(model.p_th, units.power)),
        ("Link strength (alpha)", amount(model.alpha)),
        ("Distance offset (beta)", amount(model.beta, units.length)),
    ]
    text.show(text.facts(facts))
    if len(new.devices):
        low, high = new.devices.demand.min(), new.devices.demand.max()
        now = amount(low) if low == high else f"{amount(low)} to {amount(high)}"
        label = text.with_unit("What each device needs", units.power)
        need = st.number_input(label, value=None, format="%g", placeholder=f"Keep {now}", key=f"need-{key}")
        new = new if need is None else with_demand(new, need)
    if (budget := matching_budget(workspace.scenario, model)) and model.p_min != workspace.scenario.model.p_min:
        change = text.markdown_safe(f"from {amount(new.budget)} to {amount(budget, units.power)}")
        if st.checkbox(f"Change the power budget {change}, to buy as many levels as before", key=f"carry-{key}"):
            new = new.replace(budget=budget)
    if not model.levels_in(new.budget):
        text.note(f"The power budget of {amount(new.budget, units.power)} buys no level of this charger.", "warning")
    if st.button("Use this model", type="primary", key=f"use-{key}") and workspace.edit(lambda _: new):
        st.switch_page(PLANNER)
