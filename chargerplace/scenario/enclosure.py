"""What walls enclose once their doors and windows are closed.

Walls are given as lines of (x, y) corners, and `metre` is the length of a metre in their unit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.scenario.ground import Corners

Shapes = NDArray[np.object_]

# All in metres.
_DOOR = 2.5
"""The widest gap between the end of a wall and whatever lies ahead of it."""
_WINDOW = 6.0
"""The widest gap between two ends that face each other in one line, as at a shop window or a garage door."""
_LEAF = 1.3
"""The longest open door leaf."""
_SLACK = 0.3
"""Walls that miss each other by less than this were meant to meet. A point this far outside is on the outer wall."""
_NARROWEST, _HALL = 0.9, 2.8
"""How wide the narrowest room is, and the widest corridor."""
_GRID = 1e-4
_CONE = np.tan(np.radians(12))


def closed_gaps(lines: Sequence[ArrayLike], metre: float = 1.0) -> Floats:
    """The lines across doors, windows and joints that do not quite meet, as rows of two corners.

    >>> closed_gaps([[(2, 0), (0, 0), (0, 4), (5, 4), (5, 0), (3, 0)]]).round(2).tolist()
    [[[2.0, 0.0], [3.0, 0.0]]]
    """
    layout = _layout(lines, metre)
    return layout.to_field(layout.gaps)


def closed_faces(lines: Sequence[ArrayLike], metre: float = 1.0) -> list[shapely.Polygon]:
    """The areas that the walls and their closed gaps bound. Two rooms that share a door are two faces."""
    layout = _layout(lines, metre)
    return list(shapely.transform(layout.faces, layout.to_field))


@dataclass(frozen=True, eq=False)
class Enclosure:
    area: shapely.Geometry
    """The floor that is surely indoors. It is empty if the walls enclose none of the points."""
    gaps: Floats
    """As from `closed_gaps`."""
    outside: Bools
    """Which of the points lie outside the walls."""

    @property
    def holds_all(self) -> bool:
        return not (self.area.is_empty or self.outside.any())


def enclosure(lines: Sequence[ArrayLike], xy: Floats, metre: float = 1.0) -> Enclosure:
    """The buildings that hold these points, without the parts that may be courtyards, shafts or the insides of walls.

    A plan does not say which faces have a roof. So one without a point counts only if it is a room on an outer wall,
    or is too narrow for a courtyard and has a door or the length of a corridor.
    """
    layout = _layout(lines, metre)
    points = shapely.STRtree(shapely.points((xy - layout.origin) / metre))
    pockets = layout.faces[:0] if _near(points, layout.built).all() else _holding(points, layout.pockets)
    buildings = shapely.get_parts(shapely.union_all([layout.built, *pockets]))
    whole = shapely.union_all(buildings[np.unique(points.query(buildings, "dwithin", _SLACK)[0])])
    area = shapely.union_all([layout.rooms, *pockets, *_holding(points, layout.faces)]) & whole
    return Enclosure(shapely.transform(area, layout.to_field), layout.to_field(layout.gaps), ~_near(points, whole))


class _Layout:
    """All that depends on the walls alone, in metres from one of their corners: survey coordinates use up digits."""

    def __init__(self, lines: tuple[Corners, ...], metre: float) -> None:
        self.origin, self.metre = np.array(lines[0][0] if lines else (0.0, 0.0)), metre
        walls = [shapely.LineString((line - self.origin) / metre) for line in lines]
        self.network = shapely.union_all(walls, grid_size=_GRID)
        self.gaps = _gaps(self.network)
        self.faces = _faces(self.network, self.gaps)
        self.built = shapely.union_all(self.faces)

    def to_field(self, xy: Floats) -> Floats:
        return xy * self.metre + self.origin

    @cached_property
    def rooms(self) -> shapely.Geometry:
        """The faces that have a roof, to go by their shape and place."""
        faces, outer_walls = self.faces, shapely.get_exterior_ring(shapely.get_parts(self.built))
        width, size = 2 * shapely.length(shapely.maximum_inscribed_circle(faces, 0.02)), shapely.area(faces)
        on_outer_wall = shapely.dwithin(faces, shapely.MultiLineString(list(outer_walls)), _GRID)
        has_door = shapely.dwithin(faces, shapely.MultiPoint(self.gaps.mean(axis=1)), 0.01)
        is_hall = (width <= _HALL) & (has_door | (size >= 4 * width**2))
        return shapely.union_all(faces[(on_outer_wall | is_hall) & (width >= _NARROWEST) & (size >= 1)])

    @cached_property
    def pockets(self) -> Shapes:
        """What is open only by a door between two corners, where no wall has a free end: a morphological closing."""
        square = {"cap_style": "square", "join_style": "mitre", "mitre_limit": 2}
        grown = shapely.union_all([self.built, *shapely.buffer(shapely.get_parts(self.network), _DOOR / 2, **square)])
        filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(grown))))
        pockets: Shapes = shapely.get_parts(filled.buffer(-_DOOR / 2, **square) - self.built)
        return pockets[~shapely.is_empty(shapely.buffer(pockets, -_SLACK))]


_cached_layout = lru_cache(maxsize=4)(_Layout)


def _layout(lines: Sequence[ArrayLike], metre: float) -> _Layout:
    return _cached_layout(tuple(tuple(map(tuple, np.asarray(line, dtype=float).tolist())) for line in lines), metre)


def _faces(network: shapely.Geometry, gaps: Floats) -> Shapes:
    overshoot = 10 * _GRID * _unit(gaps[:, 1] - gaps[:, 0])[:, None] * [[-1], [1]]
    closed = shapely.union_all([network, *shapely.linestrings(gaps + overshoot)], grid_size=_GRID)
    return shapely.get_parts(shapely.polygonize([closed]))


def _gaps(network: shapely.Geometry) -> Floats:
    """From each free end: to a wall that it nearly touches, and across the opening that lies ahead of it."""
    pieces = _pieces(shapely.line_merge(network).simplify(0.01))
    tree = shapely.STRtree(shapely.linestrings(pieces))
    at, ahead, own = _free_ends(pieces)
    joints, length = _near_misses(tree, at, own), np.hypot(*(pieces[own, 1] - pieces[own, 0]).T)

    # A short piece may be an open door leaf, which hides the end of the wall that it hangs on.
    short = np.flatnonzero(length <= _LEAF)
    jambs, onwards, _ = _free_ends(np.delete(pieces, own[short], axis=0))
    hinges = shapely.points(pieces[own[short]].sum(axis=1) - at[short])
    leaf, jamb = shapely.STRtree(shapely.points(jambs)).query(hinges, "dwithin", _GRID)
    leaf, jambs, onwards = short[leaf], jambs[jamb], onwards[jamb]
    # It is one if the opening fits it, or it and a twin. Nothing is closed from its tip.
    door, across = _ahead_of(tree, jambs, onwards)
    misfit = np.hypot(*(across - jambs[door]).T)[:, None] / (1, 2) - length[leaf[door], None]
    ends = np.setdiff1d(np.arange(len(at)), leaf[door[abs(misfit).min(axis=1) <= _SLACK / 2]])
    at, ahead = np.vstack([at[ends], jambs]), np.vstack([ahead[ends], onwards])

    end, met = _ahead_of(tree, at, ahead)
    left = np.setdiff1d(np.arange(len(at)), end)
    gaps = np.vstack([joints, np.stack([at[end], met], axis=1), _between_ends(at, ahead, left)])
    ordered = np.sort(gaps.round(3) @ (1, 1j), axis=1)
    first = np.unique(ordered, axis=0, return_index=True)[1]
    return gaps[first[ordered[first, 0] != ordered[first, 1]]]


def _ahead_of(tree: shapely.STRtree, at: Floats, ahead: Floats) -> tuple[Ints, Floats]:
    """The ends that have a wall within a narrow cone ahead of them, and the nearest point of it."""
    far, side = at + _DOOR * ahead, _DOOR * _CONE * ahead[:, ::-1] * (-1, 1)
    cones = shapely.polygons(np.stack([at + 0.02 * ahead, far - side, far + side], axis=1))
    end, piece = tree.query(cones, "intersects")
    return _nearest(at, end, shapely.intersection(cones[end], tree.geometries[piece]))


def _pieces(lines: shapely.Geometry) -> Floats:
    corners, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    pieces: Floats = np.stack([corners[:-1], corners[1:]], axis=1)[line[:-1] == line[1:]]
    return pieces


def _free_ends(pieces: Floats) -> tuple[Floats, Floats, Ints]:
    """The corners that only one piece has, the direction in which it would go on, and that piece."""
    corners, others = pieces.reshape(-1, 2), pieces[:, ::-1].reshape(-1, 2)
    _, first, count = np.unique(corners @ (1, 1j), return_index=True, return_counts=True)
    free = first[count == 1]
    return corners[free], _unit(corners[free] - others[free]), free // 2


def _near_misses(tree: shapely.STRtree, at: Floats, own: Ints) -> Floats:
    end, piece = tree.query(shapely.points(at), "dwithin", _SLACK)
    apart = shapely.disjoint(tree.geometries[own[end]], tree.geometries[piece])
    end, met = _nearest(at, end[apart], tree.geometries[piece[apart]])
    return np.stack([at[end], met], axis=1)


def _between_ends(at: Floats, ahead: Floats, ends: Ints) -> Floats:
    """From each of these ends to the nearest one that faces it: in one line, or else around a corner."""
    points = shapely.points(at)
    one, other = shapely.STRtree(points).query(points[ends], "dwithin", _WINDOW)
    one = ends[one]
    # Seen from one end, which looks along +x: where the other is, and where that looks.
    heading = ahead[one] @ (1, 1j)
    place, looks = (at[other] - at[one]) @ (1, 1j) / heading, ahead[other] @ (1, 1j) / heading
    in_line = (place.real > 0) & (abs(place.imag) <= _SLACK) & (looks.real < -0.9)
    theirs = -place.imag / np.where(abs(looks.imag) > 0.3, looks.imag, np.nan)
    mine = place.real + theirs * looks.real
    round_corner = ~in_line & (np.minimum(mine, theirs) > 0) & (np.maximum(mine, theirs) <= _DOOR)
    corner = np.where(in_line[:, None], at[other], at[one] + mine[:, None] * ahead[one])
    order = np.flatnonzero(in_line | round_corner)
    order = order[np.lexsort((abs(place[order]), ~in_line[order]))]
    best = order[np.unique(one[order], return_index=True)[1]]
    return np.vstack([np.stack([at[end[best]], corner[best]], axis=1) for end in (one, other)])


def _nearest(at: Floats, end: Ints, shapes: Shapes) -> tuple[Ints, Floats]:
    """Of pairs of an end and a shape: each end once, with the nearest point of its shapes."""
    end, shapes = end[~shapely.is_empty(shapes)], shapes[~shapely.is_empty(shapes)]
    lines = shapely.shortest_line(shapely.points(at[end]), shapes)
    order = np.argsort(shapely.length(lines), kind="stable")
    best = order[np.unique(end[order], return_index=True)[1]]
    return end[best], shapely.get_coordinates(lines[best])[1::2]


def _holding(points: shapely.STRtree, areas: Shapes) -> Shapes:
    """The areas with a point in them. One on a wall is in neither."""
    return areas[np.unique(points.query(shapely.buffer(areas, -0.01), "contains")[0])]


def _near(points: shapely.STRtree, area: shapely.Geometry) -> Bools:
    return np.isin(np.arange(len(points)), points.query(shapely.buffer(area, _SLACK), "intersects"))


def _unit(vectors: Floats) -> Floats:
    return vectors / np.hypot(*vectors.T)[:, None]
