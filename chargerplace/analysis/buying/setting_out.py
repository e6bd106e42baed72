"""Setting out: where a charger hangs, as two distances that can be taken with a tape."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.mounting import metre_in, on_wall_distance, walls_at
from chargerplace.scenario.scenario import Scenario

_SIDES = ("right", "upper right", "top", "upper left", "left", "lower left", "bottom", "lower right")
_LEAST_ANGLE_DEG = 30.0
"""Two walls that are nearer to parallel than this fix no position."""
_SHORTEST_METRES = 0.4
"""A shorter piece of wall is a jamb or part of a curve, and nothing to measure from."""


@dataclass(frozen=True, eq=False)
class Offset:
    """A distance at right angles to a wall, or to an edge of the field where there is no wall."""

    foot: Floats
    distance: float
    side: str
    """Where the wall lies from the charger, as the plan is drawn."""
    is_wall: bool


def offsets_of(scenario: Scenario, sites: Ints) -> list[list[Offset]]:
    """For each site, the nearest wall in plain view and the nearest one across it. Lower walls do not count."""
    found: dict[int, list[Offset]] = {}
    for z in np.unique(scenario.sites.z[sites]):
        rows = sites[scenario.sites.z[sites] == z]
        found.update(zip(rows, _from_walls(scenario, walls_at(scenario, z), scenario.sites.xy[rows]), strict=True))
    return [found[site] for site in sites]


def _from_walls(scenario: Scenario, walls: tuple[Wall, ...], xy: Floats) -> Iterator[list[Offset]]:
    pieces = np.array([pair for wall in walls for pair in pairwise(wall.points)]).reshape(-1, 2, 2)
    obstacles, near = shapely.STRtree(shapely.linestrings(pieces)), on_wall_distance(scenario)
    halves = np.array([wall.thickness / 2 for wall in walls for _ in wall.points[1:]])
    pieces, halves = (one[(pieces[:, 0] != pieces[:, 1]).any(axis=1)] for one in (pieces, halves))
    left, bottom, right, top = scenario.field.including(xy).bounds
    edges = list(pairwise([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]))
    halves = np.r_[halves, np.zeros(len(edges))]
    start, end = np.concatenate([pieces, edges]).transpose(1, 0, 2)
    length = np.hypot(*(end - start).T)
    direction, is_wall = (end - start) / length[:, None], np.arange(len(start)) < len(pieces)
    is_long = length >= _SHORTEST_METRES * metre_in(scenario)
    for point in xy:
        along = ((point - start) * direction).sum(axis=1)
        feet = start + along[:, None] * direction
        to_line = np.hypot(*(feet - point).T)
        distance = np.maximum(to_line - halves, 0)  # A tape ends at the wall's face.
        shortened = np.divide(distance, to_line, out=np.ones(len(feet)), where=distance > 0)
        feet = point + (feet - point) * shortened[:, None]
        holds_it = (distance <= near) & (abs(along - length / 2) <= length / 2 + near)
        facing = np.flatnonzero(holds_it | ~is_wall | (is_long & (abs(along / length - 0.5) <= 0.5 + 1e-9)))
        # The tape ends just short of its wall, so that only another one can be in the way.
        tapes = shapely.linestrings([(point, point + 0.999 * (foot - point)) for foot in feet[facing]])
        is_hidden = np.isin(np.arange(len(facing)), obstacles.query(tapes, "crosses")[0])
        ranked = facing[np.lexsort((distance[facing], ~is_wall[facing], is_hidden, ~holds_it[facing]))]
        across = abs(direction[ranked] @ direction[ranked[0]]) < np.cos(np.radians(_LEAST_ANGLE_DEG))
        chosen = (ranked[0], ranked[across][0])
        yield [Offset(feet[k], float(distance[k]), _side(feet[k] - point), bool(is_wall[k])) for k in chosen]


def _side(towards: Floats) -> str:
    return _SIDES[round(np.arctan2(towards[1], towards[0]) / (np.pi / 4)) % len(_SIDES)]
