"""The folded panel for the field's size, the model's constants, heights and the beam, and the units."""

from dataclasses import replace

import streamlit as st

from chargerplace.basics.wording import amount
from chargerplace.scenario.conversion import converted, relabelled
from chargerplace.scenario.editing import rows_of, typical_demand, unchanged_ids
from chargerplace.scenario.guidance import as_placed, own_part
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import QUANTITIES, SIZES, Quantity, Units, factor
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.floor.steps import HARDWARE
from chargerplace.ui.planner.radio import show_radio

_PENDING = "new-units"


def show_constants(workspace: Workspace) -> None:
    panel = st.expander("Field and model", key="constants", on_change="rerun")
    if not panel.open:
        return
    scenario, model, units = workspace.scenario, workspace.scenario.model, workspace.scenario.units

    def number(label: str, unit: str, owner: str, name: str) -> None:
        def apply(value: float) -> None:
            workspace.edit(
                lambda s: s.replace(**{owner: replace(getattr(s, owner), **{name: value})}), refit=owner == "field"
            )

        widgets.number(text.with_unit(label, unit), f"{owner}-{name}", getattr(getattr(scenario, owner), name), apply)

    with panel:
        st.page_link(HARDWARE, label="Use real hardware", icon=":material/settings_input_antenna:")
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            number("Width", units.length, "field", "width")
            number("Depth", units.length, "field", "height")
        number("Power per level (p_min)", units.power, "model", "p_min")
        number("Least power that counts (p_th)", units.power, "model", "p_th")
        number("Link strength (alpha)", "", "model", "alpha")
        number("Distance offset (beta)", units.length, "model", "beta")
        low, high = (amount(model.radius(level), units.length, 3) for level in (1, model.max_level))
        text.show(text.quiet(f"Coverage radius (D): {low} at level 1, and {high} at level {model.max_level}."))
        show_radio(workspace)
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
    units = workspace.scenario.units
    return new if asked_of == (workspace.openings, units) and new != units else None


def _ask_how_to_change(workspace: Workspace) -> None:
    if not (new := _pending(workspace)):
        return
    scenario = workspace.scenario
    quantity: Quantity = "length" if new.length != scenario.units.length else "power"
    value = scenario.field.width if quantity == "length" else typical_demand(scenario)
    was, unit = getattr(scenario.units, quantity), getattr(new, quantity)

    def finish(convert: bool) -> None:
        st.session_state.pop(_PENDING, None)
        if convert:
            workspace.attempt(lambda: convert_units(workspace, new))
        else:
            workspace.edit(lambda current: relabelled(current, new), refit=True)

    text.note(f"What should {amount(value, was)} become?", "warning")
    in_new = amount(value * factor(quantity, was, unit), unit)
    st.button(f"{in_new}: convert the numbers", on_click=finish, args=(True,), width="stretch")
    st.button(f"{amount(value, unit)}: the unit was wrong", on_click=finish, args=(False,), width="stretch")


def convert_units(workspace: Workspace, units: Units) -> None:
    """On every storey. Chargers that were placed automatically are still replaced by the next placing."""

    def change(scenario: Scenario) -> Scenario:
        changed = converted(scenario, units)
        return changed if own_part(scenario) is scenario else as_placed(changed)

    placed = unchanged_ids(workspace.scenario.sites, workspace.placed_sites)
    workspace.commit_building(workspace.building.edited(change), refit=True)
    workspace.placed_sites = workspace.scenario.sites.take(rows_of(workspace.scenario.sites, placed))
