"""What one charger at full power gives a device that it is aimed at, in the open, as `cover` would judge it."""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from chargerplace.basics import limits
from chargerplace.basics.arrays import Floats
from chargerplace.planning.reception import after_rectifier, before_rectifier, cover_setup, scatter_of
from chargerplace.planning.settings import Settings
from chargerplace.scenario.model import Model
from chargerplace.scenario.scenario import Scenario


@dataclass(frozen=True)
class LoneCharger:
    scenario: Scenario
    drop: float
    """How far it hangs above the device."""
    chance: float | None = None
    """How likely the link is to be at least as good as is said here. Without one, the scenario's margin applies."""

    def power(self, distance: Floats) -> Floats:
        """What the device gets at these distances along the floor, after any rectifier."""
        model = self._model
        power = model.base_power(np.hypot(distance, self.drop)) * model.max_level / self._loss
        return after_rectifier(self.scenario, np.where(power >= model.p_th, power, 0.0))

    def reach(self, need: float = 0.0) -> float:
        """The greatest distance along the floor at which a need is met, or the device gets anything. 0 if at none."""
        model = self._model
        least = max(model.p_th, float(before_rectifier(self.scenario, np.array([need or limits.SMALLEST]))[0]))
        radius = replace(model, p_th=least * self._loss).radius(model.max_level)
        return math.sqrt(max(0.0, radius**2 - self.drop**2))

    @property
    def _model(self) -> Model:
        return cover_setup(self.scenario, Settings()).model

    @property
    def _loss(self) -> float:
        scenario = self.scenario
        db = NormalDist().inv_cdf(self.chance) * scatter_of(scenario) if self.chance else scenario.margin_db
        return float(10 ** (db / 10))
