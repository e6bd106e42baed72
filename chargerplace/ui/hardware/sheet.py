"""The model from a data sheet."""

from dataclasses import asdict

import streamlit as st

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.hardware import follows_sheet, sheet_in_use, with_data_sheet
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import text, widgets

_LABELS = {
    "frequency_mhz": "Frequency, MHz",
    "transmit_mw": "Transmit power at most, mW",
    "charger_dbi": "Charger's antenna gain, dBi",
    "device_dbi": "Device's antenna gain, dBi",
    "efficiency": "Rectifier efficiency, 0 to 1",
    "sensitivity_dbm": "Sensitivity, dBm",
}
_NEAR_METRES = (0.5, 2.0)


def ask_for_sheet(scenario: Scenario, named: Scenario | None, tag: str) -> Scenario | None:
    """`named`, which is the scenario with known units, with the typed sheet."""
    values, beam = _ask_for_values(scenario, tag)
    try:
        sheet, antenna = DataSheet(**values), Antenna(beam) if beam else None
        text.note(*_status(scenario, sheet, antenna))
        near = " and ".join(f"{sheet.below_friis_db(d):.1f} dB at {d:g} m" for d in _NEAR_METRES)
        words = (
            f"It radiates {amount(sheet.eirp_watts, 'W', 3)} (EIRP). Power follows the Friis equation. "
            f"Beta keeps it finite at short range, and lowers it by {near}."
        )
        text.show(text.notes(filter(None, [sheet.doubt]), "warning"), text.quiet(words))
        return named and with_data_sheet(named, sheet).replace(antenna=antenna)
    except ScenarioError as error:
        text.note(str(error), "error")
        return None


def _ask_for_values(scenario: Scenario, tag: str) -> tuple[dict[str, float], float]:
    """The boxes start from the sheet in use, and start afresh whenever that changes."""
    start = sheet_in_use(scenario) or DataSheet()
    tag, cells, values = f"{tag}-{hash((start, scenario.antenna)):x}", st.columns(3), {}
    for k, (name, label) in enumerate(_LABELS.items()):
        with cells[k % 3]:
            values[name] = widgets.kept(st.number_input, label, f"{name}-{tag}", getattr(start, name), format="%g")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        width = scenario.antenna.beam_deg if scenario.antenna else 0.0
        beam = widgets.kept(st.number_input, "Beam width, degrees (0: all round)", f"beam-{tag}", width, format="%g")
        preset = {f"{name}-{tag}": value for name, value in asdict(DataSheet()).items()} | {f"beam-{tag}": 0.0}
        st.button("Back to the usual values", on_click=widgets.keep, args=(preset,))
    return values, beam


def _status(scenario: Scenario, sheet: DataSheet, antenna: Antenna | None) -> tuple[str, str]:
    if scenario.data_sheet is None:
        own = "the paper's constants" if scenario.model.is_papers else "constants of its own"
        return f"These values are not in use: the scenario has {own}.", "info"
    if (sheet, antenna) != (sheet_in_use(scenario), scenario.antenna):
        return "Your changes are not in use until you press Use this hardware.", "warning"
    if not follows_sheet(scenario):
        return (
            "This describes the scenario's charger, but its constants were since fitted to readings, or typed.",
            "info",
        )
    return "This data sheet is in use.", "good"
