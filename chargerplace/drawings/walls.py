"""A scenario's walls from the layers of a drawing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, Ints, tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.limits import CORNERS, require
from chargerplace.drawings import limits
from chargerplace.drawings.bodies import SKIN, bodies
from chargerplace.drawings.capped import capped
from chargerplace.drawings.chains import chains
from chargerplace.drawings.drawing import Drawing
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.units import factor

THICKEST = 0.4
"""Lines up to this many metres apart are faces of one wall."""
_ADVICE = "Check the drawing's unit, and choose only the layers that hold the walls of one floor."


@dataclass(frozen=True)
class WallLayer:
    """A layer to take walls from, by any name that `Drawing.layer` accepts, and what they are made of."""

    name: str
    loss_db: float = 3.0
    material: str = ""

    def __post_init__(self) -> None:
        vars(self).update(
            loss_db=checks.number(self.loss_db, "The walls' loss in dB", 0, 1000),
            material=checks.text(self.material, "The walls' material"),
        )


def walls_of(
    drawing: Drawing, layers: Sequence[WallLayer], drawing_unit: str, unit: str, *, thickest: float = THICKEST
) -> tuple[Wall, ...]:
    """One line along the middle of each wall, found under the caps on time and memory.

    The walls keep the drawing's origin and are converted from `drawing_unit` to `unit`. `thickest` is in metres.
    Where layers overlap, the one with the greatest loss counts.
    """
    to_metres, to_unit = factor("length", drawing_unit, "m"), factor("length", "m", unit)
    thickest = checks.number(thickest, "The thickest wall in metres", 0.05, 2)
    if not layers:
        return ()
    kinds = sorted({(layer.loss_db, layer.material) for layer in layers})
    ranks = {drawing.layer(one.name): kinds.index((one.loss_db, one.material)) for one in sorted(layers, key=_loss)}
    require(sum(len(layer.points) for layer in ranks), limits.WALL_POINTS, "points on the walls' layers", _ADVICE)
    parts = [layer.segments * to_metres for layer in ranks]
    segments, rank = np.vstack(parts), np.repeat(list(ranks.values()), [len(part) for part in parts])
    length = np.hypot(*(segments[:, 1] - segments[:, 0]).T).sum()
    require(round(length), limits.WALL_METRES, "metres of line on the walls' layers", _ADVICE)

    lines = capped(trace, segments, rank, thickest)
    if not lines:
        raise ScenarioError(f"Nothing on these layers is large enough to be a wall. {_ADVICE}")
    require(sum(len(line) for _, line in lines), CORNERS, "corners of walls", _ADVICE)
    return tuple(Wall(tuple(map(tuple, tidy(line * to_unit).tolist())), *kinds[k]) for k, line in lines)


def trace(segments: Floats, rank: Ints, thickest: float = THICKEST) -> list[tuple[int, Floats]]:
    """The centre lines of segments in metres, each with the highest rank among its faces. No cap applies."""
    from chargerplace.drawings.centre_lines import centre_lines

    origin = np.round(np.median(segments[:, 0], axis=0))  # Survey coordinates would use up the digits.
    segments = segments - origin
    found = [centre_lines(body) for body in bodies(segments, thickest)]
    if not found:
        return []
    points = np.vstack([one.points for one in found])
    across, thickness = np.vstack([one.across for one in found]), np.concatenate([one.thickness for one in found])
    own = _ranks(points[:, 1], across, thickness, segments, rank)
    return [(int(k), np.round(line, 7) + origin) for k in np.unique(own) for line in chains(points[own == k])]


def _loss(layer: WallLayer) -> float:
    return layer.loss_db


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
