"""How large a drawing is in each unit, and whether a building could be that large."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from chargerplace.basics.wording import amount
from chargerplace.drawings.drawing import Drawing
from chargerplace.drawings.gaps import sampled
from chargerplace.scenario.drawing_units import DRAWING_METRES
from chargerplace.scenario.units import METRES, factor, known_unit

_WORDS = {"mm": "millimetres", "cm": "centimetres", "m": "metres", "in": "inches", "ft": "feet", "dm": "decimetres"}
UNITS = ("mm", "cm", "m", "in", "ft")
"""The units that buildings are drawn in."""
BUILDING_METRES = (3.0, 500.0)
"""The plausible lengths of a building's longer side."""
_USUAL_SIDE, _USUAL_THICKNESS = 25.0, 0.15
_THICKNESSES = (0.08, 1.0)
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

    def text(self, unit: str) -> str:
        """The size in words, if the drawing is in this unit.

        >>> Size(800, 500, ("in",)).text("in")
        '20.3 × 12.7 m'
        >>> Size(600, 480, ("in",), told_in="ft").text("in")
        '50 × 40 ft'
        """
        sides = (amount(side * metres_of(unit) / METRES[self.told_in], digits=3) for side in (self.width, self.height))
        return f"{' × '.join(sides)} {self.told_in}"

    def doubt(self, unit: str) -> str:
        """A warning if the unit is "" or makes an implausible building, and otherwise ""."""
        others = " or ".join(f"{_WORDS[one]} ({self.text(one)})" for one in self.plausible)
        advice = f"It is probably in {others}." if others else "Look for stray lines far from the building."
        if not unit:
            return f"The drawing does not state a known unit. {advice}"
        if _fits_building(side := max(self.width, self.height) * metres_of(unit)):
            return ""
        fault = "small" if side < BUILDING_METRES[0] else "large"
        word = _WORDS.get(known_unit(unit), unit)
        return f"In {word} the drawing measures {self.text(unit)}, very {fault} for a building. {advice}"

    def scale_doubt(self) -> str:
        """The same for a sheet that is in metres at its scale."""
        if _fits_building(max(self.width, self.height)):
            return ""
        return f"At that scale the walls measure {self.text('m')}, which is unlikely for a building."


def likely_metres(drawing: Drawing, scale: float | None, unit: str | None) -> float:
    """How long the drawing's unit is in the building, from what was given, and else from the drawing's size."""
    if unit:
        return (scale or 1) * metres_of(unit)
    size = size_of(drawing.enlarged(scale or 1))
    if drawing.page:
        return scale or _USUAL_SIDE / max(size.width, size.height)
    unit = (size.plausible or (drawing.unit or "m",))[0] if size.doubt(drawing.unit) else drawing.unit
    return (scale or 1) * metres_of(unit)


def metres_of(unit: str) -> float:
    """The length of a drawing's unit."""
    return DRAWING_METRES.get(unit) or factor("length", unit, "m")


def familiar_unit(length: str) -> str:
    """What someone whose positions are in this unit measures a building in."""
    return "ft" if _is_imperial(known_unit(length)) else "m"


def size_of(drawing: Drawing, layers: Iterable[str] | None = None) -> Size:
    """The size of some layers: by default the likely walls, or else all that the file shows."""
    chosen = drawing.chosen((drawing.likely_walls() or None) if layers is None else layers)
    segments = np.vstack([layer.segments for layer in chosen])
    width, height = map(float, np.ptp(segments.reshape(-1, 2), axis=0))
    side = max(width, height)
    gap = float(np.median(sampled(segments, 1e-5 * side, _SAMPLES).gaps[:, 0]))

    def oddness(unit: str) -> float:
        """Lines that are close beside each other are the faces of walls, whose thickness is usual and round."""
        odd = abs(np.log(side * METRES[unit] / _USUAL_SIDE))
        odd += 0.5 * bool(drawing.unit and _is_imperial(drawing.unit) != _is_imperial(unit))
        if gap < side / 12:
            thickness = gap * METRES[unit]
            steps = thickness / (METRES["in"] / 8 if _is_imperial(unit) else 0.005)
            odd += 0.6 * abs(np.log(thickness / _USUAL_THICKNESS)) + 0.7 * (abs(steps - round(steps)) > 0.1)
            odd += 3 * abs(np.log(thickness / np.clip(thickness, *_THICKNESSES)))
        return float(odd)

    units = (unit for unit in UNITS if _fits_building(side * METRES[unit]))
    return Size(width, height, tuple(sorted(units, key=oddness)))


def _fits_building(metres: float) -> bool:
    return BUILDING_METRES[0] <= metres <= BUILDING_METRES[1]


def _is_imperial(unit: str) -> bool:
    return unit.endswith(("in", "ft", "yd"))
