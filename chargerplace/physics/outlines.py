"""Where a charger's power passes the threshold, on a level plane at one height."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.physics.beams import beam_gain
from chargerplace.physics.setup import Setup, weakened
from chargerplace.physics.walls import WallIndex, wall_index
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.model import Antenna, Model

Crossings = tuple[Ints, Floats, Floats]
"""For each crossing of a wall, in order: its ray, its distance, and the loss in dB up to and including it."""

_ANGLES = np.linspace(0, 2 * np.pi, 72, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])[[*range(len(_ANGLES)), 0]]
_RAYS, _STEPS, _HALVINGS = 180, 64, 8


@dataclass(frozen=True)
class _Source:
    """All that one charger's outline depends on, and so the key of its cache."""

    centre: tuple[float, float]
    heights: tuple[float, float]
    """Its own and the plane's, above the floor."""
    level: int
    model: Model
    antenna: Antenna | None
    axis: tuple[float, float, float]
    walls: tuple[Wall, ...]
    tolerance: float

    @property
    def drop(self) -> float:
        return self.heights[0] - self.heights[1]

    @property
    def radius(self) -> float:
        return self.model.radius(self.level)


def rings_of(setup: Setup, levels: Ints, height: float) -> list[list[Floats]]:
    """The closed rings of each source: anticlockwise, or clockwise around a hole, such as the shadow of a shelf."""
    model, centres, drops = setup.weakened, setup.sources[:, :2], setup.sources[:, 2] - height
    radii = _flat(np.array([model.radius(level) for level in levels]), drops)
    nearby: list[tuple[Wall, ...]] = [()] * len(levels)
    tolerance = 0.0
    if setup.walls and len(levels):
        index = wall_index(setup.walls)
        tolerance = index.tolerance(setup.model.search_radius())
        source, piece = index.near(np.hstack([centres - radii[:, None], centres + radii[:, None]]), 0.0)
        for k in np.unique(source):
            nearby[k] = tuple(setup.walls[wall] for wall in np.unique(index.wall[piece[source == k]]))
    rings = []
    for k, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        if radius and (nearby[k] or setup.antenna):
            heights, axis = (setup.sources[k, 2] - setup.floor_z, height - setup.floor_z), tuple(setup.axes[k])
            one = _Source(tuple(centre), heights, int(levels[k]), model, setup.antenna, axis, nearby[k], tolerance)
            rings.append(_outline(one))
        else:
            rings.append([centre + radius * _CIRCLE] if radius else [])
    return rings


def area_within(rings: list[Floats]) -> shapely.Geometry:
    """The area that one source's rings bound. A hole follows the ring that it lies in."""
    if len(rings) == 1 and (polygon := shapely.polygons(rings[0])).is_valid:
        return polygon
    parts: list[list[Floats]] = []
    for ring in rings:
        if parts and not shapely.is_ccw(shapely.LinearRing(ring)):
            parts[-1].append(ring)
        else:
            parts.append([ring])
    polygons = np.array([shapely.Polygon(shell, holes) for shell, *holes in parts], dtype=object)
    return shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))


def _flat(distance: Floats | float, drop: Floats | float) -> Floats:
    """How far out on the plane a distance reaches from this far above or below it."""
    return np.sqrt(np.maximum(np.maximum(distance, 0) ** 2 - np.square(drop), 0))


@lru_cache(maxsize=2048)
def _outline(source: _Source) -> list[Floats]:
    """Each shadow of the low walls is traced with its loss taken off."""
    (bottom, top), walls, tolerance = sorted(source.heights), source.walls, source.tolerance
    tall = tuple(replace(wall, height=None) for wall in walls if wall.height is None or wall.height >= top)
    low = tuple(wall for wall in walls if wall.height is not None and bottom < wall.height < top)
    if not low:
        return _traced(replace(source, walls=tall))
    faces, losses = _shadows(replace(source, walls=low))
    lit = []
    for loss in np.unique(losses):
        behind = replace(source, walls=tall, model=weakened(source.model, loss))
        if behind.radius > abs(source.drop):
            lit.append(area_within(_traced(behind)) & shapely.union_all(faces[losses == loss]))
    area = shapely.union_all(lit).buffer(tolerance, join_style="mitre")  # No hairline stays between two shadows.
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area.simplify(tolerance))))
    return [shapely.get_coordinates(ring) for ring in rings]


def _shadows(source: _Source) -> tuple[NDArray[np.object_], Floats]:
    """The square around a source, cut along the edges of the shadows of low walls, and the loss in each part."""
    centre, radius, tolerance, index = np.array(source.centre), source.radius, source.tolerance, WallIndex(source.walls)
    (own, plane), ends = source.heights, index.pieces.reshape(-1, 2, 2) - centre
    away = abs(np.linalg.det(ends)) / np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    ends, away, top = (one[away > tolerance] for one in (ends, away, index.height[index.wall]))
    # A shadow lies between two copies of its wall, scaled about the source. At one, the links just graze the top.
    grazing, beyond = (own - plane) / (own - top), 2 * radius / away
    near, far = (np.ones_like(away), grazing) if own > plane else (grazing, beyond)
    near, far = (np.minimum(scale, beyond)[:, None, None] for scale in (near, far))
    edges = shapely.linearrings(centre + np.hstack([near * ends, far * ends[:, ::-1]]))
    square = shapely.box(*(centre - radius), *(centre + radius))
    lines = shapely.union_all([*shapely.intersection(edges, square), square.boundary], grid_size=tolerance / 4)
    faces = shapely.get_parts(shapely.polygonize([lines]))
    inside = shapely.get_coordinates(shapely.point_on_surface(faces))
    links = np.hstack([np.tile(centre, (len(inside), 1)), inside, np.tile(source.heights, (len(inside), 1))])
    return faces, index.loss(links, tolerance).round(6)


def _traced(source: _Source) -> list[Floats]:
    """Rays go out all round and flank each corner of a wall."""
    centre, index, beta = np.array(source.centre), WallIndex(source.walls), source.model.beta
    radius = float(_flat(source.radius, source.drop))
    corners = index.pieces.reshape(-1, 2) - centre
    far = min(radius, 2 * float(np.hypot(*corners.T).max(initial=0))) or radius
    corners = corners[np.hypot(*corners.T) < 1.5 * radius][:500]
    bearings = np.arctan2(corners[:, 1], corners[:, 0])
    angles = np.r_[np.linspace(0, 2 * np.pi, _RAYS, endpoint=False), bearings - 1e-4, bearings + 1e-4]
    if source.antenna:
        width = np.radians(source.antenna.beam_deg)
        angles = np.r_[angles, np.arctan2(source.axis[1], source.axis[0]) + np.linspace(-width, width, 31)]
    angles = np.unique(angles % (2 * np.pi))
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    rays = np.hstack([np.tile(centre, (len(angles), 1)), centre + far * directions])
    ray, distance, loss = index.crossings(rays, source.tolerance)
    order = np.lexsort((distance, ray))
    ray, distance, total = ray[order], distance[order], np.cumsum(loss[order])
    total -= np.r_[0, total][np.searchsorted(ray, ray)]

    if source.antenna:
        inner, outer = _lit_stretches(source, source.antenna, directions, (ray, distance, total))
    else:  # Power only falls along a ray, so each has one last covered point.
        inner, outer = np.zeros(len(angles)), np.full(len(angles), radius)
        behind = _flat((source.radius + beta) * 10 ** (-total / 20) - beta, source.drop)
        np.minimum.at(outer, ray, np.maximum(distance, behind))
    rings = (shapely.LinearRing(centre + ring) for ring in _rings(directions, inner, outer) if len(ring) > 2)
    return [shapely.get_coordinates(shapely.simplify(ring, far / 1000)) for ring in rings]


def _lit_stretches(
    source: _Source, antenna: Antenna, directions: Floats, crossings: Crossings
) -> tuple[Floats, Floats]:
    """The first and the last covered distance along each ray, or NaN. A beam from above need not light its own foot."""
    ray, distance, total = crossings
    model, drop, axis = source.model, source.drop, np.array(source.axis)
    radius, rows = float(_flat(source.radius, drop)), np.arange(len(directions))[:, None]

    def covered(out: Floats) -> Bools:
        offsets = np.dstack([out * directions[:, :1], out * directions[:, 1:], np.full(out.shape, -drop)])
        last = np.searchsorted(2 * radius * ray + distance, 2 * radius * rows + out)
        loss = np.where(np.r_[-1, ray][last] == rows, np.r_[0, total][last], 0)
        power = source.level * model.base_power(np.hypot(out, drop)) * beam_gain(antenna, axis, offsets)
        return power * 10 ** (-loss / 10) >= model.p_th

    steps = radius * np.linspace(0, 1, _STEPS + 1)
    lit = covered(np.tile(steps, (len(directions), 1)))
    ends = np.column_stack([lit.argmax(axis=1), _STEPS - lit[:, ::-1].argmax(axis=1)])
    inside, outside = steps[ends], steps[np.clip(ends + np.array([-1, 1]), 0, _STEPS)]
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        good = covered(middle)
        inside, outside = np.where(good, middle, inside), np.where(good, outside, middle)
    inner, outer = np.where(np.any(lit, axis=1, keepdims=True), inside, np.nan).T
    return inner, outer


def _rings(directions: Floats, inner: Floats, outer: Floats) -> list[Floats]:
    """One ring for each run of covered rays: out along their far ends, and back along their near ends."""
    dark = np.isnan(outer)
    if not dark.any() and not inner.any():
        return [outer[:, None] * directions]
    order = np.roll(np.arange(len(outer)), -int(dark.argmax()))
    runs = (run[~dark[run]] for run in np.split(order, np.flatnonzero(dark[order])))
    return [
        np.vstack([outer[run, None] * directions[run], (inner[run, None] * directions[run])[::-1]])
        for run in runs
        if len(run) > 1
    ]
