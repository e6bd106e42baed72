"""Where the model comes from: a real charger and receiver, the scenario as it is, or one of the ways under Other."""

import streamlit as st

from chargerplace.basics.wording import amount
from chargerplace.scenario.guidance import own_part
from chargerplace.scenario.hardware import open_units, with_papers_model
from chargerplace.scenario.presets import (
    AIMED_DBI,
    CHARGERS,
    PAIRS,
    PRESETS,
    RECEIVERS,
    SIMPLIFIED,
    USUAL,
    preset_in_use,
    preset_name,
)
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import text, widgets
from chargerplace.ui.floor.steps import Step
from chargerplace.ui.hardware.proposal import show_proposal
from chargerplace.ui.hardware.readings import ask_for_fit
from chargerplace.ui.hardware.sheet import ask_for_sheet
from chargerplace.ui.hardware.units import ask_for_units

_OWN, _OTHER = "own", "other"
_SHEET, _READINGS, _SIMPLIFIED, _PAPER = "From a data sheet", "From measurements", "Simplified", "The paper's constants"


def show_hardware(step: Step) -> None:
    scenario = own_part(step.workspace.scenario)
    left, right = (column.container(gap="xsmall") for column in st.container(key="stacked").columns(2, gap="medium"))
    with left:
        source = _ask_for_source(scenario, step.progress.tag)
    with right:
        named = scenario if source in (_OWN, _PAPER) else ask_for_units(scenario, open_units(scenario), "hardware")
    with left:
        new = _with_model(scenario, named, source, step.progress.tag)
    step.pending = new is None
    if new:
        with right:
            show_proposal(step, new)


def _ask_for_source(scenario: Scenario, tag: str) -> str:
    """The name of a preset, or another source."""
    usual = preset_in_use(scenario) or (USUAL if scenario.model.is_papers else _OWN)
    receiver, region, aimed = PAIRS.get(usual, PAIRS[USUAL])
    tag = f"{tag}-{usual}"
    region = widgets.kept_value(f"region-{tag}", region)
    options = {name: (one.title, _curve_in_words(one.curves[region])) for name, one in RECEIVERS.items()}
    if usual == _OWN:
        options = {_OWN: ("As it is now", "The model that this scenario has.")} | options
    options[_OTHER] = "Other", "From a data sheet, from measurements, simplified, or the paper's constants."
    source = widgets.kept(
        st.radio,
        "The receiver in each device",
        f"hardware-{tag}",
        receiver if usual in PAIRS else _OWN if usual == _OWN else _OTHER,
        options=list(options),
        format_func=lambda name: f"**{options[name][0]}** &nbsp; :gray[{options[name][1]}]",
    )
    if source in RECEIVERS:
        return _ask_for_pair(source, region, aimed, tag)
    return _ask_for_other(usual, tag) if source == _OTHER else source


def _curve_in_words(curve: dict[float, float]) -> str:
    return f"Works from {min(curve):g} dBm, at up to {max(curve.values()):.0%} efficiency."


def _ask_for_pair(receiver: str, region: str, aimed: bool, tag: str) -> str:
    def title(name: str) -> str:
        charger = CHARGERS[name]
        radiated = f"{amount(charger.sheet.eirp_watts, 'W', 3)} EIRP at {charger.sheet.frequency_mhz:g} MHz"
        return f"**{name.capitalize()}** &nbsp; :gray[{charger.title}: {radiated}, in a 60° beam.]"

    region = widgets.kept(st.radio, "The charger", f"region-{tag}", region, options=list(CHARGERS), format_func=title)
    label = f"Each device has an antenna that is aimed at its charger ({AIMED_DBI:g} dBi in place of 0)"
    return preset_name(receiver, region, widgets.kept(st.checkbox, label, f"aimed-{tag}", aimed))


def _ask_for_other(usual: str, tag: str) -> str:
    source: str = widgets.kept(
        st.segmented_control,
        "Other",
        f"other-{tag}",
        _SIMPLIFIED if usual in SIMPLIFIED else _SHEET,
        options=[_SHEET, _READINGS, _SIMPLIFIED, _PAPER],
        required=True,
        label_visibility="collapsed",
    )
    if source != _SIMPLIFIED:
        return source
    return widgets.kept(
        st.radio,
        "At 915 MHz, with one efficiency for every input and an aimed antenna. These flatter most real devices.",
        f"simplified-{tag}",
        usual if usual in SIMPLIFIED else next(iter(SIMPLIFIED)),
        options=list(SIMPLIFIED),
        format_func=lambda name: SIMPLIFIED[name].title,
    )


def _with_model(scenario: Scenario, named: Scenario | None, source: str, tag: str) -> Scenario | None:
    """`named` is the scenario with known units, or None while they are being asked for."""
    if source in PRESETS:
        text.show(*map(text.quiet, PRESETS[source].provenance))
        return named and PRESETS[source].applied(named)
    if source == _SHEET:
        return ask_for_sheet(scenario, named, tag)
    if source == _READINGS:
        return ask_for_fit(named)
    if source == _PAPER:
        text.note("The constants of the paper's simulator. They have no units, and describe no real hardware.")
        return with_papers_model(scenario)
    return scenario
