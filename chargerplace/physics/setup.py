"""The inputs of the power table, declared once."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from chargerplace.basics import limits
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.physics.beams import axes_of
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.model import Antenna, Model
from chargerplace.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Setup:
    """A table is built from this alone, and reused only for an equal one. So no input can be left out of the cache."""

    sources: Floats
    """One row of x, y and z for each."""
    axes: Floats
    """Where each source's beam points, as a vector of length 1."""
    targets: Floats
    """One row of x, y and z for each device, or for each stay of one that moves."""
    model: Model
    walls: tuple[Wall, ...]
    antenna: Antenna | None
    margin_db: float
    floor_z: float
    """The height that those of low walls are measured from."""

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        sites, devices = scenario.sites, scenario.devices
        axes = axes_of(sites.aim_deg, sites.tilt_deg)
        parts = (scenario.model, scenario.walls, scenario.antenna, scenario.margin_db, scenario.floor_z or 0.0)
        targets = np.column_stack([devices.spots.xy, devices.z[devices.spots.owner]])
        return cls(np.column_stack([sites.xy, sites.z]), axes, targets, *parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Setup) and all(
            mine is theirs or (np.array_equal(mine, theirs) if isinstance(mine, np.ndarray) else mine == theirs)
            for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)
        )

    def only(self, sources: Ints) -> Self:
        return replace(self, sources=self.sources[sources], axes=self.axes[sources])

    @property
    def weakened(self) -> Model:
        """The model with the margin taken off every link."""
        return weakened(self.model, self.margin_db)


def weakened(model: Model, margin_db: float) -> Model:
    return replace(model, alpha=max(limits.SMALLEST, model.alpha * 10 ** (-margin_db / 10))) if margin_db else model
