"""Where the model comes from: a preset, the scenario as it is, or one of the ways that are folded under Other."""

import streamlit as st

from chargerplace.scenario.hardware import open_units, with_papers_model
from chargerplace.scenario.presets import PRESETS, USUAL, preset_in_use
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import text, widgets
from chargerplace.ui.floor.steps import Step
from chargerplace.ui.hardware.offer import ask_for_units, show_offer
from chargerplace.ui.hardware.readings import ask_for_fit
from chargerplace.ui.hardware.sheet import ask_for_sheet

_OWN, _OTHER = "own", "other"
_SHEET, _READINGS, _PAPER = "From a data sheet", "From measurements", "The paper's constants"


def show_hardware(step: Step) -> None:
    scenario = step.progress.own_part(step.workspace.scenario)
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
            show_offer(step, new)


def _ask_for_source(scenario: Scenario, tag: str) -> str:
    options = {name: (preset.title, preset.summary) for name, preset in PRESETS.items()}
    usual = preset_in_use(scenario) or (USUAL if scenario.model.is_papers else _OWN)
    if usual == _OWN:
        options = {_OWN: ("As it is now", "The model that this scenario has.")} | options
    options[_OTHER] = "Other", "From a data sheet, from measurements, or the paper's constants."
    source = widgets.kept(
        st.radio,
        "Charger and receiver",
        f"hardware-{tag}-{usual}",
        usual,
        options=list(options),
        format_func=lambda name: f"**{options[name][0]}** &nbsp; :gray[{options[name][1]}]",
    )
    if source != _OTHER:
        return source
    return widgets.kept(
        st.segmented_control,
        "Other",
        "hardware-other",
        _SHEET,
        options=[_SHEET, _READINGS, _PAPER],
        required=True,
        label_visibility="collapsed",
    )


def _with_model(scenario: Scenario, named: Scenario | None, source: str, tag: str) -> Scenario | None:
    """`named` is the scenario with known units, or None while they are being asked for."""
    if source in PRESETS:
        text.show(text.notes(PRESETS[source].provenance))
        return named and PRESETS[source].applied(named)
    if source == _SHEET:
        return ask_for_sheet(scenario, named, tag)
    if source == _READINGS:
        return ask_for_fit(named)
    if source == _PAPER:
        text.note("The constants of the paper's simulator. They have no units, and describe no real hardware.")
        return with_papers_model(scenario)
    return scenario
