"""Rooms: named areas by which people find a device or a charger. No plan depends on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, Ints, tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.ground import Corners, checked_corners
from chargerplace.scenario.placement import Placement


@dataclass(frozen=True)
class Room:
    """The outline of a room, along the middle of its walls. A smaller room may lie within it."""

    points: Corners
    name: str = ""
    from_drawing: bool = False
    """Whether it came from the scenario's drawing, and so moves with it."""

    def __post_init__(self) -> None:
        vars(self).update(
            points=checked_corners(self.points, 3),
            name=checks.text(self.name, "name"),
            from_drawing=checks.flag(self.from_drawing, "from_drawing"),
        )
        if not self.outline.is_valid:
            raise ScenarioError("A room must enclose an area, and its edges must not cross.")

    @property
    def outline(self) -> shapely.Polygon:
        return shapely.Polygon(self.points)

    def placed(self, placement: Placement) -> Self:
        return replace(self, points=tidy(placement.apply(self.points)).tolist())


def room_index(rooms: Sequence[Room], xy: Floats) -> Ints:
    """For each position, the place in `rooms` of the smallest one that holds it, or -1."""
    found = np.full(len(xy), -1)
    if rooms and len(xy):
        outlines = np.array([room.outline for room in rooms])
        room, point = shapely.STRtree(shapely.points(xy)).query(outlines, "intersects")
        smallest_first = np.argsort(shapely.area(outlines)[room], kind="stable")
        held, first = np.unique(point[smallest_first], return_index=True)
        found[held] = room[smallest_first][first]
    return found


def room_names(rooms: Sequence[Room], xy: Floats) -> list[str]:
    """The name of the room at each position, or "".

    >>> room_names([Room([(0, 0), (4, 0), (4, 3), (0, 3)], "Hall")], np.array([(1, 1), (5, 1)]))
    ['Hall', '']
    """
    return [rooms[k].name if k >= 0 else "" for k in room_index(rooms, xy)]


def floor_areas(rooms: Sequence[Room]) -> list[shapely.Geometry]:
    """Each room's own floor: its outline without the smaller rooms in it."""
    outlines = np.array([room.outline for room in rooms], dtype=object)
    tree, sizes = shapely.STRtree(outlines), shapely.area(outlines)
    areas = []
    for outline in outlines:
        near = tree.query(outline, "intersects")
        own = outline.difference(shapely.union_all(outlines[near[sizes[near] < outline.area]]))
        areas.append(own if own.area else outline)
    return areas


def middles(rooms: Sequence[Room]) -> Floats:
    """A point well inside each room: its centroid, or else the point furthest from its walls, as in an L."""
    points = np.empty((len(rooms), 2))
    for k, area in enumerate(floor_areas(rooms)):
        radius, centroid = shapely.maximum_inscribed_circle(area), area.centroid
        is_clear = area.contains(centroid) and area.boundary.distance(centroid) > 0.7 * radius.length
        points[k] = (centroid if is_clear else radius).coords[0]
    return points


def renamed(rooms: Sequence[Room], index: int, name: str) -> tuple[Room, ...]:
    return tuple(replace(room, name=name.strip()) if k == index else room for k, room in enumerate(rooms))
