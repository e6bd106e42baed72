"""Chargers on walls. Exactly on a wall's line a charger would serve both sides, which no real one does.

So it hangs on one face, a little clear of it.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import shapely

from chargerplace.basics.arrays import Floats, Ints, tidy
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import factor

_ON_WALL_METRES = 0.1


def metre_in(scenario: Scenario) -> float:
    """A metre in the scenario's unit. If that is not known, a tenth of a charger's reach or of the field stands in."""
    if scenario.units.knows("length"):
        return factor("length", "m", scenario.units.length)
    return min(scenario.model.radius(scenario.model.max_level) or np.inf, scenario.field.side) / 10


def on_wall_distance(scenario: Scenario) -> float:
    """A site within this distance of a wall's face is on it. A new one hangs half as far from it."""
    return _ON_WALL_METRES * metre_in(scenario)


def tape_measured(scenario: Scenario, xy: Floats) -> Floats:
    """Positions as a tape measures them: to a centimetre, or the round figure nearest to that in the unit."""
    step = float(f"{metre_in(scenario) / 100:.0e}")
    step = max(one for one in np.array([1, 2, 5]) * 10.0 ** np.floor(np.log10(step) + 1e-9) if one <= step * 1.001)
    return np.round(np.round(xy / step) * step, 1 - int(np.floor(np.log10(step)))) + 0.0


def walls_at(scenario: Scenario, z: float) -> tuple[Wall, ...]:
    """The walls that are as high as this. A charger hangs clear above the others."""
    height = float(tidy(z - (scenario.floor_z or 0.0)))
    return tuple(wall for wall in scenario.walls if wall.height is None or wall.height >= height)


class WallBodies:
    """Walls with their thickness, in a spatial index."""

    def __init__(self, walls: Sequence[Wall]) -> None:
        self.lines = np.array([shapely.LineString(wall.points) for wall in walls], dtype=object)
        self.thickness: Floats = np.array([wall.thickness for wall in walls], dtype=float)
        self.tree = shapely.STRtree(self.lines)

    def near(self, xy: Floats, distance: float) -> tuple[Ints, Ints, Floats]:
        """Pairs of a position and a wall whose face is within the distance, and how far it is: negative inside."""
        points = shapely.points(xy)
        point, wall = self.tree.query(points, "dwithin", distance + self.thickness.max(initial=0) / 2)
        apart = shapely.distance(points[point], self.lines[wall]) - self.thickness[wall] / 2
        return point[apart <= distance], wall[apart <= distance], apart[apart <= distance]

    def clearance(self, xy: Floats, most: float) -> Floats:
        """How far each position is from the nearest face, or infinity if that is further than `most`."""
        result, (point, _, apart) = np.full(len(xy), np.inf), self.near(xy, most)
        np.minimum.at(result, point, apart)
        return result


def sites_on_walls(scenario: Scenario) -> tuple[Ints, Ints]:
    """Pairs of a site and a wall that it is on. A site above a low wall is not on it."""
    site, wall, _ = WallBodies(scenario.walls).near(scenario.sites.xy, on_wall_distance(scenario))
    tops = np.array([np.inf if one.height is None else one.height for one in scenario.walls])
    below_top = tidy(scenario.sites.z[site] - (scenario.floor_z or 0.0)) <= tops[wall]
    return site[below_top], wall[below_top]


def mounts(scenario: Scenario) -> list[Literal["wall", "ceiling"]]:
    """What a charger at each site hangs on. Where no wall is as high as it, the edges of the field stand in."""
    sites, edges = scenario.sites, shapely.box(*scenario.field.bounds).boundary
    on_wall = np.isin(np.arange(len(sites)), sites_on_walls(scenario)[0])
    for site in np.flatnonzero(shapely.dwithin(shapely.points(sites.xy), edges, on_wall_distance(scenario))):
        on_wall[site] |= not walls_at(scenario, sites.z[site])
    return ["wall" if one else "ceiling" for one in on_wall]


def mounted(scenario: Scenario, xy: Floats, z: float, reach: float = 0.0) -> Floats:
    """These positions, with any that is in a wall, or within `reach` of one, moved to its face and clear of corners.

    Each keeps to its side. One that is exactly on a wall's line goes to the side of the nearest device.
    """
    walls, near, result = WallBodies(walls_at(scenario, z)), on_wall_distance(scenario), np.array(xy, dtype=float)
    devices = scenario.devices.spots.xy if len(scenario.devices) else scenario.field.grid(1, 1)
    for row in np.unique(walls.near(result, max(reach, near / 3))[0]):
        at, around = result[row], walls.near(result[row, None], reach + 10 * near)[1]
        faces = shapely.union_all(shapely.buffer(walls.lines[around], (walls.thickness[around] + near) / 2)).boundary
        towards = devices[np.hypot(*(devices - at).T).argmin()] - at
        nudged = shapely.Point(at + near / 1000 * towards / (np.hypot(*towards) or 1))
        result[row] = tape_measured(scenario, shapely.get_coordinates(shapely.shortest_line(faces, nudged))[0])
    return result
