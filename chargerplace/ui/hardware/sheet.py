"""The model from a data sheet."""

from dataclasses import asdict

import streamlit as st

from chargerplace.basics.arrays import tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount
from chargerplace.files.numbers import parse_number
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.hardware import follows_sheet, sheet_in_use, with_data_sheet
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.presets import BEAM, PRESETS, USUAL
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
_USUAL = PRESETS[USUAL]
_NEAR_METRES = (0.5, 2.0)


def ask_for_sheet(scenario: Scenario, named: Scenario | None, tag: str) -> Scenario | None:
    """`named`, which is the scenario with known units, with the typed sheet."""
    values, curve, beam = _ask_for_values(scenario, tag)
    try:
        sheet, antenna = DataSheet(**values, rectifier=_read_curve(curve)), Antenna(beam) if beam else None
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


def _ask_for_values(scenario: Scenario, tag: str) -> tuple[dict[str, float], str, float]:
    """The boxes start from the sheet in use, and start afresh whenever that changes."""
    start = sheet_in_use(scenario) or _USUAL.sheet
    antenna = scenario.antenna if scenario.data_sheet else scenario.antenna or _USUAL.antenna
    tag, cells, values = f"{tag}-{hash((start, scenario.antenna)):x}", st.columns(3), {}
    for k, (name, label) in enumerate(_LABELS.items()):
        with cells[k % 3]:
            values[name] = widgets.kept(st.number_input, label, f"{name}-{tag}", getattr(start, name), format="%g")
    curve = widgets.kept(
        st.text_input,
        "Rectifier's curve, as dBm: %",
        f"curve-{tag}",
        _curve_text(start),
        placeholder="None: the one efficiency holds from the sensitivity up",
        help="Least cost follows the curve. The efficiency and the sensitivity then serve only the paper's goal.",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        width = antenna.beam_deg if antenna else 0.0
        beam = widgets.kept(st.number_input, "Beam width, degrees (0: all round)", f"beam-{tag}", width, format="%g")
        usual = asdict(_USUAL.sheet) | {"curve": _curve_text(_USUAL.sheet), "beam": BEAM.beam_deg}
        kept = {f"{name}-{tag}": value for name, value in usual.items()}
        st.button("Back to the usual values", on_click=widgets.keep, args=(kept,))
    return values, curve, beam


def _curve_text(sheet: DataSheet) -> str:
    return "; ".join(f"{dbm:.12g}: {100 * efficiency:.12g}" for dbm, efficiency in sheet.rectifier)


def _read_curve(words: str) -> tuple[tuple[float, float], ...]:
    points = [part.split(":") for part in words.replace("%", "").split(";") if part.strip()]
    if any(len(point) != 2 for point in points):
        raise ScenarioError("Write the rectifier's curve as inputs in dBm and efficiencies in %, like -12: 8; -10: 35.")
    numbers = ([parse_number(one, "In the rectifier's curve, a value", {"."}) for one in point] for point in points)
    return tuple((dbm, float(tidy(percent / 100))) for dbm, percent in numbers)


def _status(scenario: Scenario, sheet: DataSheet, antenna: Antenna | None) -> tuple[str, str]:
    if scenario.data_sheet is None:
        own = "the paper's constants" if scenario.model.is_papers else "constants of its own"
        return f"These values are not in use: the scenario has {own}.", "info"
    if (sheet, antenna) != (sheet_in_use(scenario), scenario.antenna):
        return "Your changes are not in use until you press Use this hardware.", "warning"
    if not follows_sheet(scenario):
        return "This is the scenario's charger, but its constants were since fitted to readings, or typed.", "info"
    return "This data sheet is in use.", "good"
