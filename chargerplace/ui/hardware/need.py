"""What a device needs: from what it is and how often it reports, or as a number."""

from functools import partial

import numpy as np
import streamlit as st

from chargerplace.basics.arrays import tidy
from chargerplace.basics.wording import amount
from chargerplace.planning.building import Building
from chargerplace.scenario.guidance import lacks_need, needs, with_need
from chargerplace.scenario.needs import DEVICE_TYPES, INTERVALS, USUAL_TYPE, device_type_in_use, need_unit
from chargerplace.ui.core import text, widgets

_OTHER = ""


def ask_for_need(building: Building, tag: str) -> Building | None:
    """The building with the need that is on show, or None while there is none."""
    floors, units = [one.scenario for one in building.storeys], building.document.scenario.units
    floors = [floor for floor in floors if len(floor.devices)] or floors
    if not (units.knows("power") or len(floors[0].devices)):
        return building
    (unit, scale), is_open = need_unit(units), all(map(lacks_need, floors))
    own = np.empty(0) if is_open else tidy(np.unique(np.concatenate([needs(floor) for floor in floors])) * scale)
    told = device_type_in_use(floors[0]) if len(own) == 1 else None
    device, seconds = told or (USUAL_TYPE if is_open else _OTHER, None)
    tag = f"{tag}-{hash((device, seconds, *own[:: max(1, len(own) - 1)])):x}"

    def type_in(value: float) -> None:
        widgets.keep({f"device-{tag}": _OTHER, f"need-{tag}": value})

    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        if units.knows("power"):
            device, seconds = _ask_for_device(device, seconds, tag)
        given = widgets.kept_value(f"need-{tag}", float(own[0]) if len(own) == 1 else None)
        need = DEVICE_TYPES[device].demand_uw(seconds) if seconds else given
        hint = f"Keep {amount(own[0])} to {amount(own[-1])}" if len(own) else "Type a number"
        widgets.number(text.with_unit("Each device needs", unit), f"need-{tag}", need, type_in, placeholder=hint)
    if device:
        text.show(text.quiet(DEVICE_TYPES[device].source))
    if need is None:
        return building if len(own) else None
    if [need] == own.tolist() and (device, seconds) == (told or (_OTHER, None)):
        return building
    return building.edited(partial(with_need, demand=float(tidy(need / scale)), device=device, seconds=seconds))


def _ask_for_device(device: str, seconds: int | None, tag: str) -> tuple[str, int | None]:
    titles = {name: one.title for name, one in DEVICE_TYPES.items()} | {_OTHER: "Something else"}
    chosen = widgets.kept(
        st.selectbox, "What is the device?", f"device-{tag}", device, options=list(titles), format_func=titles.get
    )
    if chosen == _OTHER:
        return chosen, None
    kind = DEVICE_TYPES[chosen]
    usual = seconds if seconds and chosen == device else kind.usual_interval
    name = f"interval-{tag}-{chosen}"
    return chosen, widgets.kept(
        st.selectbox, f"It {kind.verb}", name, usual, options=kind.intervals, format_func=INTERVALS.get
    )
