"""How much layers look like walls, and what they would enclose. All lengths are metres."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from chargerplace.basics.arrays import Bools, Floats
from chargerplace.drawings import limits
from chargerplace.drawings.drawing import Drawing, Layer, lengths
from chargerplace.drawings.gaps import sampled
from chargerplace.drawings.layer_names import says_walls
from chargerplace.drawings.room_finding import room_faces
from chargerplace.drawings.symbols import cleared
from chargerplace.drawings.walls import trace

_SAMPLES, _CONTENDERS = 120, 4
_THIN, _THICK = 0.45, 1.0
"""Lines up to the first distance apart look like a wall. Up to the second they could as well be furniture."""
_WIDE_PEN = 0.075
"""A stroke that is this wide in the building may be a wall by itself."""
_LEAF = 1.2
_SINGLE = 0.15
"""What a line without a partner counts for."""
_TRACED_METRES, _TRACED_PIECES = 3000, 10_000
"""Beyond these, a trial would take too long."""


class _Look(NamedTuple):
    """Places along a layer, and the length of all its lines."""

    xy: Floats
    wall: Floats
    """How much each place looks like a wall, from 0 to 1."""
    is_long: Bools
    length: float


class Enclosed(NamedTuple):
    area: float
    rooms: int
    devices: float
    """The share of them."""

    def exceeds(self, other: "Enclosed", by: float) -> bool:
        return self.area > by * other.area + 2 or self.rooms > by * other.rooms or self.devices > by * other.devices


class Trial:
    """Measures layers as walls, each once."""

    def __init__(self, drawing: Drawing, devices: Floats) -> None:
        self._devices = devices
        self._origin = np.median(drawing.layers[0].points, axis=0) if drawing.layers else np.zeros(2)
        self._widest_pen = max((one.pen for one in drawing.layers if not one.hidden), default=0)
        self._looks: dict[Layer, _Look] = {}
        self._cleared: dict[frozenset[Layer], Floats] = {}
        self._enclosed: dict[frozenset[Layer], Enclosed] = {}

    def ranked(self, layers: Sequence[Layer]) -> list[tuple[float, Layer]]:
        """The likeliest few with their scores, the best first."""
        looks = sorted(((self._evidence(one), one) for one in layers), key=lambda pair: -pair[0])[:_CONTENDERS]
        looks = [(score, one) for score, one in looks if score > looks[0][0] / 20]
        enclosed = np.array([self.enclosed([one]) for _, one in looks]).reshape(-1, 3)
        gains = 0.3 + (enclosed / np.maximum(enclosed.max(axis=0, initial=0), 1e-9)).mean(axis=1)
        scored = [(score * gain, one) for (score, one), gain in zip(looks, gains, strict=True)]
        return sorted(scored, key=lambda pair: -pair[0])

    def additions(self, chosen: Sequence[Layer], layers: Sequence[Layer]) -> list[Layer]:
        """Those of the layers that have the most wall where the chosen have none."""
        found = []
        for layer in layers:
            if layer not in chosen and not layer.dashed:
                look = self._look(layer)
                metres = look.length * (self._apart(layer, chosen) & (look.wall == 1) & look.is_long).mean()
                if metres >= 3 and self.share(layer, chosen) >= (0.3 if layer.filled else 0.5):
                    found.append((metres, layer))
        return [layer for _, layer in sorted(found, key=lambda pair: -pair[0])[:_CONTENDERS]]

    def share(self, layer: Layer, besides: Sequence[Layer] = ()) -> float:
        """How much of a layer looks like wall, away from some others. There a door's leaf is too short to count."""
        look = self._look(layer)
        wall = (look.wall * look.is_long if besides else look.wall)[self._apart(layer, besides)]
        return float(wall.mean()) if len(wall) else 0.0

    def is_mostly_symbols(self, layer: Layer) -> bool:
        return bool(self._look(layer).length < lengths(layer.segments).sum() / 2) and self.share(layer) < 0.5

    def touches(self, layer: Layer, chosen: Sequence[Layer]) -> bool:
        """Whether it reaches the building. The boundary of the plot does not."""
        building = shapely.multipoints(np.vstack([one.points for one in chosen])).convex_hull
        return bool(building.dwithin(shapely.multilinestrings(shapely.linestrings(layer.segments)), _THIN))

    def surrounds(self, chosen: Sequence[Layer], layer: Layer) -> bool:
        """Whether the chosen layers are one ring around the rooms of another, like the boundary of a plot."""
        rings, inner = (shapely.multilinestrings(self._lines(one)) for one in (chosen, [layer]))
        return self.enclosed(chosen).rooms == 1 < self.enclosed([layer]).rooms and not rings.dwithin(inner, _THICK)

    def stands_apart(self, layer: Layer, chosen: Sequence[Layer]) -> bool:
        return bool(self._apart(layer, chosen).mean() > 0.3)

    def enclosed(self, layers: Sequence[Layer]) -> Enclosed:
        if (key := frozenset(layers)) not in self._enclosed:
            segments = self._lines(layers)
            if len(segments) > _TRACED_PIECES or lengths(segments).sum() > _TRACED_METRES:
                faces = [shapely.multipoints(segments.reshape(-1, 2)).convex_hull]
            else:
                faces = room_faces([line.points for line in trace(segments, np.zeros(len(segments), int))])
            held = shapely.contains_xy(shapely.union_all(faces), *(self._devices - self._origin).T).sum()
            area, share = sum(face.area for face in faces), held / max(len(self._devices), 1)
            self._enclosed[key] = Enclosed(area, len(faces), share)
        return self._enclosed[key]

    def _lines(self, layers: Sequence[Layer]) -> Floats:
        if (key := frozenset(layers)) not in self._cleared:
            segments = np.vstack([one.segments for one in layers]) - self._origin
            self._cleared[key] = cleared(segments).segments if len(segments) <= _TRACED_PIECES else segments
        return self._cleared[key]

    def _evidence(self, layer: Layer) -> float:
        """Walls are long, far-flung, and drawn dark and with a wide pen."""
        xy, wall, _, length = self._look(layer)
        if not length:
            return 0.0
        worth, extent = max(float(wall.mean()), _SINGLE), float(np.hypot(*np.ptp(xy, axis=0)))
        pen = np.sqrt(layer.pen / self._widest_pen) if self._widest_pen and not layer.filled else 1.0
        weight = max(pen, 0.15) * max(layer.darkness, 0.3) * (0.2 if layer.dashed else 1)
        weight *= length / lengths(layer.segments).sum()  # A layer of tiles or doors is no layer of walls.
        return float(np.sqrt(length) * extent * worth**1.5 * weight * (4 if says_walls(layer.short_name) else 1))

    def _look(self, layer: Layer) -> _Look:
        if layer not in self._looks:
            self._looks[layer] = self._sampled(layer)
        return self._looks[layer]

    def _sampled(self, layer: Layer) -> _Look:
        segments = self._lines([layer])
        if not len(segments) or len(layer.points) > limits.WALL_POINTS:
            return _Look(np.zeros((1, 2)), np.zeros(1), np.zeros(1, bool), 0.0)
        xy, length, gaps = sampled(segments, 0.045, _SAMPLES)
        near, far = gaps.T
        wall = np.select([near <= _THIN, near <= _THICK], [1.0, 0.5])
        wall[far < 1.05 * near] = 0  # Stairs, hatching and boards have the same gap on both sides.
        if layer.pen >= max(_WIDE_PEN, self._widest_pen / 2.5):
            wall[:] = 1
        return _Look(xy, wall * (length >= 0.25), length > _LEAF, lengths(segments).sum())

    def _apart(self, layer: Layer, others: Sequence[Layer]) -> Bools:
        xy = self._look(layer).xy
        tree = shapely.STRtree([line for one in others for line in shapely.linestrings(one.segments - self._origin)])
        return ~np.isin(np.arange(len(xy)), tree.query(shapely.points(xy), "dwithin", 0.3)[0])
