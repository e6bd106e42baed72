"""The panels of the Hardware page."""

from dataclasses import asdict, replace

import streamlit as st

from chargerplace.analysis.fitting import fit_model
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount
from chargerplace.figures.charts import fit_chart
from chargerplace.importing.readings import read_readings
from chargerplace.scenario.hardware import FRIIS_UNITS, DataSheet, with_hardware
from chargerplace.scenario.model import Model
from chargerplace.scenario.units import Units
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.menu import PLANNER
from chargerplace.ui.core.workspace import Workspace

_SHEET = {
    "frequency_mhz": "Frequency, MHz",
    "transmit_mw": "Transmit power at the top level, mW",
    "charger_dbi": "Charger's antenna gain, dBi",
    "device_dbi": "Device's antenna gain, dBi",
    "efficiency": "Rectifier efficiency, 0 to 1",
    "sensitivity_dbm": "Sensitivity, dBm",
}
_EXAMPLE = "distance\treceived\n1\t3.2\n2\t0.98\n3\t0.41\n5\t0.17\n8\t0.058"


def show_data_sheet(workspace: Workspace) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        st.caption("A preset for 915 MHz and 3 W EIRP. The Friis equation gives the model, in metres and milliwatts.")
        cells, values = st.columns(2), {}
        for k, (name, label) in enumerate(_SHEET.items()):
            with cells[k % 2]:
                values[name] = widgets.kept(st.number_input, label, name, getattr(DataSheet, name), format="%g")
        st.button("Back to the preset", on_click=widgets.keep, args=(asdict(DataSheet()),))
    with right:
        try:
            sheet = DataSheet(**values)
            text.show(text.facts([("Radiated power (EIRP)", amount(sheet.eirp_watts, "W", 3))]))
            _offer(workspace, sheet.model(workspace.scenario.model.max_level), FRIIS_UNITS, "sheet")
        except ScenarioError as error:
            text.note(str(error), "error")


def show_fit(workspace: Workspace) -> None:
    scenario = workspace.scenario
    left, middle, right = st.columns([2, 4, 3], gap="medium")
    with left:
        cells = widgets.kept(
            st.text_area,
            "Distance and received power",
            "readings",
            "",
            height=230,
            placeholder="Paste two columns. Headings may name their units, such as (cm) and (dBm)",
        )
        st.button("Fill in made-up readings", on_click=widgets.keep, args=({"readings": _EXAMPLE},))
        top = scenario.model.p_min * scenario.model.max_level
        transmit = widgets.kept(
            st.number_input,
            text.with_unit("The charger's power then", scenario.units.power),
            "transmit",
            top,
            format="%g",
        )
    try:
        if not cells.strip():
            with middle:
                text.note(
                    "Measure the power received at three or more distances from a charger, and paste the readings."
                )
            return
        readings = read_readings(cells, scenario.units)
        fit = fit_model(readings.distance, readings.received, transmit)
        with middle:
            components.chart("fit", fit_chart(fit, readings.units), 400, "Fitted model")
            text.show(text.notes(readings.notes))
        with right:
            text.show(text.facts([("Typical error of the fit (RMS)", f"{fit.rms_db:.2f} dB")]))
            _offer(workspace, replace(scenario.model, alpha=fit.alpha, beta=fit.beta), readings.units, "fit")
    except ScenarioError as error:
        with middle:
            text.note(str(error), "error")


def show_paper(workspace: Workspace) -> None:
    with st.container(width=560):
        st.caption("The constants of the paper's simulator. They have no units.")
        _offer(workspace, Model(max_level=workspace.scenario.model.max_level), Units(), "paper")


def _offer(workspace: Workspace, model: Model, units: Units, key: str) -> None:
    scenario, old = workspace.scenario, workspace.scenario.model
    facts = [
        ("Coverage radius at level 1", amount(model.radius(1), units.length, 3)),
        (f"Coverage radius at level {model.max_level}", amount(model.radius(model.max_level), units.length, 3)),
        ("Power per level (p_min)", amount(model.p_min, units.power)),
        ("Least power that counts (p_th)", amount(model.p_th, units.power)),
        ("Link strength (alpha)", amount(model.alpha)),
        ("Distance offset (beta)", amount(model.beta, units.length)),
    ]
    text.show(text.facts(facts))
    carry_over = (old.p_min, old.p_th) != (model.p_min, model.p_th) and st.checkbox(
        "Scale the budget and demands to match",
        not units.power or units.power != scenario.units.power,  # In the same unit, they are the user's real figures.
        key=f"carry-{key}",
        help="The budget then buys as many levels as before, and each demand is as many times the least power.",
    )
    if carry_over:
        new = with_hardware(scenario, model, units, carry_over=True)
        changes = [("Budget", scenario.budget, new.budget), ("Total demand", scenario.total_demand, new.total_demand)]
        text.show(
            text.facts(
                [(name, f"{amount(a, scenario.units.power)} → {amount(b, units.power)}") for name, a, b in changes]
            )
        )
    chosen = st.button("Use this model", type="primary", key=f"use-{key}")
    if chosen and workspace.edit(lambda current: with_hardware(current, model, units, carry_over=carry_over)):
        st.switch_page(PLANNER)
