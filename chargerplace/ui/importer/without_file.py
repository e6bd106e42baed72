"""The first step without a file: the open scenario, whose unit can still be put right."""

from functools import partial

import numpy as np
import streamlit as st

from chargerplace.basics.wording import amount
from chargerplace.scenario.guidance import in_unit, own_part
from chargerplace.scenario.units import METRES, known_unit
from chargerplace.ui.core import text, widgets
from chargerplace.ui.floor.previews import show_floor
from chargerplace.ui.floor.progress import has_no_floor, open_empty_floor
from chargerplace.ui.floor.steps import HARDWARE, Step

UNIT_LABEL = "The positions are in"


def is_under_way(step: Step) -> bool:
    """Whether the open scenario is the floor that is being planned, so that new positions belong in it."""
    scenario = step.workspace.scenario
    return not has_no_floor(step.workspace) and bool(scenario.defaults or scenario.drawing or scenario.floor_plan)


def unit_titles(width: float, height: float) -> dict[str, str]:
    """Each unit with the size that it gives the floor, which shows a wrong one at a glance."""

    def size(metres: float) -> str:
        return f"{amount(width * metres, digits=3)} × {amount(height * metres, 'm', 3)}"

    titles = {unit: f"{unit}, which makes the floor {size(metres)}" for unit, metres in METRES.items()}
    return titles | {"": "No unit, as in the paper"}


def show_without_file(step: Step) -> None:
    workspace, scenario = step.workspace, step.workspace.scenario
    if not (is_under_way(step) and len(scenario.devices)):
        _show_ways_to_start(step)
        return
    step.done = True
    own = known_unit(scenario.units.length)

    def set_unit(unit: str) -> None:
        change = partial(in_unit, unit=unit)
        workspace.attempt(lambda: workspace.commit_building(workspace.building.edited(change), refit=True))

    widgets.choice(
        UNIT_LABEL,
        "positions-unit",
        own if own in METRES else "",
        unit_titles(*np.ptp(scenario.devices.spots.xy, axis=0)),
        set_unit,
        disabled=scenario.origin is not None,
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        text.show(text.quiet("Another unit, or another file, keeps the hardware and the drawing."))
        if st.button("Start another floor", help="This one stays under Open, Recent in the Planner."):
            open_empty_floor(workspace)
            st.rerun()
    show_floor(own_part(scenario), 410)


def _show_ways_to_start(step: Step) -> None:
    text.note(
        "Two columns of coordinates are enough. An id, a demand and a storey are used if they are there, and so are "
        "times, for devices that move. Without a file of sites, the chargers are placed for you."
    )
    text.note("A drawing alone will do too. In step 3 you can put a device into every room, or fill an area.")
    if st.button("I have no list") and (is_under_way(step) or open_empty_floor(step.workspace)):
        st.switch_page(HARDWARE)
