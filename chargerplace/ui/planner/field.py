"""The editable field."""

from dataclasses import asdict

import numpy as np
import streamlit as st

from chargerplace.analysis.explaining.coverage import power_map
from chargerplace.figures.field import SVG_POINTS, Look, field_figure, is_pooled, point_count
from chargerplace.figures.style import to_json
from chargerplace.planning.plan import Plan
from chargerplace.scenario.lining_up import outline_of, sheets_of
from chargerplace.ui.core import components, visitors
from chargerplace.ui.core.memo import memo
from chargerplace.ui.core.widgets import kept_value
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.gestures import aim_of, journeys_of, scene_of
from chargerplace.ui.planner.outcome import Outcome
from chargerplace.ui.planner.placing import placing_area
from chargerplace.ui.planner.suggestions import proposed_sites

KEY = "field"
LINING_UP = ["picture", "match", "scale"]


def show_field(workspace: Workspace, outcome: Outcome) -> None:
    document, plan, state = outcome.document, outcome.shown, st.session_state
    scenario, heat = document.scenario, None
    if kept_value("heatmap", False):
        heat = state["heat"] = memo("heat", plan, lambda: power_map(plan, state.get("heat")))
    own_levels = document.settings.uses_own_levels and not document.manual_on
    look = Look(
        heat,
        own_levels,
        editable=point_count(scenario) <= SVG_POINTS,
        proposed=proposed_sites(workspace),
        indoors=placing_area(workspace),
        image_url=components.floor_plan_url(scenario),
    )

    tools = ["move", "device", "site", "box"]
    if state.get("building"):
        tools.append("fill")
    if own_levels or document.manual_on:
        tools.append("level")
    if state.get("building") or scenario.walls or scenario.zones:
        tools += ["wall", "zone"]
    if len(workspace.selection) == len(workspace.selection.devices) == 1:
        tools.append("route")
    if state.get("building") and workspace.sheet:
        tools += LINING_UP
    mount_field(workspace, plan, look, tools, manual=document.manual_on)


def mount_field(workspace: Workspace, plan: Plan, look: Look, tools: list[str], *, manual: bool = False) -> None:
    """The field with these tools, of which it starts with the first. `apply_gesture` carries out what it sends."""
    # In a drag the figure shows where things would be, but the script goes on measuring from where they are.
    scenario, sheet = workspace.scenario if workspace.preview else plan.scenario, workspace.sheet
    limit = f"With over {SVG_POINTS:,} points the field is for viewing: edit in the tables below."
    if is_pooled(scenario):
        limit = "Too many points to draw: devices are pooled in cells, and chargers are listed in the tables below."
    components.mount(
        "field",
        KEY,
        figure=_figure(plan, look),
        scene=scene_of(scenario),
        limit=limit,
        restSeconds=visitors.rest_seconds(),
        selection=asdict(workspace.selection),
        aim=aim_of(scenario, workspace.selection),
        tools=tools,
        marked=workspace.marked_line if workspace.marked_distance else None,
        refused=workspace.notice is not None and workspace.notice.kind == "error",
        manual=manual,
        sheet=outline_of(scenario, sheet).tolist() if sheet and sheet in sheets_of(scenario) else None,
        journeys=journeys_of(plan),
        viewKey=workspace.view,
        canUndo=workspace.can_undo,
        canRedo=workspace.can_redo,
        title=scenario.name,
        description=scenario.description,
        unit=scenario.units.length,
    )


def _figure(plan: Plan, look: Look) -> str:
    """An edit is answered by the field's fragment and then by the whole page. The second finds the figure made."""
    key = [plan, *(part.tobytes() if isinstance(part, np.ndarray) else part for part in vars(look).values())]
    return memo("figure", key, lambda: to_json(field_figure(plan, look)))
