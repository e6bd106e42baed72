"""Where chargers reach: their outlines, the share of the field inside them, and received power across the field."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.physics.reach import Reach, reach_in
from chargerplace.physics.setup import Setup
from chargerplace.physics.walls import WallIndex, wall_index
from chargerplace.planning.plan import Plan
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.model import Model
from chargerplace.scenario.scenario import Scenario

_ANGLES = np.linspace(0, 2 * np.pi, 72, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])[[*range(len(_ANGLES)), 0]]
_HEAT_CELLS = 20_000
_HEAT_PAIRS = 250_000


def outlines(scenario: Scenario, sites: Ints, levels: Ints) -> list[Floats]:
    """A closed anticlockwise ring for each charger: its circle at D(h), less the shadows of walls."""
    model, centres = scenario.model, scenario.sites.xy[sites]
    radii = np.array([model.radius(level) for level in levels])
    rings = [centre + radius * _CIRCLE for centre, radius in zip(centres, radii, strict=True)]
    if scenario.walls and len(sites):
        index = wall_index(scenario.walls)
        charger, piece = index.near(np.hstack([centres - radii[:, None], centres + radii[:, None]]), 0.0)
        for k in np.unique(charger[radii[charger] > 0]):
            nearby = tuple(scenario.walls[wall] for wall in np.unique(index.wall[piece[charger == k]]))
            rings[k] = _shadowed(*centres[k], int(levels[k]), model, nearby)
    return rings


@lru_cache(maxsize=2048)
def _shadowed(x: float, y: float, level: int, model: Model, walls: tuple[Wall, ...]) -> Floats:
    """Power only falls along a ray, so each ray has one last covered point. Rays flank each corner of a wall."""
    index, radius = WallIndex(walls), model.radius(level)
    corners = index.pieces.reshape(-1, 2) - (x, y)
    far = min(radius, 2 * float(np.hypot(*corners.T).max()))
    corners = corners[np.hypot(*corners.T) < 1.5 * radius][:500]
    bearings = np.arctan2(corners[:, 1], corners[:, 0])
    angles = np.unique(
        np.r_[np.linspace(0, 2 * np.pi, 180, endpoint=False), bearings - 1e-4, bearings + 1e-4] % (2 * np.pi)
    )
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    rays = np.hstack([np.tile((x, y), (len(angles), 1)), (x, y) + far * directions])
    ray, distance, loss = index.crossings(rays, index.tolerance(model.search_radius()))
    order = np.lexsort((distance, ray))
    ray, distance, total = ray[order], distance[order], np.cumsum(loss[order])
    total -= np.r_[0, total][np.searchsorted(ray, ray)]
    reach = np.full(len(angles), radius)
    np.minimum.at(reach, ray, np.maximum(distance, (radius + model.beta) * 10 ** (-total / 20) - model.beta))
    ring = shapely.simplify(shapely.LinearRing((x, y) + reach[:, None] * directions), far / 1000)
    result: Floats = shapely.get_coordinates(ring)
    return result


def covered_share(plan: Plan) -> float:
    """The share of the field that at least one charger reaches."""
    rings = outlines(plan.scenario, plan.chargers, plan.site_levels[plan.chargers])
    field = shapely.box(*plan.scenario.field.bounds)
    covered = shapely.union_all(shapely.make_valid(np.array([shapely.Polygon(ring) for ring in rings], dtype=object)))
    return float(covered.intersection(field).area / field.area) if field.area else 0.0


@dataclass(frozen=True, eq=False)
class PowerMap:
    x: Floats
    y: Floats
    power: Floats
    """By row and column."""
    reach: Reach


def power_map(plan: Plan, previous: PowerMap | None = None) -> PowerMap:
    """What a device would receive at each cell of a grid. The grid is coarser where many chargers overlap."""
    scenario, field = plan.scenario, plan.scenario.field
    overlap = min(1.0, np.pi * scenario.model.search_radius() ** 2 / (field.width * field.height)) * len(plan.chargers)
    # Halving, where a smooth rule would do, keeps the grid the same from one edit to the next.
    halvings = int(np.ceil(np.log2(max(1.0, overlap * _HEAT_CELLS / _HEAT_PAIRS))))
    columns, rows = field.grid_shape(max(4, _HEAT_CELLS >> halvings))
    cells = field.grid(columns, rows)
    sources = scenario.sites.xy[plan.chargers]
    reach = reach_in(Setup(sources, cells, scenario.model, scenario.walls), previous.reach if previous else None)
    power = reach.table.received(plan.site_levels[plan.chargers]).reshape(rows, columns)
    return PowerMap(cells[:columns, 0], cells[::columns, 1], power, reach)
