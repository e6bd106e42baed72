"""Where a charger's power passes the threshold, on a level plane at one height."""

from functools import lru_cache

import numpy as np
import shapely

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.physics.beams import beam_gain
from chargerplace.physics.setup import Setup
from chargerplace.physics.walls import WallIndex, wall_index
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.model import Antenna, Model

Vector = tuple[float, float, float]
Crossings = tuple[Ints, Floats, Floats]
"""For each crossing of a wall, in order: its ray, its distance, and the loss in dB up to and including it."""

_ANGLES = np.linspace(0, 2 * np.pi, 72, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])[[*range(len(_ANGLES)), 0]]
_RAYS, _STEPS, _HALVINGS = 180, 64, 8


def rings_of(setup: Setup, levels: Ints, height: float) -> list[list[Floats]]:
    """The closed anticlockwise rings of each source. It has one, unless it reaches nothing or walls cut up its beam."""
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
            beam = setup.antenna and (setup.antenna, tuple(setup.axes[k]))
            rings.append(_traced((*centre, drops[k]), int(levels[k]), model, nearby[k], tolerance, beam))
        else:
            rings.append([centre + radius * _CIRCLE] if radius else [])
    return rings


def _flat(distance: Floats, drop: Floats | float) -> Floats:
    """How far out on the plane a distance reaches from this far above or below it."""
    return np.sqrt(np.maximum(np.maximum(distance, 0) ** 2 - np.square(drop), 0))


@lru_cache(maxsize=2048)
def _traced(
    source: Vector,
    level: int,
    model: Model,
    walls: tuple[Wall, ...],
    tolerance: float,
    beam: tuple[Antenna, Vector] | None,
) -> list[Floats]:
    """Rays go out all round and flank each corner of a wall. `source` ends in its height above the plane."""
    centre, drop = np.array(source[:2]), source[2]
    radius = float(_flat(np.array(model.radius(level)), drop))
    index = WallIndex(walls)
    corners = index.pieces.reshape(-1, 2) - centre
    far = min(radius, 2 * float(np.hypot(*corners.T).max(initial=0))) or radius
    corners = corners[np.hypot(*corners.T) < 1.5 * radius][:500]
    bearings = np.arctan2(corners[:, 1], corners[:, 0])
    angles = np.r_[np.linspace(0, 2 * np.pi, _RAYS, endpoint=False), bearings - 1e-4, bearings + 1e-4]
    if beam:
        width = np.radians(beam[0].beam_deg)
        angles = np.r_[angles, np.arctan2(beam[1][1], beam[1][0]) + np.linspace(-width, width, 31)]
    angles = np.unique(angles % (2 * np.pi))
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    rays = np.hstack([np.tile(centre, (len(angles), 1)), centre + far * directions])
    ray, distance, loss = index.crossings(rays, tolerance)
    order = np.lexsort((distance, ray))
    ray, distance, total = ray[order], distance[order], np.cumsum(loss[order])
    total -= np.r_[0, total][np.searchsorted(ray, ray)]

    if beam:
        inner, outer = _lit_stretches(directions, radius, drop, level, model, beam, (ray, distance, total))
    else:  # Power only falls along a ray, so each has one last covered point.
        inner, outer = np.zeros(len(angles)), np.full(len(angles), radius)
        behind = _flat((model.radius(level) + model.beta) * 10 ** (-total / 20) - model.beta, drop)
        np.minimum.at(outer, ray, np.maximum(distance, behind))
    rings = (shapely.LinearRing(centre + ring) for ring in _rings(directions, inner, outer) if len(ring) > 2)
    return [shapely.get_coordinates(shapely.simplify(ring, far / 1000)) for ring in rings]


def _lit_stretches(
    directions: Floats,
    radius: float,
    drop: float,
    level: int,
    model: Model,
    beam: tuple[Antenna, Vector],
    crossings: Crossings,
) -> tuple[Floats, Floats]:
    """The first and the last covered distance along each ray, or NaN. A beam from above need not light its own foot."""
    ray, distance, total = crossings
    rows = np.arange(len(directions))[:, None]

    def covered(out: Floats) -> Bools:
        offsets = np.dstack([out * directions[:, :1], out * directions[:, 1:], np.full(out.shape, -drop)])
        last = np.searchsorted(2 * radius * ray + distance, 2 * radius * rows + out)
        loss = np.where(np.r_[-1, ray][last] == rows, np.r_[0, total][last], 0)
        power = level * model.base_power(np.hypot(out, drop)) * beam_gain(beam[0], np.array(beam[1]), offsets)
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
