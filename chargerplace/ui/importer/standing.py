"""The first step without a file: the open scenario, whose unit can still be put right."""

from functools import cache

import streamlit as st

from chargerplace.basics.wording import amount
from chargerplace.files.documents import Opened
from chargerplace.files.samples import SAMPLES, sample
from chargerplace.planning.document import Document
from chargerplace.scenario.ground import Field
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import METRES, Units, known_unit
from chargerplace.ui.core import text, widgets
from chargerplace.ui.floor.previews import show_floor
from chargerplace.ui.floor.steps import HARDWARE, Step

UNIT_LABEL = "The positions are in"


def is_under_way(step: Step) -> bool:
    """Whether the open scenario is the floor that is being planned, so that new positions belong in it."""
    scenario = step.workspace.scenario
    if step.progress.made(scenario) or scenario.drawing:
        return True
    return bool(scenario.floor_plan and scenario.floor_plan.image not in _pictures_of_samples())


@cache
def _pictures_of_samples() -> set[bytes]:
    return {picture.image for name in SAMPLES if (picture := sample(name).document.scenario.floor_plan)}


def unit_titles(width: float, height: float) -> dict[str, str]:
    """Each unit with the size that it gives the floor, which shows a wrong one at a glance."""

    def size(metres: float) -> str:
        return f"{amount(width * metres, digits=3)} × {amount(height * metres, 'm', 3)}"

    titles = {unit: f"{unit}, which makes the floor {size(metres)}" for unit, metres in METRES.items()}
    return titles | {"": "No unit, as in the paper"}


def show_standing(step: Step) -> None:
    workspace, scenario = step.workspace, step.workspace.scenario
    if not (is_under_way(step) and len(scenario.devices)):
        text.note(
            "Choose a file of devices, or paste some cells, and a preview appears here.\n\n"
            "Two columns of coordinates are enough. An id and a demand are used if they are there, and so are times, "
            "for devices that move. Without a file of sites, the chargers are placed for you."
        )
        empty = Scenario(name="My floor", field=Field(40, 30), units=Units("m"))
        wanted = not is_under_way(step) and st.button("I have no list: start with an empty floor")
        if wanted and workspace.open(lambda: Opened(Document(empty))):
            step.progress.name, step.progress.budget = empty.name, empty.budget
            st.switch_page(HARDWARE)
        return
    step.done = True
    own = known_unit(scenario.units.length)
    widgets.choice(
        UNIT_LABEL,
        "standing-unit",
        own if own in METRES else "",
        unit_titles(*scenario.devices.spots.xy.max(axis=0) - scenario.devices.spots.xy.min(axis=0)),
        lambda unit: workspace.edit(lambda current: step.progress.in_unit(current, unit), refit=True),
        disabled=scenario.origin is not None,
    )
    text.show(text.quiet("Another unit, or another file, keeps the hardware and the drawing."))
    show_floor(step.progress.own_part(scenario), 430)
