"""The problem as solvers see it: who reaches whom, what is needed, and what may be chosen. No coordinates."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.physics.table import PowerTable
from chargerplace.scenario.model import NOISE


@dataclass(frozen=True, eq=False)
class Problem:
    """Choose at most one allowed level for each site, `allowance` levels in all, to meet most of `demand`.

    Installed chargers are already taken out: `demand` and `allowance` are what they leave, and their sites allow
    nothing.
    """

    table: PowerTable
    demand: Floats
    allowance: int
    allowed: Bools
    """`allowed[i, h]`: site i may take level h. Column 0 is false; leaving a site off is always possible."""
    own_levels: Ints
    offers_idle: bool = False
    """Whether a level that delivers nothing is on offer too. Keeping it can spare a change."""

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
        delivers = self.table.end[sites, levels] > self.table.end[sites, 0]
        useful = (levels <= self.allowance) & (delivers | self.offers_idle)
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
