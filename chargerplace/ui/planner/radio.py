"""Heights, the beam and the margin."""

import streamlit as st

from chargerplace.scenario import editing
from chargerplace.scenario.editing import Kind
from chargerplace.scenario.model import Antenna
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace


def margin_input(workspace: Workspace) -> None:
    widgets.number(
        "Safety margin, dB",
        "margin",
        workspace.scenario.margin_db,
        lambda margin: workspace.edit(lambda scenario: scenario.replace(margin_db=margin)),
        1,
        help="Plan as if every link were this much weaker, since real ones vary. 3 dB is half the power.",
        disabled=workspace.settings.effective().chance is not None,
    )


def show_radio(workspace: Workspace) -> None:
    scenario = workspace.scenario

    def height(kind: Kind, label: str) -> None:
        heights = set(getattr(scenario, kind).z.tolist())
        widgets.number(
            text.with_unit(label, scenario.units.length),
            f"height-{kind}",
            next(iter(heights)) if len(heights) == 1 else None,
            lambda z: workspace.edit(lambda current: editing.set_heights(current, kind, z)),
            0.5,
            placeholder="Various" if heights else "None yet",
            disabled=not heights,
        )

    height("sites", "Height of all sites")
    height("devices", "Height of all devices")
    widgets.optional_number(
        "Beam width, degrees",
        "beam",
        scenario.antenna.beam_deg if scenario.antenna else None,
        lambda read: workspace.edit(lambda s: s.replace(antenna=None if (width := read()) is None else Antenna(width))),
        placeholder="All round",
    )
    if scenario.antenna:
        st.caption("Select a site, and drag its handle to aim it.")
    if not workspace.settings.covers:
        margin_input(workspace)
