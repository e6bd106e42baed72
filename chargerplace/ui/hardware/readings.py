"""The model from measurements."""

import streamlit as st

from chargerplace.analysis.buying.fitting import SCATTER_READINGS, fit_model, on_models_scale
from chargerplace.basics.errors import ScenarioError
from chargerplace.figures.charts import fit_chart
from chargerplace.importing.measurements import BY_DEVICE, Readings, read_readings
from chargerplace.importing.questions import Question
from chargerplace.scenario.hardware import working_units
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.importer import asking

_EXAMPLE = "distance (m)\treceived (mW)\n1\t3.2\n2\t0.98\n3\t0.41\n5\t0.17\n8\t0.058"
_SUMMED = (
    "Readings that add up several chargers would make one look stronger than it is, and the plan too cheap. Measure "
    "with one charger on. Or mark the chargers as installed in the Planner, and paste the readings there by device."
)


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
            text.note("With one charger on, measure the power at three or more distances along its axis.")
            st.button("Fill in made-up readings", on_click=widgets.keep, args=({"readings": _EXAMPLE},))
        return None
    try:
        given = read_readings(cells)
        if scenario is None or (is_radio := _ask_what_was_measured(given, scenario, cells)) is None:
            return None
        units, model = working_units(scenario), scenario.model
        readings, top = given.within(units), model.p_min * model.max_level
        with beside:
            label = text.with_unit("The charger's power then", units.power)
            transmit = widgets.kept(st.number_input, label, f"transmit-{top}-{units.power}", top, format="%g")
            fit = fit_model(
                readings.distance, on_models_scale(scenario, readings.received, is_radio=is_radio), transmit
            )
            scatter = f"needs {SCATTER_READINGS} readings" if fit.scatter_db is None else f"{fit.scatter_db:.1f} dB"
            text.show(text.facts([("Typical error of the fit (RMS)", f"{fit.rms_db:.2f} dB"), ("Scatter", scatter)]))
        components.chart("fit", fit_chart(fit, units), 300, "Fitted model")
        text.show(text.notes(readings.notes))
        return fit.applied(scenario, units)
    except ScenarioError as error:
        text.note(str(error), "error")
        return None


def _ask_what_was_measured(given: Readings, scenario: Scenario, cells: str) -> bool | None:
    """Whether it is radio power, or None while a question is open. Refuses readings that no curve can be fitted to."""

    def answer(topic: str, words: str, choices: dict[str, bool]) -> bool | None:
        asked = asking.Asked(f"readings-{hash(cells):x}-{topic}", Question(words, topic, choices, ""))
        asking.show([asked])
        chosen: bool | None = asked.answer
        return chosen

    if cells == _EXAMPLE:
        return False
    doubts = [("chargers", "How many chargers were on?", "One", "Several", _SUMMED)]
    if not given.names_distance:
        distances = f"Distances from the charger, in {working_units(scenario).length}"
        doubts.insert(0, ("first", "What does the first column hold?", distances, "Ids of devices", BY_DEVICE))
    for topic, words, usable, unusable, refusal in doubts:
        if (is_usable := answer(topic, words, {usable: True, unusable: False})) is None:
            return None
        if not is_usable:
            raise ScenarioError(refusal)
    if scenario.data_sheet is None:
        return False
    choices = {"What the rectifier delivers": False, "Radio power at the device's antenna": True}
    return answer("quantity", "Which power was measured?", choices)
