"""The problem as solvers see it: who reaches whom, what is needed, and what may be chosen. No coordinates."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from chargerplace.arrays import Bools, Floats, Ints, ranges
from chargerplace.model import NOISE


@dataclass(frozen=True, eq=False)
class PowerTable:
    """The sparse site-to-device power table.

    A site's entries are ordered by the level that first reaches them. So at level h, site i reaches the entries
    `end[i, 0]:end[i, h]`, and entry e gives `h * unit[e]` to `device[e]`.
    """

    end: Ints
    device: Ints
    unit: Floats
    device_count: int

    def links(self, sites: Ints, levels: Ints) -> tuple[Ints, Ints, Floats]:
        """What the chargers `(sites[k], levels[k])` deliver: one k, device and power for each device reached."""
        entry, charger = ranges(self.end[sites, 0], self.end[sites, levels])
        return charger, self.device[entry], self.unit[entry] * levels[charger]

    def received(self, levels: Ints, sites: Ints | None = None) -> Floats:
        """The power at each device, from one level for every site or from a list of chargers."""
        _, device, power = self.links(np.arange(len(levels)) if sites is None else sites, levels)
        return np.bincount(device, power, self.device_count).astype(float)


@dataclass(frozen=True, eq=False)
class Problem:
    """Choose at most one allowed level for each site, `units` levels in all, to meet most of `demand`.

    Installed chargers are already taken out: `demand` and `units` are what they leave, and their sites allow nothing.
    """

    table: PowerTable
    demand: Floats
    units: int
    allowed: Bools
    """`allowed[i, h]`: site i may take level h. Column 0 is false; leaving a site off is always possible."""
    own_levels: Ints

    @property
    def site_count(self) -> int:
        return len(self.allowed)

    @property
    def max_level(self) -> int:
        return int(self.allowed.shape[1]) - 1

    def nothing(self) -> Ints:
        """The empty plan."""
        return np.zeros(self.site_count, dtype=np.int64)

    def quality(self, levels: Ints) -> float:
        """Q, evaluated afresh."""
        return float(np.minimum(self.table.received(levels), self.demand).sum())

    def unmet(self, received: Floats) -> Floats:
        """What each device still lacks. A lack that is only rounding counts as none."""
        lack = self.demand - received
        return np.where(lack > NOISE * self.demand, lack, 0.0)

    def fixed_at(self, levels: Ints | int) -> Self:
        """The same problem with each site held to one level."""
        return replace(self, allowed=self.allowed & (np.arange(self.max_level + 1) == np.reshape(levels, (-1, 1))))

    def choices(self) -> tuple[Ints, Ints]:
        """Every allowed (site, level), earlier site first and then lower level: the order that breaks ties."""
        sites, levels = np.divmod(np.flatnonzero(self.allowed), self.max_level + 1)
        return sites, levels

    @cached_property
    def offers(self) -> "Offers":
        """The choices that are affordable and deliver something, as a matrix."""
        sites, levels = self.choices()
        useful = (levels <= self.units) & (self.table.end[sites, levels] > self.table.end[sites, 0])
        sites, levels = sites[useful], levels[useful]
        row, device, power = self.table.links(sites, levels)
        starts = np.searchsorted(row, np.arange(len(sites) + 1)).astype(np.int32)
        capped = np.minimum(power, self.demand[device])
        matrix = sparse.csr_array((capped, device.astype(np.int32), starts), (len(sites), len(self.demand)))
        matrix.eliminate_zeros()
        return Offers(sites, levels, matrix)


@dataclass(frozen=True, eq=False)
class Offers:
    """Row k of `power` is what `(sites[k], levels[k])` gives each device, capped at the device's demand."""

    sites: Ints
    levels: Ints
    power: sparse.csr_array
