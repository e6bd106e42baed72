"""Where a person could hang a charger: indoors, outside the zones, in no wall, and on no door."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import cKDTree

from chargerplace.analysis.buying.placing.positions import unit_vectors
from chargerplace.basics.arrays import Bools, Floats, Ints, ranges
from chargerplace.scenario.enclosure import Enclosure, closed_faces, enclosure
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.mounting import WallBodies, metre_in, on_wall_distance, tape_measured, walls_at
from chargerplace.scenario.scenario import Scenario

_SHORTEST_WALL_METRES = 1.5
"""A shorter stretch between two corners may be a door leaf, its swing or a window frame."""
_DOOR_METRES, _JOINT_METRES = 2.5, 0.1
_APART_METRES = 0.3
"""Room for two chargers' housings, and for a hand between them."""
_MOST_ALONG_WALLS = 200_000
_CORNER = np.radians(30)


def enclosure_of(scenario: Scenario, z: float) -> Enclosure:
    """What the walls that are as high as this enclose around the devices. A room's outline closes wider gates too."""
    lines, xy, metre = [wall.points for wall in walls_at(scenario, z)], scenario.devices.spots.xy, metre_in(scenario)
    found = enclosure(lines, xy, metre)
    closed = shapely.union_all(closed_faces(lines, metre) if scenario.rooms else [])
    outlines = (room.outline for room in scenario.rooms)
    halls = [one.exterior.coords for one in outlines if (one - closed).area > one.area / 4]
    return replace(enclosure([*lines, *halls], xy, metre), gaps=found.gaps) if lines and halls else found


class Space:
    """For chargers at one height. Positions are rounded as a tape measures, and checked after that."""

    def __init__(self, scenario: Scenario, z: float, mount: str = "both") -> None:
        self.scenario, self.z, self.walls = scenario, z, walls_at(scenario, z)
        self.on_ceiling, self.on_walls = mount != "walls", mount == "walls" or (mount == "both" and bool(self.walls))
        self.near, self.apart = on_wall_distance(scenario), _APART_METRES * metre_in(scenario)
        self.enclosure = enclosure_of(scenario, z)
        field = scenario.field.including(np.vstack([scenario.devices.spots.xy, *(one.points for one in self.walls)]))
        self.area = self.enclosure.area if self.enclosure.holds_all else shapely.box(*field.bounds)
        shapely.prepare(self.area)

        edges = Wall(tuple(shapely.box(*scenario.field.bounds).exterior.coords))
        walls = (edges,) if self.on_walls and not self.walls else self.walls
        self._solid, self._frail = _stretches(walls, metre_in(scenario))
        self._gaps = WallBodies([Wall(gap.tolist()) for gap in self.enclosure.gaps])

    def allows(self, xy: Floats) -> Bools:
        bodies = self._solid, self._frail, self._gaps
        solid, frail, gap = (one.clearance(xy, 3 * self.near) / self.near for one in bodies)
        hangs = (self.on_walls & (abs(solid - 0.5) < 0.15)) | (self.on_ceiling & (solid > 2))
        indoors = shapely.contains_xy(self.area, xy[:, 0], xy[:, 1])
        return hangs & indoors & (np.minimum(frail, gap) > 3) & ~self.scenario.kept_out(xy)

    def nearest(self, xy: Floats) -> tuple[Floats, Bools]:
        """Each position as it is, or else on the face of the nearest wall, and whether it is allowed there."""
        xy = tape_measured(self.scenario, xy)
        allowed = self.allows(xy)
        if self.on_walls and len(self._solid.lines) and not allowed.all():
            points = shapely.points(xy[~allowed])
            wall = self._solid.tree.nearest(points)
            lines = shapely.shortest_line(self._solid.lines[wall], points)
            foot, point = shapely.get_coordinates(lines).reshape(-1, 2, 2).swapaxes(0, 1)
            xy[~allowed] = tape_measured(self.scenario, foot + self._offset(wall) * unit_vectors(point - foot))
            allowed[~allowed] = self.allows(xy[~allowed])
        return xy, allowed

    def lattice(self, spacing: float, around: Floats, radius: float) -> Floats:
        """Positions about this far apart, within the radius of some of these places."""
        xy = self.along_walls(spacing)
        if self.on_ceiling:
            xy = np.vstack([xy, self._on_ceiling(spacing, around, radius)])
        xy = xy[cKDTree(around).query(xy, distance_upper_bound=radius)[0] <= radius]
        return xy[self.allows(xy)]

    def along_walls(self, spacing: float) -> Floats:
        """On both faces, in the order of the walls, whether or not they are allowed."""
        lines = self._solid.lines if self.on_walls else self._solid.lines[:0]
        lengths = shapely.length(lines)
        counts = np.ceil(lengths / max(spacing, lengths.sum() / _MOST_ALONG_WALLS)).astype(np.int64)
        step, line = ranges(np.zeros_like(counts), counts)
        here, ahead = (
            shapely.get_coordinates(shapely.line_interpolate_point(lines[line], at / counts[line], normalized=True))
            for at in (step + 0.5, step + 0.501)
        )
        across = self._offset(line) * unit_vectors(ahead - here)[:, ::-1] * (1, -1)
        return tape_measured(self.scenario, np.stack([here + across, here - across], axis=1).reshape(-1, 2))

    def _offset(self, wall: Ints) -> Floats:
        """How far from their centre lines a charger hangs on these walls."""
        return (self._solid.thickness[wall, None] + self.near) / 2

    def _on_ceiling(self, spacing: float, around: Floats, radius: float) -> Floats:
        """Only the tiles near the places are filled, so that a wide, nearly empty field costs little."""
        corner, side = np.array(self.area.bounds[:2]), np.ptp(np.reshape(self.area.bounds, (2, 2)), axis=0).max()
        per_tile = int(np.ceil(min(radius, side) / spacing))
        tiles = np.unique(np.floor((around - corner) / (per_tile * spacing)), axis=0)
        tiles = np.unique((tiles[:, None] + np.mgrid[-1:2, -1:2].reshape(2, -1).T).reshape(-1, 2), axis=0)
        cells = (tiles[:, None] * per_tile + np.mgrid[:per_tile, :per_tile].reshape(2, -1).T).reshape(-1, 2)
        return tape_measured(self.scenario, corner + (cells + 0.5) * spacing)


def _stretches(walls: tuple[Wall, ...], metre: float) -> tuple[WallBodies, WallBodies]:
    """The walls, cut at their corners: the stretches that could bear a charger, and the others."""
    solid, frail, shortest = list[Wall](), list[Wall](), _SHORTEST_WALL_METRES * metre
    for wall, is_opening in zip(walls, _openings(walls, metre), strict=True):
        corners = shapely.get_coordinates(shapely.LineString(wall.points).simplify(shortest / 1000))
        steps = np.diff(corners @ (1, 1j))
        cuts = [0, *np.flatnonzero(abs(np.angle(steps[1:] * steps[:-1].conj())) > _CORNER) + 1, len(steps)]
        for start, end in pairwise(cuts):
            if length := np.hypot(*np.ptp(part := corners[start : end + 1], axis=0)):
                (frail if is_opening or length < shortest else solid).append(replace(wall, points=part.tolist()))
    return WallBodies(solid), WallBodies(frail)


def _openings(walls: tuple[Wall, ...], metre: float) -> Bools:
    """Closed doors and windows: walls of that name, and short ones with a heavier wall at both ends."""
    bodies, loss = WallBodies(walls), np.array([wall.loss_db for wall in walls])
    ends = np.array([(wall.points[0], wall.points[-1]) for wall in walls]).reshape(-1, 2)
    end, other, _ = bodies.near(ends, _JOINT_METRES * metre)
    is_framed = np.bincount(end, loss[other] > loss[end // 2], len(ends)).reshape(-1, 2).all(axis=1)
    is_named = [any(word in wall.material.lower() for word in ("door", "window")) for wall in walls]
    return np.array(is_named, dtype=bool) | (is_framed & (shapely.length(bodies.lines) <= _DOOR_METRES * metre))
