"""Devices without a list: one in every room, or an area filled at a spacing. For the route and the Planner."""

import shapely
import streamlit as st

from chargerplace.basics import checks
from chargerplace.basics.wording import amount, counted
from chargerplace.scenario.editing import typical_demand, usual_height
from chargerplace.scenario.needs import need_unit
from chargerplace.scenario.populating import empty_rooms, filled, one_in_every_room
from chargerplace.scenario.rooms import floor_areas
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import factor
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace

_ALL_ROOMS, _FIELD = -1, -2
_USUAL_METRES = 2.0


def spacing_of(workspace: Workspace) -> float:
    """How far apart filling puts devices."""
    scenario = workspace.scenario
    is_real = scenario.units.knows("length")
    usual = _USUAL_METRES * factor("length", "m", scenario.units.length) if is_real else scenario.field.side / 10
    return workspace.spacing or float(f"{usual:.1g}")


def show_device_tools(workspace: Workspace) -> None:
    count = len(workspace.scenario.devices)
    with st.container(border=True, gap="xsmall"):
        text.show(text.html("<b>{}</b>", counted(count, "device") if count else "Where are the devices?"))
        _show_controls(workspace)


def _show_controls(workspace: Workspace) -> None:
    scenario = workspace.scenario
    if scenario.rooms:
        widgets.button(
            "One device in every room",
            lambda: workspace.edit(one_in_every_room),
            disabled=not len(empty_rooms(scenario)),
            type="secondary" if len(scenario.devices) else "primary",
            width="stretch",
        )
    areas = ({_ALL_ROOMS: "Every room"} if scenario.rooms else {}) | {_FIELD: "The whole field"}
    areas |= {k: room.name or f"Room {k + 1}" for k, room in enumerate(scenario.rooms)}

    def set_spacing(value: float) -> None:
        workspace.attempt(lambda: setattr(workspace, "spacing", checks.positive(value, "The spacing")))

    with st.container(horizontal=True, gap="xsmall"):
        name = f"fill-area-{hash(tuple(areas.values())):x}"
        area = widgets.kept(st.selectbox, "Area", name, next(iter(areas)), options=list(areas), format_func=areas.get)
        label = text.with_unit("Spacing", scenario.units.length)
        widgets.number(label, "fill-spacing", spacing_of(workspace), set_spacing, width=90)
    widgets.button(
        "Fill this area at this spacing",
        lambda: workspace.edit(lambda floor: filled(floor, _area(floor, area), spacing_of(workspace))),
        width="stretch",
    )
    text.show(text.quiet(f"Or drag a box with the Fill tool. {_what_they_get(scenario)}"))


def _area(scenario: Scenario, room: int) -> shapely.Geometry:
    if room == _FIELD:
        return shapely.box(*scenario.field.bounds)
    areas = floor_areas(scenario.rooms)
    return areas[room] if room in range(len(areas)) else shapely.union_all(areas)


def _what_they_get(scenario: Scenario) -> str:
    unit, scale = need_unit(scenario.units)
    height = amount(usual_height(scenario, "devices") - (scenario.floor_z or 0), scenario.units.length)
    return f"New devices need {amount(typical_demand(scenario) * scale, unit)}, {height} above the floor."
