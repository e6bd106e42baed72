"""Devices for a floor that has no list of them: one in every room, or a lattice over an area."""

from typing import Any

import numpy as np
import shapely

from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.editing import add_points
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.rooms import middles, room_index
from chargerplace.scenario.scenario import Scenario

_OFF_WALL = 0.05
"""A lattice keeps this share of its spacing clear of walls, so that each device is on one side."""


def one_in_every_room(scenario: Scenario, **columns: Any) -> Scenario:
    """With a device in the middle of each room that has none yet. `columns` are as for `add_points`."""
    if not scenario.rooms:
        raise ScenarioError("The floor has no rooms yet. Load a drawing whose walls enclose some.")
    empty = np.setdiff1d(np.arange(len(scenario.rooms)), room_index(scenario.rooms, scenario.devices.xy))
    if not len(empty):
        raise ScenarioError("Every room has a device already.")
    return add_points(scenario, "devices", scenario.field.rounded(middles(scenario.rooms)[empty]), **columns)


def filled(scenario: Scenario, area: shapely.Geometry, spacing: float, **columns: Any) -> Scenario:
    """With devices `spacing` apart all over an area, such as a box or one of `floor_areas`.

    The lattice is centred on the area and runs along its sides. No device lands in a wall or on an earlier one.
    """
    spacing = checks.positive(spacing, "The spacing")
    if not area.area:
        raise ScenarioError("The area to fill is empty. Mark a larger one.")
    xy = scenario.field.rounded(_lattice(area, spacing))
    xy = _off_walls(scenario, xy[shapely.contains_xy(area, *xy.T)], _OFF_WALL * spacing)
    if not len(xy):
        xy = scenario.field.rounded(shapely.get_coordinates(shapely.maximum_inscribed_circle(area))[:1])
    earlier = shapely.STRtree(shapely.points(scenario.devices.xy))
    xy = np.delete(xy, earlier.query(shapely.points(xy), "dwithin", _OFF_WALL * spacing)[0], axis=0)
    if not len(xy):
        raise ScenarioError("This area is filled at that spacing already.")
    return add_points(scenario, "devices", xy, **columns)


def _lattice(area: shapely.Geometry, spacing: float) -> Floats:
    """Row by row over the smallest rectangle around the area."""
    side = np.diff(shapely.get_coordinates(shapely.oriented_envelope(area))[:2], axis=0)[0]
    turned = Placement(turn_deg=round((np.angle(complex(*side), deg=True) + 45) % 90 - 45, 1))
    corners = turned.inverse().apply(shapely.get_coordinates(area))
    middle, counts = corners.min(axis=0) + np.ptp(corners, axis=0) / 2, np.ptp(corners, axis=0) / spacing
    columns, rows = (max(1, int(count + 0.5)) for count in counts)
    limits.require(columns * rows, limits.DEVICES, "devices", "Choose a wider spacing.")
    steps = np.indices((rows, columns)).reshape(2, -1).T[:, ::-1] - (np.array([columns, rows]) - 1) / 2
    return turned.apply(middle + spacing * steps)


def _off_walls(scenario: Scenario, xy: Floats, clearance: float) -> Floats:
    """Points that are nearer than this to a wall step away from it. Twice, for those in a corner."""
    pieces = [wall.points[k : k + 2] for wall in scenario.walls for k in range(len(wall.points) - 1)]
    lines = np.array([shapely.LineString(piece) for piece in pieces if piece[0] != piece[1]], dtype=object)
    tree, xy = shapely.STRtree(lines), xy.copy()
    for _ in range(2):
        point, line = tree.query_nearest(shapely.points(xy), 0.99 * clearance, all_matches=False)
        start, end = (shapely.get_coordinates(lines[line]) @ [1, 1j]).reshape(-1, 2).T
        normal = 1j * (end - start) / abs(end - start)
        offset = ((xy[point] @ [1, 1j] - start) / normal).real
        step = normal * (np.where(offset < 0, -clearance, clearance) - offset)
        xy[point] += np.column_stack([step.real, step.imag])
    return scenario.field.rounded(xy)
