"""The right side of the Import page: the questions, the preview and the button."""

from functools import partial
from typing import Any, Literal

import streamlit as st

from chargerplace.analysis.scale import radius_advice
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount, counted
from chargerplace.figures.field import Look, field_figure
from chargerplace.files.documents import Opened
from chargerplace.importing.assembly import Imported, assemble, usual_demand, with_hardware_of
from chargerplace.importing.questions import without_flags
from chargerplace.planning.document import Document
from chargerplace.planning.solving import solve
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import Units
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.memo import memo
from chargerplace.ui.core.shell import open_in_planner
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.importer import asking
from chargerplace.ui.importer.sources import Source, forget

_MODES = {"new": "Start a new scenario", "replace": "Replace in the open one", "add": "Add to the open one"}


def show_result(workspace: Workspace, devices: Source | None, sites: Source | None) -> list[str]:
    """The scenario that the import would give, and the button that makes it so. Returns the importer's notes."""
    sources = [source for source in (devices, sites) if source]
    if not sources:
        text.note(
            "Choose a file of devices, or paste some cells, and a preview appears here.\n\n"
            "Two columns of coordinates are enough. An id and a demand are used if they are there, and other columns "
            "are ignored. Without a file of sites, a grid of sites is laid for you."
        )
        return []
    asked = [one for source in sources for one in source.asked]
    asking.show(asked)
    if any(one.answer is None for one in asked):
        return _wait()
    if any(source.points is None for source in sources):
        text.note("Nothing can be imported until the fault shown with the file is put right.", "warning")
        return []
    mode = widgets.kept(
        st.radio,
        "Where",
        "import-mode",
        "new",
        options=list(_MODES),
        format_func=_MODES.get,
        horizontal=True,
        label_visibility="collapsed",
    )
    base = Document(_ask_for_blank(workspace.scenario, sources[0].name)) if mode == "new" else workspace.document
    questions, actions = st.container(), st.container(horizontal=True, vertical_alignment="bottom")
    demand, power = None, ""
    if devices and devices.points and "demand" not in devices.points.values:
        power = devices.power_unit
        label = text.with_unit("Demand of each device", power or base.scenario.units.power)
        demand = actions.number_input(label, value=usual_demand(base.scenario, power), format="%g", width=190)

    def build(answers: dict[str, Any], radius: Literal["auto"] | None = None) -> Imported:
        return assemble(
            base.scenario,
            devices.points if devices else None,
            sites.points if sites else None,
            add=mode == "add",
            keep_budget=mode != "new",
            demand=demand,
            radius=radius,
            units=Units(answers.get("unit", ""), answers.get("power-unit", power)),
            scenario_units=Units(answers.get("scenario-unit", ""), answers.get("scenario-power-unit", "")),
        )

    tag = f"{sources[0].tag}-{hash((base.scenario.name, base.scenario.units)):x}"
    key, asked = (base.scenario, [source.key for source in sources], mode, demand), []
    try:
        imported = asking.answered("imported", tag, key, build, asked)
    except ScenarioError as error:
        text.note(without_flags(str(error)), "error")
        return []
    finally:
        with questions:
            asking.show(asked)
    if imported is None:
        return _wait()
    if _wants_fitted_radius(imported.scenario):
        imported = asking.answered("imported-fitted", tag, key, partial(build, radius="auto"), []) or imported
    with actions:
        _offer(workspace, base, imported.scenario)
    _preview(imported.scenario)
    return [without_flags(note) for note in imported.notes]


def _wait() -> list[str]:
    text.show(text.quiet("The preview appears once this is answered."))
    return []


def _ask_for_blank(current: Scenario, name: str) -> Scenario:
    """What a new scenario starts from: the paper's model, or the open scenario's."""
    blank, inherited = Scenario(name=name), with_hardware_of(current, name)
    units = ", ".join(text.markdown_safe(unit) for unit in (current.units.length, current.units.power) if unit)
    label = "Keep the open scenario's charger model" + (f" and units ({units})" if units else "")
    return inherited if inherited != blank and widgets.kept(st.checkbox, label, "import-model", False) else blank


def _wants_fitted_radius(scenario: Scenario) -> bool:
    if not (advice := radius_advice(scenario)):
        return False
    text.note(advice.message, "warning")
    radius = text.markdown_safe(amount(advice.radius, scenario.units.length))
    return st.checkbox(f"Make the radius {radius}, to suit this field", key="fit-radius")


def _offer(workspace: Workspace, base: Document, scenario: Scenario) -> None:
    if st.button("Import and open in the Planner", type="primary"):
        forget()
        open_in_planner(workspace, Opened(base.with_scenario(scenario)))
    text.show(text.quiet(f"{counted(len(scenario.devices), 'device')} and {counted(len(scenario.sites), 'site')}"))


def _preview(scenario: Scenario) -> None:
    plan = memo("import-preview", scenario, lambda: solve(scenario, "tca"))
    components.chart("preview", field_figure(plan, Look(image_url=components.floor_plan_url(scenario))), 370, "Preview")
