"""How large a drawing is in each unit, and whether a building could be that large."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.basics.wording import amount
from chargerplace.drawings.drawing import Drawing
from chargerplace.scenario.units import METRES, factor, known_unit

_WORDS = {"mm": "millimetres", "cm": "centimetres", "m": "metres", "in": "inches", "ft": "feet"}
UNITS = tuple(_WORDS)
"""The units that buildings are drawn in."""
BUILDING_METRES = (3.0, 500.0)
"""The plausible lengths of a building's longer side."""
_USUAL_SIDE, _USUAL_THICKNESS = 30.0, 0.15
_SAMPLES = 51


@dataclass(frozen=True)
class Size:
    """The rectangle around some layers, in the drawing's numbers."""

    width: float
    height: float
    plausible: tuple[str, ...]
    """The units in which this could be a building, the likeliest first."""
    told_in: str = "m"
    """The unit in which the size is put into words."""

    def metres(self, unit: str) -> tuple[float, float]:
        """The width and the height, if the drawing is in this unit."""
        scale = factor("length", unit, "m")
        return self.width * scale, self.height * scale

    def text(self, unit: str) -> str:
        """The size in words.

        >>> Size(800, 500, ("in",)).text("in")
        '20.3 × 12.7 m'
        >>> Size(600, 480, ("in",), told_in="ft").text("in")
        '50 × 40 ft'
        """
        sides = (amount(side / METRES[self.told_in], digits=3) for side in self.metres(unit))
        return f"{' × '.join(sides)} {self.told_in}"

    def doubt(self, unit: str) -> str:
        """A warning if the unit is "" or makes an implausible building, and otherwise ""."""
        others = " or ".join(f"{_WORDS[one]} ({self.text(one)})" for one in self.plausible)
        advice = f"It is probably in {others}." if others else "Look for stray lines far from the building."
        if not unit:
            return f"The drawing does not state a known unit. {advice}"
        side = max(self.metres(unit))
        if BUILDING_METRES[0] <= side <= BUILDING_METRES[1]:
            return ""
        fault = "small" if side < BUILDING_METRES[0] else "large"
        word = _WORDS.get(known_unit(unit), unit)
        return f"In {word} the drawing measures {self.text(unit)}, very {fault} for a building. {advice}"


def familiar_unit(length: str) -> str:
    """What someone whose positions are in this unit measures a building in."""
    return "ft" if known_unit(length) in ("in", "ft", "yd") else "m"


def size_of(drawing: Drawing, layers: Iterable[str] | None = None) -> Size:
    """The size of some layers: by default the likely walls, or else all that the file shows."""
    chosen = drawing.chosen((drawing.likely_walls() or None) if layers is None else layers)
    segments = np.vstack([layer.segments for layer in chosen])
    width, height = map(float, np.ptp(segments.reshape(-1, 2), axis=0))
    side = max(width, height)
    gap = _usual_gap(segments, 1e-5 * side)
    # Lines that are close beside each other are the faces of walls, whose thickness says more than the side does.
    ratio = gap / _USUAL_THICKNESS if gap < side / 30 else side / _USUAL_SIDE
    units = (unit for unit in UNITS if BUILDING_METRES[0] <= side * METRES[unit] <= BUILDING_METRES[1])
    return Size(width, height, tuple(sorted(units, key=lambda unit: abs(np.log(ratio * METRES[unit])))))


def _usual_gap(segments: Floats, least: float) -> float:
    """The median distance to the nearest parallel line, over places spread evenly along the lines."""
    start, step = (points @ np.array([1, 1j]) for points in (segments[:, 0], segments[:, 1] - segments[:, 0]))
    reached, heading = np.cumsum(abs(step)), step / abs(step)
    gaps = []
    for k in np.searchsorted(reached, (np.arange(_SAMPLES) + 0.5) / _SAMPLES * reached[-1]):
        parallel = abs((heading * heading[k].conjugate()).imag) < 0.02
        first = (start[parallel] - start[k] - step[k] / 2) / heading[k]
        last = first + step[parallel] / heading[k]
        beside = abs(first.imag + last.imag)[first.real * last.real <= 0] / 2
        gaps.append(beside[beside > least].min(initial=np.inf))
    return float(np.median(gaps))
