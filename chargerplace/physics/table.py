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

    @classmethod
    def of(cls, site: Ints, device: Ints, base: Floats, first_level: Ints, shape: tuple[int, int, int]) -> "PowerTable":
        """From entries in any order. The shape is the number of sites, of devices and of levels."""
        site_count, device_count, top = shape
        cell = site * (top + 1) + first_level
        order = np.argsort(cell * device_count + device)
        end = np.cumsum(np.bincount(cell, minlength=site_count * (top + 1))).reshape(-1, top + 1)
        return cls(end, device[order].astype(np.int64), base[order], device_count)

    @property
    def max_level(self) -> int:
        return int(self.end.shape[1]) - 1

    def sites_and_first_levels(self) -> tuple[Ints, Ints]:
        """For each entry."""
        cell = np.repeat(np.arange(self.end.size), np.diff(self.end.ravel(), prepend=0))
        return cell // (self.max_level + 1), cell % (self.max_level + 1)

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

    def received_after_loss(self, levels: Ints) -> Floats:
        """The power at each device without its strongest link."""
        _, device, power = self.links(np.arange(len(levels)), levels)
        return sum_without_strongest(device, power, self.device_count)


def sum_without_strongest(device: Ints, power: Floats, device_count: int) -> Floats:
    """The strongest is left out and not subtracted, since it may be so strong that the others are lost in rounding."""
    order = np.lexsort((-power, device))
    others = order[np.diff(device[order], prepend=-1) == 0]
    return np.bincount(device[others], power[others], device_count).astype(float)
