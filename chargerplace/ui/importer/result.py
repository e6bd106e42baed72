"""The right side of the Import page: the questions, the unit and the preview."""

from functools import partial
from typing import Any, Literal

import numpy as np
import streamlit as st

from chargerplace.analysis.explaining.scale import radius_advice
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount, counted
from chargerplace.files.documents import Opened
from chargerplace.importing.assembly import Imported, assemble, with_hardware_of
from chargerplace.importing.frame import PAPERS_MODEL, likely_unit
from chargerplace.importing.point_list import PointList
from chargerplace.importing.questions import without_flags
from chargerplace.planning.document import Document
from chargerplace.scenario.editing import KINDS, Kind, typical_demand
from chargerplace.scenario.hardware import usual_need
from chargerplace.scenario.presets import preset_in_use
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import FRIIS_UNITS, Units
from chargerplace.ui.core import text, widgets
from chargerplace.ui.floor.previews import show_floor
from chargerplace.ui.floor.steps import Step
from chargerplace.ui.importer import asking
from chargerplace.ui.importer.sources import Source, forget
from chargerplace.ui.importer.standing import UNIT_LABEL, is_under_way, show_standing, unit_titles

_MODES = {"new": "Start a new scenario", "replace": "Replace in the open one", "add": "Add to the open one"}


def show_result(step: Step, devices: Source | None, sites: Source | None) -> list[str]:
    """The scenario that the import would give, which becomes the step's action. Returns the importer's notes."""
    sources = [source for source in (devices, sites) if source]
    if not sources:
        show_standing(step)
        return []
    step.pending = True
    asked = [one for source in sources for one in source.asked]
    asking.show(asked)
    if any(one.answer is None for one in asked):
        return _wait()
    lists = {kind: one.points for kind, one in zip(KINDS, (sites, devices), strict=True) if one and one.points}
    if len(lists) < len(sources):
        text.note("Nothing can be imported until the fault shown with the file is put right.", "warning")
        return []
    workspace, tag = step.workspace, sources[0].tag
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
    current = step.progress.own_part(workspace.scenario)
    units, choices, questions = st.container(gap="xsmall"), st.container(horizontal=True), st.container()
    with choices:
        inherits = mode == "new" and _keeps_hardware(step)
        has_sites = sites or (mode != "new" and len(current.sites))
        grid = not has_sites and widgets.kept(st.checkbox, "Lay a grid of candidate sites", "import-grid", False)
    base = (
        current
        if mode != "new"
        else with_hardware_of(current, sources[0].name)
        if inherits
        else Scenario(name=sources[0].name)
    )
    with units:
        if (unit := _ask_for_unit(base, list(lists.values()), tag)) is None:
            return _wait()
    demand, power = None, devices.power_unit if devices else ""
    if "devices" in lists and "demand" not in lists["devices"].values:
        power, is_real = "", unit or any(points.units.knows("length") for points in lists.values())
        if is_real and not len(base.devices) and base.model.is_papers and not base.units.power:
            base = base.replace(units=Units(base.units.length, FRIIS_UNITS.power))
        if inherits and len(current.devices):
            demand = typical_demand(current)
        elif not len(base.devices) and base.units.knows("power"):
            demand = usual_need(base.units)

    def build(answers: dict[str, Any], radius: Literal["auto"] | None = None) -> Imported:
        return assemble(
            base,
            lists.get("devices"),
            lists.get("sites"),
            add=mode == "add",
            keep_budget=mode != "new",
            demand=demand,
            radius=radius,
            grid=grid,
            units=Units(answers.get("unit", unit), answers.get("power-unit", power)),
            scenario_units=Units(answers.get("scenario-unit", ""), answers.get("scenario-power-unit", "")),
        )

    tag = f"{tag}-{hash((base.name, base.units)):x}"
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
    # A real floor gets real hardware in the next step.
    if not imported.scenario.units.knows("length") and _wants_fitted_radius(imported.scenario):
        imported = asking.answered("imported-fitted", tag, key, partial(build, radius="auto"), []) or imported
    scenario = imported.scenario
    flat: set[Kind] = {kind for kind, points in lists.items() if "z" not in points.values} | (
        {"sites"} if grid else set()
    )
    step.action = "Use these positions", partial(_take, step, scenario, mode, flat, inherits)
    places = counted(len(scenario.sites), "site") if len(scenario.sites) else "no sites, so chargers are placed for you"
    text.show(text.quiet(f"{counted(len(scenario.devices), 'device')} and {places}."))
    show_floor(scenario, 350)
    is_real = scenario.units.knows("length")
    return [without_flags(note) for note in imported.notes if not (is_real and note.startswith(PAPERS_MODEL))]


def _wait() -> list[str]:
    text.show(text.quiet("The preview appears once this is answered."))
    return []


def _keeps_hardware(step: Step) -> bool:
    """Whether a new scenario starts from the open one's model, and not from the paper's."""
    current = step.workspace.scenario
    units = ", ".join(text.markdown_safe(unit) for unit in (current.units.length, current.units.power) if unit)
    label = "Keep the open scenario's charger model" + (f" and units ({units})" if units else "")
    differs = with_hardware_of(current, "") != Scenario(name="")
    chosen = step.progress.has_hardware or preset_in_use(current) is not None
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


def _take(step: Step, scenario: Scenario, mode: str, flat: set[Kind], inherits: bool) -> bool:
    """`flat` names the points that came without heights."""
    workspace, before = step.workspace, step.progress
    if mode != "new":
        own = before.own_part(workspace.scenario)
        if taken := workspace.edit(lambda _: scenario, refit=True):
            before.without_heights |= {kind for kind in flat if mode == "replace" or not len(getattr(own, kind))}
    elif taken := workspace.open(lambda: Opened(Document(scenario))):
        progress = step.progress
        progress.name, progress.budget, progress.without_heights = scenario.name, scenario.budget, flat
        progress.has_hardware, progress.metres = inherits, dict(before.metres) if inherits else {}
    if taken:
        workspace.edit(step.progress.with_heights)
        forget()
    return taken
