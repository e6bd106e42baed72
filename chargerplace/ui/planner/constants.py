"""The folded panel for heights and the beam, the field's size, the model's constants and the units."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from chargerplace.basics.wording import amount
from chargerplace.scenario.conversion import converted, relabelled
from chargerplace.scenario.editing import typical_demand
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import QUANTITIES, SIZES, Quantity, Units, factor
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.floor.steps import HARDWARE
from chargerplace.ui.planner.radio import show_radio

_PENDING = "new-units"
_MODEL = {
    "p_min": "Power per level (p_min)",
    "p_th": "Least power that counts (p_th)",
    "alpha": "Link strength (alpha)",
    "beta": "Distance offset (beta)",
}


def show_constants(workspace: Workspace) -> None:
    panel = st.expander("Field and model", key="constants", on_change="rerun")
    if not panel.open:
        return
    scenario = workspace.scenario

    def part(owner: str, name: str) -> tuple[str, Any, Any]:
        def apply(value: Any) -> None:
            workspace.edit(
                lambda s: s.replace(**{owner: replace(getattr(s, owner), **{name: value})}), refit=owner == "field"
            )

        return f"{owner}-{name}", getattr(getattr(scenario, owner), name), apply

    with panel:
        st.page_link(HARDWARE, label="Use real hardware", icon=":material/settings_input_antenna:")
        show_radio(workspace)
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            widgets.number("Field width", *part("field", "width"))
            widgets.number("Field depth", *part("field", "height"))
        for name, label in _MODEL.items():
            widgets.number(label, *part("model", name))
        low, high = (amount(scenario.model.radius(h), scenario.units.length, 3) for h in (1, scenario.model.max_level))
        text.show(text.quiet(f"Coverage radius (D): {low} at level 1, {high} at level {scenario.model.max_level}."))
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            for quantity in QUANTITIES:
                _ask_for_unit(workspace, quantity)
        _ask_how_to_change(workspace)


def _ask_for_unit(workspace: Workspace, quantity: Quantity) -> None:
    """Naming a unit changes no number. From one known unit to another, the user is asked what is meant."""
    old = workspace.scenario.units

    def chosen(unit: str) -> None:
        new = replace(old, **{quantity: unit})
        if old.knows(quantity) and new.knows(quantity):
            st.session_state[_PENDING] = (workspace.openings, old), new
        else:
            workspace.edit(lambda scenario: relabelled(scenario, new))

    own = getattr(_pending(workspace) or old, quantity)
    titles = {"": "None"} | {unit: unit for unit in (*SIZES[quantity], own) if unit}
    widgets.choice(f"{quantity.capitalize()} unit", f"unit-{quantity}", own, titles, chosen)


def _pending(workspace: Workspace) -> Units | None:
    asked_of, new = st.session_state.get(_PENDING, (None, None))
    return (
        new if asked_of == (workspace.openings, workspace.scenario.units) and new != workspace.scenario.units else None
    )


def _ask_how_to_change(workspace: Workspace) -> None:
    if not (new := _pending(workspace)):
        return
    scenario = workspace.scenario
    quantity: Quantity = "length" if new.length != scenario.units.length else "power"
    value = scenario.field.width if quantity == "length" else typical_demand(scenario)
    was, unit = getattr(scenario.units, quantity), getattr(new, quantity)

    def finish(change: Callable[[Scenario, Units], Scenario]) -> None:
        st.session_state.pop(_PENDING, None)
        workspace.edit(lambda current: change(current, new), refit=True)

    text.note(f"What should {amount(value, was)} become?", "warning")
    in_new = amount(value * factor(quantity, was, unit), unit)
    st.button(f"{in_new}: convert the numbers", on_click=finish, args=(converted,), width="stretch")
    st.button(f"{amount(value, unit)}: the unit was wrong", on_click=finish, args=(relabelled,), width="stretch")
