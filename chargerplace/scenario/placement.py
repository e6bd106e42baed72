"""How one set of coordinates lies in another."""

import cmath
import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, tidy_sum
from chargerplace.basics.errors import ScenarioError


@dataclass(frozen=True)
class Placement:
    """Scale and turn counter-clockwise about (0, 0), then shift by (x, y). The default changes nothing.

    >>> Placement(scale=2, turn_deg=90, x=10).apply([(1, 0), (0, 1)]).tolist()
    [[10.0, 2.0], [8.0, 0.0]]
    """

    scale: float = 1.0
    turn_deg: float = 0.0
    """Kept above -180 and up to 180."""
    x: float = 0.0
    y: float = 0.0

    def __post_init__(self) -> None:
        turn = math.remainder(checks.number(self.turn_deg, "The placement's turn_deg"), 360)
        vars(self).update(
            scale=checks.positive(self.scale, "The placement's scale"),
            turn_deg=180.0 if turn == -180 else turn + 0.0,
            x=checks.number(self.x, "The placement's x") + 0.0,
            y=checks.number(self.y, "The placement's y") + 0.0,
        )

    @classmethod
    def matching(cls, source: ArrayLike, target: ArrayLike) -> Self:
        """The placement that takes two points to two others.

        >>> Placement.matching([(0, 0), (1, 0)], [(5, 5), (5, 8)])
        Placement(scale=3.0, turn_deg=90.0, x=5.0, y=5.0)
        """
        (a, b), (to_a, to_b) = ([complex(*point) for point in np.asarray(pair, float)] for pair in (source, target))
        if a == b or to_a == to_b:
            raise ScenarioError("The two points are in the same place. Choose two that are far apart.")
        factor = (to_b - to_a) / (b - a)
        shift = to_a - factor * a
        return cls(abs(factor), math.degrees(cmath.phase(factor)), shift.real, shift.imag)

    def apply(self, xy: ArrayLike) -> Floats:
        """Where one (x, y), or each row of them, ends up."""
        cos, sin = math.cos(math.radians(self.turn_deg)), math.sin(math.radians(self.turn_deg))
        if self.turn_deg % 90 == 0:  # Quarter turns leave no dust in the coordinates.
            cos, sin = round(cos), round(sin)
        turned = np.asarray(xy, dtype=float) @ (self.scale * np.array([[cos, sin], [-sin, cos]]))
        return tidy_sum(turned, (self.x, self.y))

    def inverse(self) -> Self:
        """The way back."""
        back = type(self)(1 / self.scale, -self.turn_deg)
        return type(self)(back.scale, back.turn_deg, *back.apply((-self.x, -self.y)))

    def then(self, other: "Placement") -> Self:
        """This placement followed by the other, as one."""
        return type(self)(self.scale * other.scale, self.turn_deg + other.turn_deg, *other.apply((self.x, self.y)))
