"""What the points stand on: the field, walls, keep-out zones, a floor plan, and the place on Earth."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely

from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Floats, tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.placement import Placement

Corners = tuple[tuple[float, float], ...]

MATERIALS = {"Drywall": 2.0, "Glass": 2.0, "Wood": 3.0, "Brick": 6.0, "Concrete": 12.0, "Metal": 25.0}
"""Round starting values in dB for one crossing. They are our estimates, not measurements: real walls vary widely."""


@dataclass(frozen=True)
class Field:
    """A rectangle whose lower-left corner is (x, y)."""

    width: float = 300.0
    height: float = 300.0
    x: float = 0.0
    y: float = 0.0

    def __post_init__(self) -> None:
        vars(self).update(
            width=checks.positive(self.width, "The field's width"),
            height=checks.positive(self.height, "The field's height"),
            x=checks.number(self.x, "The field's x"),
            y=checks.number(self.y, "The field's y"),
        )

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top."""
        return self.x, self.y, self.x + self.width, self.y + self.height

    @property
    def side(self) -> float:
        """The longer side."""
        return max(self.width, self.height)

    @classmethod
    def around(cls, xy: Floats) -> Self:
        """A field with round measures that holds the points with a margin."""
        if not len(xy):
            return cls()
        extent = max(float(np.ptp(xy, axis=0).max()), 1e-9 * float(abs(xy).max()))
        extent = extent if extent > 1e6 * limits.SMALLEST else 1.0
        digits = 1 - int(np.floor(np.log10(extent / 2)))
        step = 10.0**-digits
        low = np.floor((xy.min(axis=0) - 0.04 * extent) / step) * step
        high = np.ceil((xy.max(axis=0) + 0.04 * extent) / step) * step
        return cls(*(round(float(value), digits) for value in (*(high - low), *low)))

    @classmethod
    def spanning(cls, xy: Floats) -> Self:
        """The smallest field that holds the points."""
        return cls(*np.ptp(xy, axis=0), *xy.min(axis=0))

    def including(self, xy: Floats) -> Self:
        """This field, grown just enough to hold the points."""
        corners = np.reshape(self.bounds, (2, 2))
        every = np.vstack([corners, xy])
        low, high = every.min(axis=0), every.max(axis=0)
        return self if np.array_equal([low, high], corners) else type(self)(*(high - low), *low)

    def rounded(self, xy: Floats) -> Floats:
        """Positions without the digits that are too fine to see on this field."""
        return np.round(xy, 4 - int(np.floor(np.log10(self.side))))

    def grid(self, columns: int, rows: int) -> Floats:
        """The centres of equal cells, row by row from the bottom."""
        xs = self.x + (np.arange(columns) + 0.5) * self.width / columns
        ys = self.y + (np.arange(rows) + 0.5) * self.height / rows
        return np.column_stack([np.tile(xs, rows), np.repeat(ys, columns)])

    def grid_shape(self, count: int) -> tuple[int, int]:
        """Columns and rows of near-square cells, at most `count` in all."""
        rows = int(np.clip(round(np.sqrt(count * self.height / self.width)), 1, max(count, 1)))
        return max(1, count // rows), rows


@dataclass(frozen=True)
class Wall:
    """A line of straight pieces. Each crossing multiplies power by 10**(-loss_db / 10)."""

    points: Corners
    loss_db: float = 3.0
    material: str = ""
    from_drawing: bool = False
    """Whether it came from the scenario's drawing, and so moves with it."""
    height: float | None = None
    """Above the floor, for a shelf or a counter: a link that passes higher loses nothing. None is full height."""
    thickness: float = 0.0
    """About its line, as a drawing gave it. New chargers keep clear of that. The loss does not depend on it."""

    def __post_init__(self) -> None:
        vars(self).update(
            height=None if self.height is None else checks.number(self.height, "A wall's height", 0),
            thickness=checks.number(self.thickness, "A wall's thickness", 0),
            points=checked_corners(self.points, 2),
            loss_db=checks.number(self.loss_db, "loss_db", 0, 1000),
            material=checks.text(self.material, "material"),
            from_drawing=checks.flag(self.from_drawing, "from_drawing"),
        )


@dataclass(frozen=True)
class Zone:
    """A polygon in which no charger may stand. Its edge counts as inside."""

    points: Corners
    name: str = ""

    def __post_init__(self) -> None:
        vars(self).update(points=checked_corners(self.points, 3), name=checks.text(self.name, "name"))
        if not shapely.is_valid(shapely.Polygon(self.points)):
            raise ScenarioError("A keep-out zone must enclose an area, and its edges must not cross.")


@dataclass(frozen=True)
class FloorPlan:
    """A PNG or JPEG picture and the rectangle that it fills, which is turned about its lower-left corner."""

    image: bytes
    frame: Field
    turn_deg: float = 0.0
    opacity: float = 0.75
    from_drawing: bool = False
    """Whether it shows layers of the scenario's drawing, and so moves with it."""

    def __post_init__(self) -> None:
        vars(self).update(
            turn_deg=checks.number(self.turn_deg, "turn_deg", -360, 360),
            opacity=checks.number(self.opacity, "opacity", 0, 1),
            from_drawing=checks.flag(self.from_drawing, "from_drawing"),
        )

    @property
    def corners(self) -> Floats:
        """Anticlockwise from the picture's own lower left."""
        width, height = self.frame.width, self.frame.height
        turned = Placement(1, self.turn_deg, self.frame.x, self.frame.y)
        return turned.apply([(0, 0), (width, 0), (width, height), (0, height)])

    def placed(self, placement: Placement) -> Self:
        frame = self.frame
        measures = tidy(
            [frame.width * placement.scale, frame.height * placement.scale, *placement.apply((frame.x, frame.y))]
        )
        turn = round(Placement(turn_deg=self.turn_deg + placement.turn_deg).turn_deg, 9)
        return replace(self, frame=Field(*measures), turn_deg=turn)

    @property
    def media_type(self) -> str:
        return "image/png" if self.image.startswith(b"\x89PNG") else "image/jpeg"


@dataclass(frozen=True)
class DrawingFrame:
    """Where an architect's drawing lies on the field, so that a plan can go back in the drawing's own coordinates."""

    to_field: Placement
    unit_code: int = 0
    """The unit that the drawing states, as DXF's $INSUNITS."""

    def __post_init__(self) -> None:
        vars(self).update(unit_code=checks.whole(self.unit_code, "The drawing's unit_code", 0, 24))


@dataclass(frozen=True)
class Origin:
    """The place on Earth of the point (0, 0). Coordinates are then metres east and north of it."""

    lon: float
    lat: float

    def __post_init__(self) -> None:
        vars(self).update(
            lon=checks.number(self.lon, "The origin's lon", -180, 180),
            lat=checks.number(self.lat, "The origin's lat", -90, 90),
        )


def checked_corners(points: object, least: int) -> Corners:
    if not isinstance(points, list | tuple) or not all(isinstance(p, list | tuple) and len(p) == 2 for p in points):
        raise ScenarioError("points must be a list of [x, y] pairs.")
    limits.require(len(points), limits.CORNERS, "corners")
    corners = tuple((checks.number(x, "A corner's x"), checks.number(y, "A corner's y")) for x, y in points)
    if len(set(corners)) < least:
        raise ScenarioError(f"points must hold at least {least} different corners.")
    return corners
