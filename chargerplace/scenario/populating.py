"""Devices for a floor that has no list of them: one in every room, or a lattice over an area."""

import numpy as np
import shapely

from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.editing import add_points, usual_height
from chargerplace.scenario.mounting import mounted, on_wall_distance
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.rooms import middles, room_index
from chargerplace.scenario.scenario import Scenario


def empty_rooms(scenario: Scenario) -> Ints:
    """The places of the rooms that have no device."""
    return np.setdiff1d(np.arange(len(scenario.rooms)), room_index(scenario.rooms, scenario.devices.xy))


def one_in_every_room(scenario: Scenario) -> Scenario:
    """With a device in the middle of each room that has none yet."""
    if not scenario.rooms:
        raise ScenarioError("The floor has no rooms yet. Load a drawing whose walls enclose some.")
    if not len(empty := empty_rooms(scenario)):
        raise ScenarioError("Every room has a device already.")
    return add_points(scenario, "devices", scenario.field.rounded(middles(scenario.rooms)[empty]))


def filled(scenario: Scenario, area: shapely.Geometry, spacing: float) -> Scenario:
    """With devices `spacing` apart all over an area, such as a box or one of `floor_areas`.

    The lattice is centred on the area and runs along its sides. A device that falls in a wall moves to its face, and
    none lands on another.
    """
    spacing = checks.positive(spacing, "The spacing")
    if not area.area:
        raise ScenarioError("The area to fill is empty. Mark a larger one.")
    xy = _lattice(area, spacing)
    xy = xy[shapely.contains_xy(area, *xy.T)]
    if not len(xy):
        xy = shapely.get_coordinates(shapely.maximum_inscribed_circle(area))[:1]
    xy = mounted(scenario, scenario.field.rounded(xy), usual_height(scenario, "devices"))
    every = shapely.STRtree(shapely.points(np.vstack([scenario.devices.xy, xy])))
    new, other = every.query(shapely.points(xy), "dwithin", min(on_wall_distance(scenario), spacing / 3))
    xy = np.delete(xy, new[other < len(scenario.devices) + new], axis=0)
    if not len(xy):
        raise ScenarioError("This area is filled at that spacing already.")
    return add_points(scenario, "devices", xy)


def _main_direction(area: shapely.Geometry) -> float:
    """The angle, from -45 to 45 degrees, along or across which most of the outline runs."""
    rings = shapely.get_rings(shapely.get_parts(area))
    sides = np.concatenate([np.diff(shapely.get_coordinates(ring) @ (1, 1j)) for ring in rings])
    tenths = np.round(10 * (np.angle(sides, deg=True) + 45)).astype(int) % 900
    return (int(np.bincount(tenths, abs(sides)).argmax()) - 450) / 10


def _lattice(area: shapely.Geometry, spacing: float) -> Floats:
    """Row by row over a rectangle around the area."""
    turned = Placement(turn_deg=_main_direction(area))
    corners = turned.inverse().apply(shapely.get_coordinates(area))
    middle, counts = corners.min(axis=0) + np.ptp(corners, axis=0) / 2, np.ptp(corners, axis=0) / spacing
    columns, rows = (max(1, int(count + 0.5)) for count in counts)
    limits.require(columns * rows, limits.DEVICES, "devices", "Choose a wider spacing.")
    steps = np.indices((rows, columns)).reshape(2, -1).T[:, ::-1] - (np.array([columns, rows]) - 1) / 2
    return turned.apply(middle + spacing * steps)
