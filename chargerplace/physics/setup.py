"""The inputs of the power table, declared once."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.model import Model
from chargerplace.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Setup:
    """A table is built from this alone, and reused only for an equal one. So no input can be left out of the cache."""

    sources: Floats
    targets: Floats
    model: Model
    walls: tuple[Wall, ...]

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        return cls(scenario.sites.xy, scenario.devices.xy, scenario.model, scenario.walls)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Setup) and all(
            mine is theirs or (np.array_equal(mine, theirs) if isinstance(mine, np.ndarray) else mine == theirs)
            for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)
        )
