"""The model from measurements."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from chargerplace.analysis.fitting import SCATTER_READINGS, fit_model
from chargerplace.basics.errors import ScenarioError
from chargerplace.figures.charts import fit_chart
from chargerplace.importing.readings import read_readings
from chargerplace.scenario.hardware import open_units, working_units
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.hardware.offer import ask_for_units, show_offer

_EXAMPLE = "distance (m)\treceived (mW)\n1\t3.2\n2\t0.98\n3\t0.41\n5\t0.17\n8\t0.058"


def show_fit(workspace: Workspace) -> None:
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
    with middle:
        if not cells.strip():
            text.note("Measure the power received at three or more distances from a charger, and paste the readings.")
            return
        try:
            _show_result(workspace, cells, left, right)
        except ScenarioError as error:
            text.note(str(error), "error")


def _show_result(workspace: Workspace, cells: str, left: DeltaGenerator, right: DeltaGenerator) -> None:
    given = read_readings(cells)
    scenario = ask_for_units(workspace.scenario, open_units(workspace.scenario), "fit")
    if scenario is None:
        return
    units, model = working_units(scenario), scenario.model
    readings, top = given.within(units), model.p_min * model.max_level
    with left:
        label = text.with_unit("The charger's power then", units.power)
        transmit = widgets.kept(st.number_input, label, f"transmit-{top}-{units.power}", top, format="%g")
    fit = fit_model(readings.distance, readings.received, transmit)
    components.chart("fit", fit_chart(fit, units), 400, "Fitted model")
    text.show(text.notes(readings.notes))
    with right:
        scatter = f"needs {SCATTER_READINGS} readings" if fit.scatter_db is None else f"{fit.scatter_db:.1f} dB"
        text.show(text.facts([("Typical error of the fit (RMS)", f"{fit.rms_db:.2f} dB"), ("Scatter", scatter)]))
        show_offer(workspace, fit.applied(scenario, units), "fit")
