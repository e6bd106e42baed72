"""Measure and mend: install the plan, take readings, and see what to add."""

from typing import Any

import numpy as np
import streamlit as st

from chargerplace.analysis.buying import answer, mending
from chargerplace.analysis.buying.calibration import LEAST_READINGS, calibration_of, calibration_sentence
from chargerplace.analysis.buying.naming import device_names
from chargerplace.analysis.explaining.tables import with_unit
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount, counted
from chargerplace.figures.buying import readings_chart
from chargerplace.importing.device_readings import typed_reading, with_pasted_readings
from chargerplace.importing.questions import without_flags
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.scenario import readings
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.memo import memo
from chargerplace.ui.core.workspace import Notice, Workspace
from chargerplace.ui.planner.outcome import Outcome

TAB = "Measure and mend"
_HEIGHT, _ADDITIONS = 300, 8


def install_button(workspace: Workspace, plan: CoverPlan, **options: Any) -> None:
    def install() -> None:
        if plan.scenario != workspace.scenario:
            return
        had_readings = plan.reception.is_read.any()
        if workspace.attempt(lambda: workspace.commit(mending.with_plan_installed(workspace.document, plan))):
            words = f"Marked {counted(len(plan.bought), 'charger')} as installed."
            if had_readings:
                words += " The earlier readings were taken with fewer chargers, and are dropped."
            if (left := workspace.settings.max_cost) is not None:
                words += f" That leaves {answer.price(plan.scenario, left)} of the limit."
            workspace.notice = Notice("info", f"{words} Select a device to type its reading, or paste a list in {TAB}.")

    widgets.button("These are installed", install, **options)


def reading_input(workspace: Workspace, plan: Plan, name: str) -> None:
    """For the one device that is selected on the field."""
    scenario = plan.scenario
    if not (isinstance(plan, CoverPlan) and scenario.installation):
        return
    row = scenario.devices.index[name]

    def take(words: str) -> None:
        workspace.edit(
            lambda now: readings.with_readings(now, {name: typed_reading(now, words) if words.strip() else None})
        )

    value = readings.in_force(scenario)[row]
    widgets.bound(
        st.text_input,
        text.with_unit("Measured", scenario.units.power),
        f"reading-{hash(name):x}",
        "" if np.isnan(value) else f"{value:.10g}",
        take,
        placeholder=f"Predicted: {amount(plan.predicted[row], digits=3)}",
    )


def show_mending(workspace: Workspace, outcome: Outcome) -> None:
    plan = outcome.shown
    if not isinstance(plan, CoverPlan) or not len(plan.chargers) or not len(plan.full):
        text.note("Once there is a plan and its chargers hang, measure here what each device really gets.")
    elif not plan.scenario.installation:
        text.note(
            "Hang the chargers, and say so here. Then give what each device really gets: the plan takes those "
            "readings in place of the model, and shows what to add."
        )
        install_button(workspace, plan, key="install-below", disabled=not outcome.final)
    else:
        entry, verdict, table = st.container(key="stacked").columns([3, 4, 5], gap="medium")
        with entry.container(gap="xsmall"):
            _entry(workspace)
        if plan.reception.is_read.any():
            with table.container(gap="xsmall"):
                _comparison(plan)
            with verdict.container(gap="xsmall"):
                _what_to_add(plan, final=outcome.final)
                _offer(workspace, plan)
        else:
            with verdict:
                if lapsed := readings.lapse_notice(plan.scenario):
                    text.note(lapsed, "warning")
                else:
                    text.note("Each reading will stand here beside what was predicted.")


def _entry(workspace: Workspace) -> None:
    scenario, state = workspace.scenario, st.session_state
    key = f"pasted-readings-{state.setdefault('pastings', 0)}"

    def take() -> None:
        try:
            changed, notes = with_pasted_readings(workspace.scenario, state.get(key, ""))
        except ScenarioError as error:
            workspace.notice = Notice("error", without_flags(str(error)))
            return
        if workspace.edit(lambda _: changed):
            state["pastings"] += 1
            if notes:
                workspace.notice = Notice("info", without_flags("\n".join(notes)))

    st.subheader("Readings")
    with st.form("readings", border=False):
        first = zip(scenario.devices.ids[:2], scenario.devices.demand, strict=False)
        example = "\n".join(f"{name}, {need:.3g}" for name, need in first)
        label = text.with_unit("Each device's id and what it gets", scenario.units.power)
        st.text_area(label, key=key, placeholder=example, height=170)
        st.form_submit_button("Use these readings", on_click=take, type="primary")
    text.show(
        text.quiet(
            "Paste two columns, or select a device on the field and type its reading. Measure with all installed "
            "chargers on, and after the rectifier, where the device takes its power."
        )
    )
    if not np.isnan(scenario.devices.measured).all():
        widgets.button("Remove all readings", lambda: workspace.edit(readings.without_readings))


def _comparison(plan: CoverPlan) -> None:
    st.subheader("Measured beside predicted")
    components.chart("readings", readings_chart(plan), _HEIGHT, "Measured against predicted power")
    number, unit = st.column_config.NumberColumn, plan.scenario.units.power
    powers = {"demand": "Needs", "predicted": "Predicted", "measured": "Measured"}
    config: dict[str, Any] = {key: number(with_unit(words, unit), format="%.3g") for key, words in powers.items()}
    config |= {"id": "Device", "room": "Room" if plan.scenario.rooms else None, "short": None}
    config["error_db"] = number("Off (dB)", format="%+.1f")
    table = mending.readings_table(plan)
    st.dataframe(table, column_config=config, hide_index=True, height=min(_HEIGHT, 35 * len(table["id"]) + 38))


def _what_to_add(plan: CoverPlan, *, final: bool) -> None:
    st.subheader("What to add")
    text.note(mending.readings_sentence(plan), "warning" if len(mending.measured_short(plan)) else "good")
    if not final:
        return
    additions = mending.additions(plan)
    if len(additions) > _ADDITIONS:
        additions[_ADDITIONS:] = ["The others are on the field."]
    text.show(text.notes(["\n".join(additions)] if additions else []))
    if len(left := mending.unmended(plan)):
        remedy = "Raise the limit, or press" if plan.asked.max_cost is not None else "Press"
        who = device_names(plan.scenario, left)
        words = f"This plan does not mend {who}. {remedy} Place them for me to try other positions."
        text.note(words, "warning")
    elif additions and not plan.tried:
        text.show(text.quiet("These are at the sites that you have. Place them for me may find fewer."))
    elif not additions:
        text.note("Nothing needs to be added." if plan.full.all() else "No site would help the others.")


def _offer(workspace: Workspace, plan: CoverPlan) -> None:
    st.subheader("The floor itself")
    found = memo("calibration", plan.scenario, lambda: calibration_of(plan))
    if found is None:
        text.show(text.quiet(f"{LEAST_READINGS} or more readings show how far the whole floor is off the model."))
        return
    text.note(calibration_sentence(plan, found))
    if not found.differs_from(plan.scenario):
        text.show(text.quiet("The model agrees with these readings."))
        return
    widgets.button("Use this for the other links", lambda: workspace.edit(found.applied))
    words = "That is every link of a new charger, and to a device without a reading"
    if len(workspace.building.storeys) > 1:
        words += ", on all storeys"
    text.show(text.quiet(f"{words}. It is fair only if the measured devices were not picked for being weak or strong."))
