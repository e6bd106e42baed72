"""The contract with static/field.js: what the field is told, and what each of its gestures does."""

from typing import Any

import numpy as np
import shapely

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.figures.field import SVG_POINTS, point_count, stay_fills
from chargerplace.planning.plan import Plan
from chargerplace.scenario import aiming, editing, lining_up, routes, shapes
from chargerplace.scenario.editing import KINDS, Selection
from chargerplace.scenario.ground import Wall, Zone
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.populating import filled
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.floor.devices import spacing_of

Gesture = dict[str, Any]


def scene_of(scenario: Scenario) -> dict[str, Any] | None:
    """What can be grabbed, as [key, corners] for each thing. None if the field is too full to edit by hand."""
    if point_count(scenario) > SVG_POINTS:
        return None
    points = {kind: getattr(scenario, kind) for kind in KINDS}
    places = {kind: one.xy[:, None].tolist() for kind, one in points.items()}
    for row in np.flatnonzero(scenario.devices.moving):
        places["devices"][row] = [stay[:2] for stay in scenario.devices.stays[row]]
    return {
        **{kind: list(zip(one.ids, places[kind], strict=True)) for kind, one in points.items()},
        **{kind: [(k, shape.points) for k, shape in enumerate(getattr(scenario, kind))] for kind in ("walls", "zones")},
    }


def journeys_of(plan: Plan) -> list[list[tuple[float, float, float, int]]]:
    """For the animation: each moving device's stays, with their share of the time and how full their dot is."""
    devices, spots = plan.scenario.devices, plan.scenario.devices.spots
    if not devices.moving.any() or point_count(plan.scenario) > SVG_POINTS:
        return []
    stays = list(zip(*spots.xy.T.tolist(), spots.share.round(4).tolist(), stay_fills(plan).tolist(), strict=True))
    ends = np.r_[spots.first, len(stays)]
    return [stays[ends[row] : ends[row + 1]] for row in np.flatnonzero(devices.moving)]


def aim_of(scenario: Scenario, selection: Selection) -> dict[str, Any] | None:
    """Where the handle of a lone selected site's beam is."""
    if not scenario.antenna or len(selection) != 1 or not (selection := selection.within(scenario)).sites:
        return None
    distance, degrees = aiming.aim_spot(scenario, scenario.sites.index[selection.sites[0]])
    return {"site": selection.sites[0], "distance": distance, "degrees": degrees}


def apply_gesture(workspace: Workspace, gesture: Gesture) -> None:
    """Carry out one gesture, as one step that can be undone. A refused one only leaves a notice.

    A "preview" holds the edit that a drag would make if it ended now. It is tried on a copy, and leaves no trace.
    """
    workspace.preview = None
    if gesture["type"] == "preview":
        trial = Workspace(workspace.document)
        trial.chosen_sheet = workspace.chosen_sheet
        if "edit" in gesture and trial.attempt(lambda: _apply(trial, gesture["edit"])):
            workspace.preview = trial.document
    elif gesture["type"] != "rest":
        workspace.attempt(lambda: _apply(workspace, gesture))


def _apply(workspace: Workspace, gesture: Gesture) -> None:
    scenario = workspace.scenario

    def commit(changed: Scenario, selection: Selection = workspace.selection) -> None:
        workspace.commit(workspace.document.with_scenario(changed))
        workspace.selection = selection

    match gesture:
        case {"type": "add", "kind": "sites" | "devices" as kind, "at": at}:
            changed = editing.add_points(scenario, kind, [at])
            selection = Selection(**{kind: getattr(changed, kind).ids[-1:]})
            commit(editing.dropped(changed, selection, gesture.get("reach", 0)), selection)
        case {"type": "fill", "box": [[x0, y0], [x1, y1]]}:
            commit(filled(scenario, shapely.box(x0, y0, x1, y1), spacing_of(workspace)), Selection())
        case {"type": "select", "selection": chosen}:
            workspace.selection = _selection(chosen, scenario)
        case {"type": "move", "selection": chosen, "by": [dx, dy]}:
            selection = _selection(chosen, scenario)
            moved = editing.move(scenario, selection, dx, dy)
            commit(editing.dropped(moved, selection, gesture.get("reach", 0)), selection)
        case {"type": "nudge", "by": [dx, dy]}:
            commit(editing.move(scenario, workspace.selection, dx, dy))
        case {"type": "delete"}:
            commit(editing.delete(scenario, workspace.selection), Selection())
        case {"type": "wall", "points": points}:
            material = workspace.material
            wall = Wall(points, workspace.materials[material], material, height=workspace.height_of(material))
            commit(scenario.replace(walls=(*scenario.walls, wall)), Selection(walls=(len(scenario.walls),)))
        case {"type": "zone", "points": points}:
            commit(scenario.replace(zones=(*scenario.zones, Zone(points))), Selection(zones=(len(scenario.zones),)))
        case {"type": "corner", "kind": "walls" | "zones" as kind, "key": index, "corner": corner, "at": [x, y]}:
            if index < len(getattr(scenario, kind)):
                commit(shapes.move_corner(scenario, kind, index, corner, (x, y)))
        case {"type": "corner", "kind": "devices", "key": name, "corner": stop, "at": [x, y]}:
            if name in scenario.devices.index:
                commit(routes.move_stop(scenario, name, stop, (x, y)))
        case {"type": "route", "points": points} if len(workspace.selection.devices) == 1:
            commit(routes.through(scenario, workspace.selection.devices[0], points))
        case {"type": "align", "from": source, "to": target} if sheet := workspace.sheet:
            moved = lining_up.move_sheet(scenario, sheet, Placement.matching(source, target))
            workspace.commit(workspace.document.with_scenario(moved), refit=bool(gesture.get("refit")))
        case {"type": "measure", "points": [start, end]}:
            workspace.marked_line = [start, end]
        case {"type": "level", "site": site} if site in scenario.sites.index:
            _next_level(workspace, site)
        case {"type": "aim", "site": site, "at": [x, y]} if site in scenario.sites.index:
            commit(aiming.aimed_at(scenario, site, (x, y)))
        case {"type": "budget", "value": budget}:
            commit(scenario.replace(budget=budget))
        case {"type": "undo"}:
            workspace.undo()
        case {"type": "redo"}:
            workspace.redo()


def _selection(chosen: dict[str, list[Any]], scenario: Scenario) -> Selection:
    return Selection(**{kind: tuple(keys) for kind, keys in chosen.items()}).within(scenario)


def _next_level(workspace: Workspace, site: str) -> None:
    """Step a site through its levels: in the user's own plan if that is shown, else the site's own level."""
    scenario, document = workspace.scenario, workspace.document
    row, top = scenario.sites.index[site], scenario.model.max_level
    if not document.manual_on:
        level = int(scenario.sites.level[row]) % top + 1
        workspace.commit(document.with_scenario(editing.set_values(scenario, "sites", (site,), "level", level)))
    elif scenario.barred[row] or scenario.sites.installed[row]:
        reason = "ruled out, so it takes no charger" if scenario.barred[row] else "installed, so it keeps its level"
        raise ScenarioError(f"Site {quoted(site)} is {reason}.")
    else:
        levels = dict(document.manual or {})
        workspace.set_manual(levels | {site: (levels.get(site, 0) + 1) % (top + 1)})
    workspace.selection = Selection(sites=(site,))
