"""The right side of the Import page: the questions, the unit and the preview."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
import streamlit as st

from chargerplace.analysis.explaining.scale import radius_advice
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import amount, counted
from chargerplace.files.documents import Opened
from chargerplace.importing import guided
from chargerplace.importing.assembly import NO_DEMANDS
from chargerplace.importing.buildings import assemble_building
from chargerplace.importing.frame import PAPERS_MODEL, likely_unit
from chargerplace.importing.point_list import PointList
from chargerplace.importing.questions import without_flags
from chargerplace.planning.building import Building
from chargerplace.scenario.editing import KINDS
from chargerplace.scenario.guidance import own_part
from chargerplace.scenario.presets import preset_in_use
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import Units
from chargerplace.ui.core import text, widgets
from chargerplace.ui.floor.previews import show_floor
from chargerplace.ui.floor.progress import has_no_floor
from chargerplace.ui.floor.steps import Step
from chargerplace.ui.importer import asking
from chargerplace.ui.importer.sources import Source, forget
from chargerplace.ui.importer.without_file import UNIT_LABEL, is_under_way, show_without_file, unit_titles

_MODES = {"new": "Start a new scenario", "replace": "Replace in the open one", "add": "Add to the open one"}


def show_result(step: Step, devices: Source | None, sites: Source | None) -> list[str]:
    """The scenario that the import would give, which becomes the step's action. Returns the importer's notes."""
    sources = [source for source in (devices, sites) if source]
    if not sources:
        show_without_file(step)
        return []
    step.pending = True
    asked = [one for source in sources for one in source.asked]
    asking.show(asked)
    if any(one.answer is None for one in asked):
        return _wait()
    if not all(source.lists for source in sources):
        text.note("Nothing can be imported until the fault shown with the file is put right.", "warning")
        return []
    workspace, tag = step.workspace, sources[0].tag
    lists = [points for source in sources for points in source.lists]
    # All storeys of a file have the same columns.
    first = {kind: one.lists[0] for kind, one in zip(KINDS, (sites, devices), strict=True) if one}
    mode = widgets.kept(
        st.radio,
        "Where",
        f"import-mode-{workspace.openings}",
        "replace" if is_under_way(step) else "new",
        options=list(_MODES),
        format_func=_MODES.get,
        horizontal=True,
        label_visibility="collapsed",
    )
    current = workspace.building.edited(own_part)
    units, choices, questions = st.container(gap="xsmall"), st.container(horizontal=True), st.container()
    with choices:
        inherits = mode == "new" and _keeps_hardware(step)
        has_sites = sites or (mode != "new" and len(current.document.scenario.sites))
        grid = not has_sites and widgets.kept(st.checkbox, "Lay a grid of candidate sites", "import-grid", False)
    base = current if mode != "new" else guided.new_floor(sources[0].name, workspace.scenario if inherits else None)
    with units:
        if (unit := _ask_for_unit(base.document.scenario, lists, tag)) is None:
            return _wait()
    demand, power = None, devices.power_unit if devices else ""
    if devices and "demand" not in first["devices"].values:
        base, demand = guided.with_usual_need(base, bool(unit) or any(one.units.knows("length") for one in lists))
        power = ""

    def build(answers: dict[str, Any], radius: Literal["auto"] | None = None) -> tuple[Building, list[str]]:
        return assemble_building(
            base,
            devices.lists if devices else [],
            sites.lists if sites else [],
            add=mode == "add",
            keep_budget=mode != "new",
            demand=demand,
            radius=radius,
            grid=grid,
            units=Units(answers.get("unit", unit), answers.get("power-unit", power)),
            scenario_units=Units(answers.get("scenario-unit", ""), answers.get("scenario-power-unit", "")),
        )

    tag = f"{tag}-{hash((base.document.scenario.name, base.document.scenario.units)):x}"
    key, asked = (base, [source.key for source in sources], mode, demand, unit, grid), []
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
    is_real = imported[0].document.scenario.units.knows("length")
    # A real floor gets real hardware in the next step.
    if not is_real and _wants_fitted_radius(imported[0].document.scenario):
        imported = asking.answered("imported-fitted", tag, key, partial(build, radius="auto"), []) or imported
    building, notes = imported
    missing, given = guided.missing_and_given(base.document.scenario, first, grid)
    record = partial(guided.with_record, building, base, missing, given, mode == "new")
    step.action = "Use these positions", lambda: _take(step, record(), mode)
    _show_preview(building, tag)
    notes = [note for note in notes if not (is_real and note.startswith(PAPERS_MODEL))]
    if "demand" in missing and building.document.scenario.units.knows("power"):
        notes = [f"{NO_DEMANDS}. The next step asks what they need." if NO_DEMANDS in one else one for one in notes]
    return list(map(without_flags, notes))


def _show_preview(building: Building, tag: str) -> None:
    floors = [one.scenario for one in building.storeys]
    devices, sites = (sum(len(getattr(floor, kind)) for floor in floors) for kind in ("devices", "sites"))
    where = f" on {len(floors)} storeys," if len(floors) > 1 else ""
    places = counted(sites, "site") if sites else "no sites, so chargers are placed for you"
    shown = building.shown
    with st.container(horizontal=True, vertical_alignment="center"):
        text.show(text.quiet(f"{counted(devices, 'device')}{where} and {places}."))
        if len(floors) > 1:
            shown = widgets.kept(
                st.selectbox,
                "Storey",
                f"{tag}-shown",
                shown,
                options=range(len(floors)),
                format_func=lambda k: f"Preview of {quoted(floors[k].storey)}",
                label_visibility="collapsed",
                width=210,
            )
    show_floor(floors[shown], 330)


def _wait() -> list[str]:
    text.show(text.quiet("The preview appears once this is answered."))
    return []


def _keeps_hardware(step: Step) -> bool:
    """Whether a new scenario starts from the open one's model, and not from the paper's."""
    current = step.workspace.scenario
    units = ", ".join(text.markdown_safe(unit) for unit in (current.units.length, current.units.power) if unit)
    label = "Keep the open scenario's charger model" + (f" and units ({units})" if units else "")
    differs = guided.with_hardware_of(current, "").replace(defaults=None) != Scenario(name="")
    is_told = current.defaults is not None and not current.model.is_papers
    chosen = not has_no_floor(step.workspace) and (is_told or preset_in_use(current) is not None)
    return differs and widgets.kept(st.checkbox, label, f"import-model-{step.progress.tag}", chosen)


def _ask_for_unit(base: Scenario, lists: list[PointList], tag: str) -> str | None:
    """The unit of the files that name none, or None while that is a question."""
    unnamed = [points.places for points in lists if not points.units.knows("length")]
    if not unnamed:
        return ""
    width, height = np.ptp(np.vstack(unnamed), axis=0)
    usual = likely_unit(base, lists, max(width, height))
    titles = unit_titles(width, height)
    unit = widgets.kept(
        st.selectbox,
        UNIT_LABEL,
        f"{tag}-length-{usual}",
        usual,
        options=list(titles),
        format_func=titles.get,
        placeholder="Choose a unit",
    )
    if unit is None:
        text.note(f"The positions span {amount(width)} by {amount(height)}. Which unit is that in?", "warning")
    return unit


def _wants_fitted_radius(scenario: Scenario) -> bool:
    if not (advice := radius_advice(scenario)):
        return False
    text.note(advice.message, "warning")
    radius = text.markdown_safe(amount(advice.radius, scenario.units.length))
    return st.checkbox(f"Make the radius {radius}, to suit this field", key="fit-radius")


def _take(step: Step, building: Building, mode: str) -> bool:
    workspace = step.workspace
    if mode == "new":
        first, *others = map(Opened, building.storeys)
        taken = workspace.open(lambda: replace(first, above=tuple(others)))
    else:
        taken = workspace.attempt(lambda: workspace.commit_building(building, refit=True))
    if taken:
        forget()
    return taken
