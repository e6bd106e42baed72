"""Chargers on walls. A wall is a line without thickness, and a charger hangs on one face of it.

Exactly on the line a charger would serve both sides, which no real one does. So it stands a little off the line.
"""

from typing import Literal

import numpy as np
import shapely

from chargerplace.basics.arrays import Floats, tidy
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
    """A site within this distance of a wall is on it. A new one hangs half as far from it."""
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


def lines_of(walls: tuple[Wall, ...]) -> shapely.MultiLineString:
    return shapely.MultiLineString([wall.points for wall in walls])


def mounts(scenario: Scenario) -> list[Literal["wall", "ceiling"]]:
    """What a charger at each site hangs on. Where no wall is as high as it, the edges of the field stand in."""
    points, near = shapely.points(scenario.sites.xy), on_wall_distance(scenario)
    heights = tidy(scenario.sites.z - (scenario.floor_z or 0.0))
    tops = np.array([np.inf if wall.height is None else wall.height for wall in scenario.walls])
    edges = shapely.box(*scenario.field.bounds).boundary
    on_wall = (heights > tops.max(initial=-np.inf)) & shapely.dwithin(points, edges, near)
    site, wall = shapely.STRtree(shapely.get_parts(lines_of(scenario.walls))).query(points, "dwithin", near)
    on_wall[site[heights[site] <= tops[wall]]] = True
    return ["wall" if one else "ceiling" for one in on_wall]


def mounted(scenario: Scenario, xy: Floats, z: float, reach: float = 0.0) -> Floats:
    """These positions, with any that is in a wall, or within `reach` of one, moved to its face and clear of corners.

    Each keeps to its side. One that is exactly on a wall goes to the side of the nearest device.
    """
    walls, near = lines_of(walls_at(scenario, z)), on_wall_distance(scenario)
    result = np.array(xy, dtype=float)
    devices = scenario.devices.spots.xy if len(scenario.devices) else scenario.field.grid(1, 1)
    for row in np.flatnonzero(shapely.dwithin(shapely.points(result), walls, max(reach, near / 3))):
        at = result[row]
        around = shapely.Point(at).buffer(reach + 10 * near)
        faces = (walls & around).buffer(near / 2).boundary
        towards = devices[np.hypot(*(devices - at).T).argmin()] - at
        nudged = shapely.Point(at + near / 1000 * towards / (np.hypot(*towards) or 1))
        result[row] = tape_measured(scenario, shapely.get_coordinates(shapely.shortest_line(faces, nudged))[0])
    return result
