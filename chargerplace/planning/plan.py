"""A plan: the chargers that are on, and what they achieve."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints, tidy
from chargerplace.physics.reach import Reach
from chargerplace.planning.settings import COVER, Settings
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.greedy import Pass
from chargerplace.solvers.run import PROOF


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """The result of `chargerplace.solve`. Every figure is evaluated afresh from the levels."""

    scenario: Scenario
    reach: Reach
    site_levels: Ints
    """One level for each site, installed chargers included. 0 is off."""
    settings: Settings | None = None
    """How it was solved, or None for levels set by hand."""
    bound: float | None = None
    baseline_quality: float | None = None
    """What the paper's algorithm for the same problem achieves: TCA, or Algorithm 2 at fixed levels."""
    passes: tuple[Pass, ...] = ()
    seconds: float = 0.0
    stopped: bool = False
    """Whether the user ended the search early, so that solving again may do better."""
    cost_bound: float | None = None
    """From `cover`: a proven floor on the cost of making as many critical devices, and as many devices, work."""

    def __repr__(self) -> str:
        return f"<Plan by {self.algorithm}: {len(self.levels)} chargers, {self.demand_met:.1%} of demand met>"

    @property
    def algorithm(self) -> str:
        """The name of the algorithm that made it."""
        return self.settings.algorithm if self.settings else "manual"

    @property
    def fixed_levels(self) -> bool:
        """Whether each site was held to its own level. The bound is then about such plans only."""
        return bool(self.settings and self.settings.fixed_levels)

    @property
    def levels(self) -> dict[str, int]:
        """The level of each charger that is on, by site id."""
        return {self.scenario.sites.ids[site]: int(self.site_levels[site]) for site in self.chargers}

    @cached_property
    def at_spots(self) -> Floats:
        """The power that reaches each device, or each stay of one that moves."""
        return _frozen(self.reach.table.received(self.site_levels))

    @cached_property
    def received(self) -> Floats:
        """The power that reaches each device, in the scenario's order. For one that moves, the mean over its time."""
        return _frozen(self.scenario.devices.spots.mean(self.at_spots))

    @cached_property
    def utility(self) -> Floats:
        """The power that each device can use: what it receives, up to its demand, wherever it is."""
        devices = self.scenario.devices
        return _frozen(devices.spots.mean(np.minimum(self.at_spots, devices.spot_demand)))

    @cached_property
    def quality(self) -> float:
        """Q, the sum of the utilities."""
        return float(self.utility.sum())

    @property
    def demand_met(self) -> float:
        """Q as a share of the total demand: 0 if there is none."""
        return self.quality / (self.scenario.total_demand or 1)

    @property
    def power_used(self) -> float:
        """The power that the chargers draw."""
        drawn = int(self.site_levels.sum()) * self.scenario.model.p_min
        return drawn if self.over_budget else min(drawn, self.scenario.budget)

    @property
    def proven_optimal(self) -> bool:
        """Whether it is proven that no plan for the same problem is better, to a relative 1e-7."""
        return self.bound is not None and self.bound <= self.quality * (1 + PROOF)

    @property
    def upper_bound(self) -> float | None:
        """A proven ceiling on the quality of any plan for the same problem, or None."""
        return self.quality if self.proven_optimal else self.bound

    @property
    def gap(self) -> float | None:
        """How far the quality is below the ceiling, as a share of the ceiling, or None."""
        if self.bound is None:
            return None
        return 0.0 if self.proven_optimal else 1 - self.quality / self.bound

    @property
    def working(self) -> int:
        """How many devices receive their whole demand."""
        return int(self.full.sum())

    @property
    def critical_working(self) -> int:
        return int((self.full & self.scenario.devices.critical).sum())

    @property
    def cost(self) -> float:
        """What the new chargers cost."""
        return float(tidy(self.scenario.site_costs[self.chargers].sum()))

    @property
    def bought(self) -> Ints:
        """The sites that get a new charger."""
        return np.flatnonzero(self.site_levels * ~self.scenario.sites.installed)

    @property
    def chargers(self) -> Ints:
        return np.flatnonzero(self.site_levels)

    @property
    def spare_levels(self) -> int:
        return self.scenario.model.levels_in(self.scenario.budget) - int(self.site_levels.sum())

    @property
    def over_budget(self) -> bool:
        return self.spare_levels < 0

    @cached_property
    def share(self) -> Floats:
        """The share of each device's demand that is met."""
        demand = self.scenario.devices.demand
        return np.divide(self.utility, demand, out=np.ones(len(demand)), where=demand > 0)

    @cached_property
    def full(self) -> Bools:
        """The devices that work: they receive their whole demand, wherever they are."""
        return self.scenario.devices.spots.all(self.fed_spots)

    @property
    def fed_spots(self) -> Bools:
        return self.at_spots >= self.scenario.devices.spot_demand * (1 - TIE)

    @property
    def unserved(self) -> Bools:
        return np.equal(self.share, 0)

    @property
    def partly(self) -> Bools:
        return ~self.full & ~self.unserved

    def links(self) -> tuple[Ints, Ints, Floats]:
        """Each delivery of power, as site, device and amount. To a device that moves, the mean over its time."""
        devices, (site, row, power) = self.scenario.devices, self.spot_links()
        if not devices.moving.any():
            return site, row, power
        pairs, number = np.unique(site * len(devices) + devices.spots.owner[row], return_inverse=True)
        total = np.bincount(number, power * devices.spots.share[row]).astype(float)
        return pairs // len(devices), pairs % len(devices), total

    def spot_links(self) -> tuple[Ints, Ints, Floats]:
        """Each delivery of power, as site, row of the table and amount."""
        return self.reach.table.links(np.arange(len(self.site_levels)), self.site_levels)

    def to_dict(self) -> dict[str, Any]:
        """The public fields as plain data: what `chargerplace solve --json` prints."""
        names = ("algorithm", "levels", "quality", "demand_met", "power_used", "upper_bound", "gap", "proven_optimal")
        return {name: getattr(self, name) for name in (*names, "fixed_levels")}


@dataclass(frozen=True, eq=False, repr=False)
class CoverPlan(Plan):
    """The result of `chargerplace.cover`. The power budget does not apply to it."""

    cost_bound: float = 0.0
    most_proven: bool = False
    """Whether it is proven that no plan within the limit makes more devices work, the critical ones first."""
    tried: int = 0
    """How many positions of its own the search had beside the scenario's sites. The proof covers those too."""

    def __repr__(self) -> str:
        return f"<Plan by cover: {len(self.levels)} chargers, {self.working} devices work, cost {self.cost:g}>"

    @property
    def algorithm(self) -> str:
        return COVER

    @property
    def over_budget(self) -> bool:
        return False

    @property
    def power_used(self) -> float:
        return int(self.site_levels.sum()) * self.scenario.model.p_min

    @property
    def proven_optimal(self) -> bool:
        """Whether no plan makes more devices work, and none makes as many work for less."""
        return self.most_proven and self.cost_bound >= self.cost * (1 - PROOF)

    @property
    def upper_bound(self) -> None:
        return None

    def to_dict(self) -> dict[str, Any]:
        names = ("working", "critical_working", "cost", "cost_bound")
        return super().to_dict() | {name: getattr(self, name) for name in names}


def _frozen(array: Floats) -> Floats:
    array.flags.writeable = False
    return array
