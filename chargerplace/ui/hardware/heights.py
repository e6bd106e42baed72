"""How high the devices and the chargers are, and where the floor is if their heights are elevations."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from chargerplace.analysis.buying.naming import storey_title
from chargerplace.basics.wording import amount
from chargerplace.planning.building import Building
from chargerplace.scenario.editing import KINDS, Kind
from chargerplace.scenario.guidance import heights, lacks_heights, unknown_floor_levels, with_height
from chargerplace.ui.core import text, widgets

_LABELS = {"devices": "Height of the devices", "sites": "Height of the chargers"}


def ask_for_floor_levels(building: Building, tag: str) -> Building | None:
    """The building with the level of each floor that is in doubt, or None until all are given."""
    storeys, unit = list(building.storeys), building.document.scenario.units.length
    if not (unknown := unknown_floor_levels([one.scenario for one in storeys])):
        return building
    question, boxes = st.container(), st.container(horizontal=True, gap="xsmall")
    for k in unknown:
        floor = storeys[k].scenario
        name = f"Level of {text.markdown_safe(storey_title(floor))}" if len(storeys) > 1 else "The floor's level"
        hint = f"Lowest device: {amount(floor.devices.z.min(), digits=6)}"
        with boxes:
            level = widgets.kept(
                st.number_input,
                text.with_unit(name, unit),
                f"floor-level-{tag}-{k}",
                None,
                format="%g",
                placeholder=hint,
                width=220,
            )
        storeys[k] = storeys[k].with_scenario(floor.replace(floor_z=level))
    if all(storeys[k].scenario.floor_z is not None for k in unknown):
        return replace(building, storeys=tuple(storeys))
    with question:
        text.note(
            "The heights in your list look like elevations. Where is the floor on their scale? Chargers and people's "
            "heads are measured from it. Give 0 if the heights are above the floor already.",
            "warning",
        )
    return None


def ask_for_heights(building: Building, tag: str) -> Building:
    """The building with the heights that are on show. They count from the floor."""
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        changed = {kind: _ask_for_height(building, kind, tag) for kind in reversed(KINDS)}
    for kind, height in changed.items():
        building = building if height is None else building.edited(partial(with_height, kind=kind, height=height))
    return building


def _ask_for_height(building: Building, kind: Kind, tag: str) -> float | None:
    """None leaves the heights as they are."""
    floors, units = [one.scenario for one in building.storeys], building.document.scenario.units
    occupied = [floor for floor in floors if len(getattr(floor, kind))]
    if not (occupied or units.knows("length")):
        return None
    own = np.unique(np.concatenate([heights(floor, kind) for floor in occupied or floors]))
    usual = float(own[-1]) if len(own) == 1 or not occupied else None
    height: float | None = widgets.kept(
        st.number_input,
        text.with_unit(_LABELS[kind], units.length),
        f"height-{kind}-{tag}-{usual}",
        usual,
        format="%g",
        step=0.5,
        placeholder=f"Keep {amount(own[0])} to {amount(own[-1])}",
    )
    return height if height != usual or any(lacks_heights(floor, kind) for floor in floors) else None
