"""Door swings and floor tiles, which architects' programs draw among the walls. All lengths are metres."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from chargerplace.basics.arrays import Bools, Floats, Ints

_NARROWEST, _WIDEST = 0.45, 1.4
"""The widths of a door's leaf."""
_LEAF = 0.07
"""How far a leaf's lines lie from its axis."""
_HINGE = 0.16
"""How far a hinge may be from its wall."""
_LARGEST_TILE, _FEWEST_TILES = 1.5, 9
_JOINT = 0.03
_GRID = 1e-3


@dataclass(frozen=True)
class Cleared:
    segments: Floats
    source: Ints
    """The row that each segment came from."""
    doors: int
    tiles: int


def cleared(segments: Floats) -> Cleared:
    """The lines without the swings and leaves of doors, and without the joints between tiles."""
    lines = np.asarray(shapely.linestrings(segments))
    tree = shapely.STRtree(lines)
    is_door, doors = np.zeros(len(lines), dtype=bool), 0
    for own in (*_arc_doors(tree), *_diagonal_doors(tree, segments)):
        doors += not is_door[own].all()
        is_door[own] = True
    source = np.flatnonzero(~is_door)
    joints, tiles = _tile_joints(lines[source])
    line, joint = shapely.STRtree(joints).query(lines[source], "intersects")
    is_along = shapely.length(shapely.intersection(lines[source][line], joints[joint])) > 20 * _GRID
    source = np.delete(source, line[is_along])
    return Cleared(segments[source], source, doors, tiles)


def _arc_doors(tree: shapely.STRtree) -> Iterator[Ints]:
    """An arc of a leaf's radius about a point on a wall. A rounded corner has its centre out in the room."""
    short = tree.geometries[shapely.length(tree.geometries) < 0.6 * _WIDEST]
    for chain in _joined(short):
        if shapely.get_num_coordinates(chain) < 4 or chain.length < _NARROWEST / 2:
            continue
        for run in _smooth_runs(shapely.get_coordinates(chain) @ (1, 1j)):
            # A jamb goes on from the arc's end in the same direction, so the ends have no say in the circle.
            inner = run[1:-1] if len(run) > 5 else run
            centre, radius = _circle(inner)
            off = abs(abs(run - centre) - radius)
            arc = run[off <= max(3 * off[1:-1].max(), 4 * _GRID)]
            sweep = abs(np.angle((arc[1:] - centre) / (arc[:-1] - centre), deg=True).sum())
            if not (_NARROWEST <= radius <= _WIDEST and 25 <= sweep <= 185):
                continue
            # A door that swings both ways has its leaf in the middle. A round bay has none.
            tips = [arc[0], arc[-1]] if sweep < 125 else [centre + (arc[0] - centre) * _quarter(arc, centre)]
            leaves = np.concatenate([_along(tree, [centre, tip], _LEAF) for tip in tips])
            own = np.union1d(_along(tree, arc, 0.02), leaves)
            if _is_hinged(tree, centre, own) and (sweep < 125 or len(leaves)):
                yield own


def _diagonal_doors(tree: shapely.STRtree, segments: Floats) -> Iterator[Ints]:
    """A leaf, and a line from its tip to where the tip would be if the door were shut. Nothing else ends at the tip."""
    ends = np.vstack([segments, segments[:, ::-1]]) @ (1, 1j)
    length = abs(ends[:, 1] - ends[:, 0])
    tips = shapely.points(np.column_stack([ends[:, 0].real, ends[:, 0].imag]))
    fitting, near = np.flatnonzero((length >= 0.55) & (length <= _WIDEST)), shapely.STRtree(tips)
    leaf, diagonal = near.query(tips[fitting], "dwithin", _LEAF)
    leaf = fitting[leaf]
    tip, hinge, jamb = ends[leaf, 0], ends[leaf, 1], ends[diagonal, 1]
    shut = (jamb - hinge) / (tip - hinge)
    opening = abs(np.angle(shut, deg=True))
    is_pointed = ((jamb - tip) / (hinge - tip)).real > 0.17 * abs((jamb - tip) / (hinge - tip))
    for k in np.flatnonzero((abs(abs(shut) - 1) < 0.15) & (opening > 28) & (opening < 100) & is_pointed):
        own = _along(tree, [hinge[k], tip[k], jamb[k]], _LEAF)
        at_tip = near.query(tips[leaf[k]], "dwithin", _LEAF) % len(segments)
        if np.isin(at_tip, own).all() and _is_hinged(tree, hinge[k], own):
            # The side of a triangular pier ends at its base. A door hangs on a wall that goes on.
            own = np.union1d(own, _along(tree, [hinge[k], jamb[k]], _LEAF / 2))
            if _is_hinged(tree, hinge[k], own):
                yield own


def _joined(lines: NDArray[np.object_]) -> NDArray[np.object_]:
    """Pieces that follow each other, as single lines. A PDF's miss each other by its rounding."""
    ends = shapely.get_coordinates(lines)
    one, other = shapely.STRtree(shapely.points(ends)).query(shapely.points(ends), "dwithin", 4 * _GRID)
    first = np.arange(len(ends))
    np.minimum.at(first, one, other)
    pairs = np.unique(np.sort(first.reshape(-1, 2)), axis=0)
    pieces = shapely.linestrings(ends[pairs[pairs[:, 0] != pairs[:, 1]]])
    return shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(pieces))))


def _smooth_runs(points: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """The stretches of at least three pieces that keep turning gently to one side."""
    steps = np.diff(points)
    turn, growth = np.angle(steps[1:] / steps[:-1], deg=True), abs(steps[1:] / steps[:-1])
    gentle = (abs(turn) < 35) & (abs(np.log(growth)) < 1)
    for run in np.split(np.arange(len(steps)), np.flatnonzero(~gentle) + 1):
        if len(run) >= 3:
            yield points[run[0] : run[-1] + 2]


def _circle(points: NDArray[Any]) -> tuple[complex, float]:
    """The centre and radius by Kåsa's fit. The radius is 0 if the points are not on a circle."""
    local = points - points.mean()
    terms = np.column_stack([2 * local.real, 2 * local.imag, np.ones(len(local))])
    x, y, _ = np.linalg.lstsq(terms, abs(local) ** 2)[0]
    radii = abs(local - complex(x, y))
    return points.mean() + complex(x, y) + 1e-9j, float(radii.mean()) if np.ptp(radii) < 0.04 * radii.mean() else 0.0


def _quarter(arc: NDArray[Any], centre: complex) -> complex:
    return 1j if ((arc[1] - centre) / (arc[0] - centre)).imag > 0 else -1j


def _along(tree: shapely.STRtree, path: Any, reach: float) -> Ints:
    """The lines that stay within reach of a path from end to end."""
    line = shapely.LineString(np.column_stack([np.real(path), np.imag(path)]))
    return tree.query(line.buffer(reach, cap_style="square"), "covers")


def _is_hinged(tree: shapely.STRtree, hinge: complex, own: Ints) -> bool:
    return bool(np.setdiff1d(tree.query(shapely.Point(hinge.real, hinge.imag), "dwithin", _HINGE), own).size)


def _tile_joints(lines: NDArray[np.object_]) -> tuple[NDArray[np.object_], int]:
    """Narrow areas around the joints of blocks of equal small rectangles, and the number of those rectangles."""
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines, grid_size=_GRID)]))
    area, around = shapely.area(faces), shapely.length(faces)
    small = (around <= 4 * _LARGEST_TILE) & (area > 0.005) & (around**2 < 19 * area)
    sizes, joints, count = np.round(around[small], 1), list[shapely.Geometry](), 0
    for size in np.unique(sizes):
        tiles = faces[small & (abs(around - size) <= 0.05 + 0.01 * size)]
        tiles = tiles[_in_blocks(tiles, size / 4)] if len(tiles) >= _FEWEST_TILES else tiles[:0]
        if len(tiles):
            corners, ring = shapely.get_coordinates(shapely.simplify(tiles, 5 * _GRID), return_index=True)
            start, end = corners[:-1][ring[:-1] == ring[1:]], corners[1:][ring[:-1] == ring[1:]]
            # Each joint goes on between the cut tiles at the edge. The floor's outline may be a wall, and stays.
            edges = shapely.linestrings(np.stack([2 * start - end, 2 * end - start], axis=1))
            middles = shapely.points((start + end) / 2)
            beside = shapely.STRtree(faces[(around < 1.5 * size) & (around**2 < 25 * area)]).query(
                middles, "dwithin", _JOINT
            )[0]
            edges = edges[np.bincount(beside, minlength=len(edges)) > 1]
            joints += list(shapely.buffer(edges, 4 * _GRID, cap_style="flat"))
            count += len(tiles)
    return np.array(joints, dtype=object), count


def _in_blocks(tiles: NDArray[np.object_], side: float) -> Bools:
    """The tiles of a floor that is somewhere three of them wide both ways. A row of cubicles is not."""
    floors = shapely.get_parts(shapely.union_all(shapely.buffer(tiles, _JOINT / 2, join_style="mitre")))
    wide = floors[~shapely.is_empty(shapely.buffer(floors, -1.05 * side))]
    return np.asarray(shapely.intersects(shapely.MultiPolygon(list(wide)), tiles))
