"""The charging model of the P3 paper (Zhang et al., INFOCOM 2015)."""

import math
from dataclasses import dataclass

import numpy as np

from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Floats, tidy

TIE = 1e-9
"""Two quantities within this relative distance are equal."""

NOISE = 1e-12
"""A difference of this relative size comes from rounding alone."""


@dataclass(frozen=True)
class Model:
    """A charger at level h draws `h * p_min`. A device at distance d receives
    `alpha * h * p_min / (d + beta)**2` from it if that is at least `p_th`, and nothing otherwise.

    The defaults are the paper's constants.

    >>> round(Model().radius(2), 6)
    50.0
    """

    alpha: float = 0.64
    beta: float = 30.0
    p_min: float = 50.0
    p_th: float = 0.01
    max_level: int = 4

    def __post_init__(self) -> None:
        vars(self).update(
            alpha=checks.positive(self.alpha, "The model's alpha"),
            beta=checks.number(self.beta, "The model's beta", 0),
            p_min=checks.positive(self.p_min, "The model's p_min"),
            p_th=checks.positive(self.p_th, "The model's p_th"),
            max_level=checks.whole(self.max_level, "The number of levels (max_level)", 1, limits.LEVELS),
        )

    def radius(self, level: int) -> float:
        """The coverage radius D(h) in the open."""
        return max(0.0, self._span(max(level, 0)) - self.beta)

    def _span(self, level: int) -> float:
        return math.sqrt(self.alpha * level * self.p_min / self.p_th)

    def search_radius(self) -> float:
        """The largest radius, widened so that rounding loses no device on the circle."""
        return self.radius(self.max_level) + 2 * TIE * self._span(self.max_level)

    def base_power(self, distance: Floats) -> Floats:
        """Power received from level 1, before the threshold. With beta 0 it is capped, so that it stays finite."""
        nearest = limits.SMALLEST if self.beta else 1e-4 * math.sqrt(self.alpha)
        return self.alpha * self.p_min / np.maximum(distance + self.beta, nearest) ** 2

    def scaled(self, length: float, power: float = 1.0) -> "Model":
        """The same physics, with every length and every power multiplied by these factors."""
        if length == power == 1:
            return self
        constants = (self.alpha * length**2, self.beta * length, self.p_min * power, self.p_th * power)
        alpha, beta, p_min, p_th = tidy(constants).tolist()
        return Model(alpha, beta, p_min, p_th, self.max_level)

    @property
    def is_papers(self) -> bool:
        """Whether the constants are the paper's, which describe no real hardware, at whatever scale of length."""
        paper = Model()
        return math.isclose(self.alpha * paper.beta**2, paper.alpha * self.beta**2, rel_tol=1e-6) and (
            math.isclose(self.p_min / self.p_th, paper.p_min / paper.p_th, rel_tol=1e-6)
        )

    def levels_in(self, budget: float) -> int:
        """How many whole levels a budget buys: 0.3 buys three of 0.1."""
        return math.floor(budget / self.p_min * (1 + NOISE))


@dataclass(frozen=True)
class Antenna:
    """A charger's beam. At an angle t off its axis a link loses 12 (t / beam_deg)^2 dB, and at most 30.

    That is 3 dB at half the beam's width: the form of 3GPP TR 38.901, made round.
    """

    beam_deg: float

    def __post_init__(self) -> None:
        vars(self).update(beam_deg=checks.positive(self.beam_deg, "The beam's width (beam_deg)", 360))
