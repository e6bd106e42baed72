"""Which layers of a drawing are its walls, judged by their names, their looks and what they enclose.

All lengths are metres.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from chargerplace.basics.arrays import Bools, Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.drawings import limits
from chargerplace.drawings.capped import capped
from chargerplace.drawings.drawing import Drawing, Layer
from chargerplace.drawings.gaps import sampled
from chargerplace.drawings.layer_names import says_otherwise, says_walls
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


@dataclass(frozen=True)
class Guess:
    layers: tuple[str, ...]
    doubt: str = ""
    """Why the user must be asked, or "" if the guess is clear."""
    notes: tuple[str, ...] = ()
    encloses: bool = True
    """False if not even the best guess has a room."""


class _Look(NamedTuple):
    """Places along a layer, and the length of all its lines."""

    xy: Floats
    wall: Floats
    """How much each place looks like a wall, from 0 to 1."""
    is_long: Bools
    length: float


class _Enclosed(NamedTuple):
    area: float
    rooms: int
    devices: int

    def exceeds(self, other: "_Enclosed", by: float) -> bool:
        return self.area > by * other.area + 2 or self.rooms > by * other.rooms or self.devices > by * other.devices


def guess_walls(drawing: Drawing, metres: float, devices: Floats) -> Guess:
    """`metres` is the length of the drawing's unit. `devices` are in metres from its origin. The caps apply."""
    bare = replace(drawing, texts=()).enlarged(metres)
    try:
        return capped(judge, bare, devices[:: len(devices) // 500 + 1])
    except ScenarioError:
        named = drawing.likely_walls()
        return Guess(named, "" if named else "The drawing is too large for its walls to be guessed.")


def judge(drawing: Drawing, devices: Floats) -> Guess:
    """`guess_walls` for a drawing in metres, with no cap on time or memory."""
    trial, noun = _Trial(drawing, devices), drawing.layer_noun
    named = [one for one in drawing.layers if says_walls(one.short_name)]
    shown = [one for one in drawing.layers if not one.hidden and one not in named]
    others = [one for one in shown if not says_otherwise(one.short_name)]
    hidden = [one for one in named if one.hidden]
    chosen, doubt, notes = [one for one in named if not one.hidden], "", list[str]()

    if chosen:
        others += hidden if not trial.enclosed(chosen).rooms else []
    elif len(shown) == 1 and others and not hidden and not trial.is_mostly_symbols(others[0]):
        return Guess((others[0].name,), "", (f"As it is the only {noun}, all of its lines count as walls.",))
    elif ranked := trial.ranked([*hidden, *others]):
        chosen, doubt = [ranked[0][1]], ""
        if chosen[0].hidden:
            notes.append(f"{drawing.listed(chosen)} is switched off in the file, but holds the walls.")
        elif trial.share(chosen[0]) < 0.5 and trial.enclosed(chosen).rooms < 2:
            doubt = f"No {noun} clearly holds walls that enclose rooms."
        others += [one for one in hidden if one not in chosen and chosen[0].hidden]
    else:
        return Guess((), f"No {noun} looks like walls.", encloses=False)

    is_named = bool(named) and chosen[0] in named
    for layer in trial.additions(chosen, others):
        before, after = trial.enclosed(chosen), trial.enclosed([*chosen, layer])
        name, is_pure = drawing.listed([layer]), trial.share(layer, chosen) >= 0.6
        if not after.exceeds(before, 1.05) or (before.rooms and not trial.touches(layer, chosen)):
            continue
        if is_pure and not layer.hidden and not before.rooms and 2 * after.devices > len(devices):
            notes.append(f"{name} was taken too, since it is what encloses the devices.")
        elif is_pure and not layer.hidden and (layer.filled or (not is_named and after.exceeds(before, 1.2))):
            notes.append(f"{name} was taken too, since it has walls that close rooms.")
        elif layer.filled or after.exceeds(before, 1.9):
            doubt = doubt or f"{drawing.listed(chosen)} may not be all of the walls: much more is enclosed with {name}."
        else:
            notes.append(f"{name} was left out, but may hold walls too.")
            continue
        chosen.append(layer)

    if is_named and not doubt and not trial.enclosed(chosen).rooms:
        rivals = [one for _, one in trial.ranked(others) if trial.enclosed([one]).rooms > 1]
        doubt = f"{drawing.listed(chosen)} encloses no room, but {drawing.listed(rivals)} does." if rivals else ""
    elif not is_named and not doubt:
        rivals = [one for score, one in ranked[1:] if score > 0.6 * ranked[0][0] and trial.stands_apart(one, chosen)]
        doubt = f"{drawing.listed(rivals)} could be the walls as well as {drawing.listed(chosen)}." if rivals else ""
    return Guess(tuple(one.name for one in chosen), doubt, tuple(notes), not doubt or trial.enclosed(chosen).rooms > 0)


class _Trial:
    """Measures layers as walls, each once."""

    def __init__(self, drawing: Drawing, devices: Floats) -> None:
        self._devices = devices
        self._origin = np.median(drawing.layers[0].points, axis=0) if drawing.layers else np.zeros(2)
        self._widest_pen = max((one.pen for one in drawing.layers if not one.hidden), default=0)
        self._looks: dict[Layer, _Look] = {}
        self._cleared: dict[frozenset[Layer], Floats] = {}
        self._enclosed: dict[frozenset[Layer], _Enclosed] = {}

    def ranked(self, layers: Sequence[Layer]) -> list[tuple[float, Layer]]:
        """The likeliest few with their scores, the best first."""
        looks = sorted(((self._evidence(one), one) for one in layers), key=lambda pair: -pair[0])[:_CONTENDERS]
        looks = [(score, one) for score, one in looks if score > looks[0][0] / 20]
        enclosed = np.array([self.enclosed([one]) for _, one in looks]).reshape(-1, 3)
        gains = 0.3 + (enclosed / np.maximum(enclosed.max(axis=0, initial=0), 1)).mean(axis=1)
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
        return self._look(layer).length < _length(layer.segments) / 2 and self.share(layer) < 0.5

    def touches(self, layer: Layer, chosen: Sequence[Layer]) -> bool:
        """Whether it reaches the building. The boundary of the plot does not."""
        building = shapely.multipoints(np.vstack([one.points for one in chosen])).convex_hull
        return bool(building.dwithin(shapely.multilinestrings(shapely.linestrings(layer.segments)), _THIN))

    def stands_apart(self, layer: Layer, chosen: Sequence[Layer]) -> bool:
        return bool(self._apart(layer, chosen).mean() > 0.3)

    def enclosed(self, layers: Sequence[Layer]) -> _Enclosed:
        if (key := frozenset(layers)) not in self._enclosed:
            segments = self._lines(layers)
            if len(segments) > _TRACED_PIECES or _length(segments) > _TRACED_METRES:
                faces = [shapely.multipoints(segments.reshape(-1, 2)).convex_hull]
            else:
                faces = room_faces([line for _, line in trace(segments, np.zeros(len(segments), int))])
            held = shapely.contains_xy(shapely.union_all(faces), *(self._devices - self._origin).T).sum()
            self._enclosed[key] = _Enclosed(sum(face.area for face in faces), len(faces), int(held))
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
        return float(np.sqrt(length) * extent * worth**1.5 * weight * (4 if says_walls(layer.short_name) else 1))

    def _look(self, layer: Layer) -> _Look:
        if layer not in self._looks:
            segments = self._lines([layer])
            if not len(segments) or len(layer.points) > limits.WALL_POINTS:
                self._looks[layer] = _Look(np.zeros((1, 2)), np.zeros(1), np.zeros(1, bool), 0.0)
                return self._looks[layer]
            samples = sampled(segments, 0.045, _SAMPLES)
            near, far = samples.gaps.T
            wall = np.select([near <= _THIN, near <= _THICK], [1.0, 0.5])
            wall[far < 1.05 * near] = 0  # Stairs, hatching and boards have the same gap on both sides.
            if layer.pen >= max(_WIDE_PEN, self._widest_pen / 2.5):
                wall[:] = 1
            self._looks[layer] = _Look(
                samples.xy, wall * (samples.length >= 0.25), samples.length > _LEAF, _length(segments)
            )
        return self._looks[layer]

    def _apart(self, layer: Layer, others: Sequence[Layer]) -> Bools:
        xy = self._look(layer).xy
        tree = shapely.STRtree([line for one in others for line in shapely.linestrings(one.segments - self._origin)])
        return ~np.isin(np.arange(len(xy)), tree.query(shapely.points(xy), "dwithin", 0.3)[0])


def _length(segments: Floats) -> float:
    return float(np.hypot(*(segments[:, 1] - segments[:, 0]).T).sum())
