"""The values of what is selected, to be typed."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import streamlit as st
from markupsafe import Markup

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.naming import charger_numbers
from chargerplace.basics.wording import amount, counted
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.scenario import editing, shapes
from chargerplace.scenario.editing import INSTALLED, STATUSES, Kind
from chargerplace.scenario.rooms import room_names
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.building import wall_height_input
from chargerplace.ui.planner.mending import reading_input
from chargerplace.ui.planner.moving import show_route
from chargerplace.ui.planner.table_edits import unused_columns


def show_inspector(workspace: Workspace, plan: Plan) -> None:
    selection = workspace.selection.within(plan.scenario)
    if not len(selection):
        return
    with st.container(border=True, gap="xsmall", key="inspector"):
        text.show(_title(plan, selection))
        if len(selection) == len(selection.devices) == 1:
            reading_input(workspace, plan, selection.devices[0])
        for kind in editing.KINDS:
            if ids := getattr(selection, kind):
                _points(workspace, plan, kind, ids, alone=len(selection) == 1)
        if selection.walls:
            _walls(workspace, selection.walls)
        if len(selection) == len(selection.zones):
            text.show(text.quiet("No charger may stand inside. Drag a zone to move it, or a corner to reshape it."))


def _title(plan: Plan, selection: editing.Selection) -> Markup:
    """What is selected and, of a lone point, where it is and what it gets."""
    scenario, lines = plan.scenario, []
    title = ", ".join(counted(len(keys), kind[:-1]) for kind, keys in asdict(selection).items() if keys)
    if len(selection) == 1 and selection.sites:
        row = scenario.sites.index[selection.sites[0]]
        title = f"Site {selection.sites[0]}"
        if isinstance(plan, CoverPlan) and plan.site_levels[row]:
            title = f"Charger {charger_numbers(plan)[row]}, at site {selection.sites[0]}"
        lines = room_names(scenario.rooms, scenario.sites.xy[[row]])
    elif len(selection) == 1 and selection.devices:
        row = scenario.devices.index[selection.devices[0]]
        title = f"Device {selection.devices[0]}"
        lines = [*room_names(scenario.rooms, scenario.devices.places[[row]]), answer.receipt(plan, row)]
        if not isinstance(plan, CoverPlan):
            lines[-1] = f"Utility {amount(plan.utility[row], scenario.units.power, 3)}. {lines[-1]}"
    return text.html('<h3 class="cp-panel">{}</h3>', title) + Markup("").join(map(text.quiet, filter(None, lines)))


def _shared(values: Sequence[Any]) -> Any:
    """The value that all have, or None."""
    return values[0] if len(set(values)) == 1 else None


def _points(workspace: Workspace, plan: Plan, kind: Kind, ids: tuple[str, ...], *, alone: bool) -> None:
    scenario, points = plan.scenario, getattr(plan.scenario, kind)
    table = editing.point_table(points.take(editing.rows_of(points, ids)))

    def field(column: str) -> tuple[str, Any, Any]:
        def apply(value: Any) -> None:
            workspace.edit(lambda current: editing.set_values(current, kind, ids, column, value))

        # The widgets are named after the selection, so that a value typed for one point can never land on the next.
        return f"{column}-{kind}-{hash(ids):x}", _shared(table[column]), apply

    unused, titles = unused_columns(workspace.document), {one.name: one.title for one in points.declared()}
    moves = alone and kind == "devices" and bool(table["stays"][0])
    for names in (("x", "y", "z") if alone and not moves else ("z",), ("aim_deg", "tilt_deg")):
        if shown := [name for name in names if name in titles and name not in unused]:
            with st.container(horizontal=True, wrap=False, gap="xsmall"):
                for name in shown:
                    widgets.number(titles[name], *field(name), placeholder="Various")
    if kind == "devices":
        widgets.number(text.with_unit("Demand (P)", scenario.units.power), *field("demand"), placeholder="Various")
        if "critical" not in unused:
            key, critical, mark = field("critical")
            widgets.bound(st.checkbox, "Critical: served first", key, bool(critical), mark)
        if moves:
            show_route(workspace, plan, ids[0])
        return
    if "cost" not in unused:
        widgets.optional_number(
            text.with_unit("Price at this site", scenario.currency),
            *field("cost")[:2],
            lambda read: workspace.edit(lambda current: editing.set_values(current, kind, ids, "cost", read())),
            placeholder="Various" if len(set(table["cost"])) > 1 else f"As usual: {scenario.charger_cost:g}",
        )
    key, status, set_status = field("status")
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        if workspace.document.manual_on:
            _manual_level(workspace, plan, ids)
        elif not workspace.settings.covers:
            meaning = "Counts when the site is installed, or the algorithm keeps to each site's own level."
            widgets.whole("Own level", *field("level"), placeholder="Various", help=meaning)
        elif status == INSTALLED:
            widgets.whole("Level", *field("level"), placeholder="Various")
        if workspace.settings.covers:
            set_status = partial(_set_status, workspace, plan, ids)
        widgets.choice("Status", key, status, {one: one for one in STATUSES}, set_status, placeholder="Various")


def _manual_level(workspace: Workspace, plan: Plan, ids: tuple[str, ...]) -> None:
    def apply(level: int) -> None:
        levels = dict(workspace.document.manual or {}) | dict.fromkeys(ids, level)
        workspace.attempt(lambda: workspace.set_manual(levels))

    sites, rows = plan.scenario.sites, editing.rows_of(plan.scenario.sites, ids)
    level, locked = _shared(plan.site_levels[rows].tolist()), bool((plan.scenario.barred | sites.installed)[rows].all())
    widgets.whole("Your level", f"mine-{hash(ids):x}", level, apply, placeholder="Various", disabled=locked)


def _set_status(workspace: Workspace, plan: Plan, ids: tuple[str, ...], status: str) -> None:
    """Under the second goal a site has no level of its own, so a charger is installed at the level that it shows."""

    def change(scenario: Scenario) -> Scenario:
        levels = plan.levels if status == INSTALLED else {}
        for level in set(levels.values()):
            chosen = tuple(name for name in ids if levels.get(name) == level)
            scenario = editing.set_values(scenario, "sites", chosen, "level", level)
        return editing.set_values(scenario, "sites", ids, "status", status)

    workspace.edit(change)


def _walls(workspace: Workspace, chosen: tuple[int, ...]) -> None:
    walls, materials, owner = [workspace.scenario.walls[k] for k in chosen], workspace.materials, f"{hash(chosen):x}"

    def change(**values: Any) -> None:
        workspace.edit(lambda scenario: shapes.set_shapes(scenario, "walls", chosen, **values))

    def set_material(name: str) -> None:
        change(material=name, loss_db=materials[name], height=workspace.height_of(name))

    def set_loss(loss_db: float) -> None:
        change(loss_db=loss_db, material="")

    material = _shared([wall.material if wall.material in materials else None for wall in walls])
    titles, loss = {name: name for name in materials}, _shared([wall.loss_db for wall in walls])
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        widgets.choice("Material", f"material-{owner}", material, titles, set_material, placeholder="Other")
        widgets.number("Loss, dB", f"loss-{owner}", loss, set_loss, 1, placeholder="Various")
    wall_height_input(workspace, f"height-{owner}", [wall.height for wall in walls], lambda high: change(height=high))
