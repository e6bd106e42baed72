"""The model from measurements."""

import streamlit as st

from chargerplace.analysis.buying.fitting import SCATTER_READINGS, fit_model
from chargerplace.basics.errors import ScenarioError
from chargerplace.figures.charts import fit_chart
from chargerplace.importing.measurements import read_readings
from chargerplace.scenario.hardware import working_units
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components, text, widgets

_EXAMPLE = "distance (m)\treceived (mW)\n1\t3.2\n2\t0.98\n3\t0.41\n5\t0.17\n8\t0.058"


def ask_for_fit(scenario: Scenario | None) -> Scenario | None:
    """The scenario with a model that fits the readings. It is None until its units are known."""
    with st.container(horizontal=True, wrap=False):
        cells = widgets.kept(
            st.text_area,
            "Distance and received power",
            "readings",
            "",
            height=150,
            placeholder="Paste two columns. Headings may name their units, such as (cm) and (dBm)",
        )
        beside = st.container(gap="xsmall")
    if not cells.strip():
        with beside:
            text.note("Measure the power received at three or more distances from a charger, and paste the readings.")
            st.button("Fill in made-up readings", on_click=widgets.keep, args=({"readings": _EXAMPLE},))
        return None
    try:
        given = read_readings(cells)
        if scenario is None:
            return None
        units, model = working_units(scenario), scenario.model
        readings, top = given.within(units), model.p_min * model.max_level
        with beside:
            label = text.with_unit("The charger's power then", units.power)
            transmit = widgets.kept(st.number_input, label, f"transmit-{top}-{units.power}", top, format="%g")
            fit = fit_model(readings.distance, readings.received, transmit)
            scatter = f"needs {SCATTER_READINGS} readings" if fit.scatter_db is None else f"{fit.scatter_db:.1f} dB"
            text.show(text.facts([("Typical error of the fit (RMS)", f"{fit.rms_db:.2f} dB"), ("Scatter", scatter)]))
        components.chart("fit", fit_chart(fit, units), 300, "Fitted model")
        text.show(text.notes(readings.notes))
        return fit.applied(scenario, units)
    except ScenarioError as error:
        text.note(str(error), "error")
        return None
