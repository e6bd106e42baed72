"""A scenario's walls from the layers of a drawing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, Ints, tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.limits import CORNERS, require
from chargerplace.basics.wording import counted
from chargerplace.drawings import limits
from chargerplace.drawings.bodies import SKIN, bodies
from chargerplace.drawings.chains import chains
from chargerplace.drawings.drawing import Drawing, lengths, segments_of
from chargerplace.drawings.size import metres_of
from chargerplace.drawings.symbols import cleared
from chargerplace.scenario.ground import Wall

_ADVICE = "Check the drawing's unit, and choose only the layers that hold the walls of one floor."


@dataclass(frozen=True)
class WallLayer:
    """A layer to take walls from, by any name that `Drawing.layer` accepts, and what they are made of."""

    name: str
    loss_db: float = 3.0
    material: str = ""
    height_m: float | None = None
    """Of shelves or counters. None is full height."""

    def __post_init__(self) -> None:
        vars(self).update(
            loss_db=checks.number(self.loss_db, "The walls' loss in dB", 0, 1000),
            material=checks.text(self.material, "The walls' material"),
            height_m=None if self.height_m is None else checks.positive(self.height_m, "The walls' height"),
        )


class CentreLine(NamedTuple):
    points: Floats
    rank: int
    """The highest among its faces."""
    thickness: float
    """Near its thickest, or 0 for a single line."""


def walls_of(
    drawing: Drawing, layers: Sequence[WallLayer], unit: str, thickest: float | None = None
) -> tuple[tuple[Wall, ...], tuple[str, ...]]:
    """One line along the middle of each wall, and notes on what was left out. The drawing is in `unit`.

    The walls keep its origin, and are in metres, as is `thickest`. Where layers of one height overlap, the greatest
    loss counts.
    """
    metres = metres_of(unit)
    if thickest is not None:
        thickest = checks.number(thickest, "The thickest wall in metres", 0.05, 2)
    if not layers:
        return (), ()
    layers = sorted(layers, key=lambda one: (one.loss_db, one.material))
    kinds = list(dict.fromkeys(replace(one, name="") for one in layers))
    ranks = {drawing.layer(one.name): kinds.index(replace(one, name="")) for one in layers}
    require(sum(len(layer.points) for layer in ranks), limits.WALL_POINTS, "points on the walls' layers", _ADVICE)
    parts = [layer.segments * metres for layer in ranks]
    segments, rank = np.vstack(parts), np.repeat(list(ranks.values()), [len(part) for part in parts])
    require(round(lengths(segments).sum()), limits.WALL_METRES, "metres of line on the walls' layers", _ADVICE)

    kept = cleared(segments)
    rank = rank[kept.source]
    # Each height is traced by itself, so that a shelf does not merge with the wall that it stands against.
    heights = np.array([kind.height_m or 0 for kind in kinds])[rank]
    groups = (heights == height for height in np.unique(heights))
    lines = [line for group in groups for line in trace(kept.segments[group], rank[group], thickest)]
    if not lines:
        raise ScenarioError(f"Nothing on these layers is large enough to be a wall. {_ADVICE}")
    require(sum(len(line.points) for line in lines), CORNERS, "corners of walls", _ADVICE)
    walls = tuple(
        Wall(tidy(points).tolist(), kinds[k].loss_db, kinds[k].material, height=kinds[k].height_m, thickness=thickness)
        for points, k, thickness in lines
    )
    symbols = [counted(n, noun) for n, noun in ((kept.doors, "door swing"), (kept.tiles, "floor tile")) if n]
    return walls, (f"Left out of the walls: {' and '.join(symbols)}.",) if symbols else ()


def trace(segments: Floats, rank: Ints, thickest: float | None = None) -> list[CentreLine]:
    """The centre lines of segments in metres."""
    from chargerplace.drawings.centre_lines import centre_lines

    if not len(segments):
        return []
    origin = np.round(np.median(segments[:, 0], axis=0))  # Survey coordinates would use up the digits.
    segments = segments - origin
    found = [centre_lines(body) for body in bodies(segments, thickest)]
    if not found:
        return []
    points = np.vstack([one.points for one in found])
    across, thickness = np.vstack([one.across for one in found]), np.concatenate([one.thickness for one in found])
    own = _ranks(points[:, 1], across, thickness, segments, rank)
    ranked = [(int(k), line) for k in np.unique(own) for line in chains(points[own == k])]
    depths = _thicknesses([line for _, line in ranked], points[:, 1], thickness - 2 * SKIN)
    return [CentreLine(np.round(line, 7) + origin, k, depth) for (k, line), depth in zip(ranked, depths, strict=True)]


def _thicknesses(lines: list[Floats], places: Floats, thickness: Floats) -> list[float]:
    """For each line, what nine in ten of the places along it stay within, to a centimetre."""
    if not lines:
        return []
    pieces = np.vstack([segments_of(line) for line in lines])
    owner = np.arange(len(lines)).repeat([len(line) - 1 for line in lines])
    nearest = owner[shapely.STRtree(shapely.linestrings(pieces)).nearest(shapely.points(places))]
    groups = np.split(thickness[np.argsort(nearest)], np.cumsum(np.bincount(nearest, minlength=len(lines)))[:-1])
    return [max(0.0, round(float(np.quantile(group, 0.9)), 2)) if len(group) else 0.0 for group in groups]


def _ranks(middles: Floats, across: Floats, thickness: Floats, segments: Floats, rank: Ints) -> Ints:
    """The highest rank among the lines that run along the wall at each place, or else that of the nearest line."""
    if (rank == rank[0]).all():
        return np.full(len(middles), rank[0])
    tree, places = shapely.STRtree(shapely.linestrings(segments)), shapely.points(middles)
    place, line = tree.query(places, "dwithin", thickness / 2 + SKIN)
    step, start = segments[line, 1] - segments[line, 0], segments[line, 0]
    length = np.hypot(*step.T)
    along = ((middles[place] - start) * step).sum(axis=1) / length
    beside = (abs((across[place] * step).sum(axis=1)) < 0.3 * length) & (abs(along - length / 2) <= length / 2 + SKIN)
    own = np.full(len(middles), -1)
    np.maximum.at(own, place[beside], rank[line[beside]])
    own[own < 0] = rank[tree.nearest(places[own < 0])]
    return own
