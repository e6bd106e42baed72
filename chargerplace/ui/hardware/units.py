"""The question which units a scenario's numbers are in."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from chargerplace.basics.errors import quoted
from chargerplace.basics.wording import amount
from chargerplace.scenario.conversion import relabelled
from chargerplace.scenario.editing import typical_demand
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import SIZES, Quantity
from chargerplace.ui.core import text, widgets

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
        clues = {
            "length": f"The field is {amount(scenario.field.width)} by {amount(scenario.field.height)}.",
            "power": f"A usual demand is {amount(typical_demand(scenario))}.",
        }
        clue = " ".join(clues[quantity] for quantity, unit in answers.items() if unit is None)
        text.note(f"Which units are your numbers in? {clue} No number of yours is changed.", "warning")
        return None
    return relabelled(scenario, replace(scenario.units, **answers)) if answers else scenario
