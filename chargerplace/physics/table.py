"""Who reaches whom, and with how much. This is all that a solver learns of the physics."""

from dataclasses import dataclass, replace

import numpy as np

from chargerplace.basics.arrays import Floats, Ints, ranges


@dataclass(frozen=True, eq=False)
class PowerTable:
    """The sparse site-to-device power table.

    A site's entries are ordered by the level that first reaches them. So at level h, site i reaches the entries
    `end[i, 0]:end[i, h]`, and entry e gives `h * base[e]` to `device[e]`. A device that moves counts once for each of
    its stays.
    """

    end: Ints
    device: Ints
    base: Floats
    device_count: int

    def links(self, sites: Ints, levels: Ints) -> tuple[Ints, Ints, Floats]:
        """What the chargers `(sites[k], levels[k])` deliver: one k, device and power for each device reached."""
        entry, charger = ranges(self.end[sites, 0], self.end[sites, levels])
        return charger, self.device[entry], self.base[entry] * levels[charger]

    def weighted(self, weights: Floats) -> "PowerTable":
        """With each row's power multiplied, and the same links."""
        return self if (weights == 1).all() else replace(self, base=self.base * weights[self.device])

    def received(self, levels: Ints, sites: Ints | None = None) -> Floats:
        """The power at each device, from one level for every site or from a list of chargers."""
        _, device, power = self.links(np.arange(len(levels)) if sites is None else sites, levels)
        return np.bincount(device, power, self.device_count).astype(float)
