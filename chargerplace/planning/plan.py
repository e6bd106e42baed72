"""A plan: the chargers that are on, and what they achieve."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints, tidy
from chargerplace.physics.reach import Reach, reach_in
from chargerplace.physics.table import PowerTable
from chargerplace.planning.chances import Simulation
from chargerplace.planning.reception import Reception, after_rectifier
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
    """From `cover`: a proven lower bound on the cost of making as many critical devices, and as many devices, work."""

    def __repr__(self) -> str:
        return f"<Plan by {self.algorithm}: {len(self.levels)} chargers, {self.demand_met:.1%} of demand met>"

    @property
    def asked(self) -> Settings:
        """The settings, or the default ones for levels set by hand."""
        return self.settings or Settings()

    @property
    def algorithm(self) -> str:
        """The name of the algorithm that made it."""
        return self.settings.algorithm if self.settings else "manual"

    @property
    def fixed_levels(self) -> bool:
        """Whether each site was held to its own level. The bound is then about such plans only."""
        return self.asked.fixed_levels

    @property
    def levels(self) -> dict[str, int]:
        """The level of each charger that is on, by site id."""
        return {self.scenario.sites.ids[site]: int(self.site_levels[site]) for site in self.chargers}

    @cached_property
    def reception(self) -> Reception:
        return Reception.on_paper(self.scenario, self.reach)

    @property
    def table(self) -> PowerTable:
        """What the plan is judged by. Under `cover`, readings stand in it in place of the model's links."""
        return self.reception.table

    @property
    def needs(self) -> Floats:
        """What `at_spots` must reach: the demand, unless a rectifier comes between."""
        return self.reception.needs

    @cached_property
    def at_spots(self) -> Floats:
        """The power that reaches each device, or each stay of one that moves."""
        return _frozen(self.table.received(self.site_levels))

    @property
    def delivered(self) -> Floats:
        """What a device gets from `at_spots`, to set against its demand."""
        return self.at_spots

    @cached_property
    def received(self) -> Floats:
        """The power that reaches each device, in the scenario's order. For one that moves, the mean over its time."""
        return _frozen(self.scenario.devices.spots.mean(self.delivered))

    @cached_property
    def utility(self) -> Floats:
        """The power that each device can use: what it receives, up to its demand, wherever it is."""
        devices = self.scenario.devices
        return _frozen(devices.spots.mean(np.minimum(self.delivered, devices.spot_demand)))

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
        """How many devices work."""
        return int(self.full.sum())

    @cached_property
    def chances(self) -> Floats:
        """Each device's chance to work when every link is off by its own normal draw in dB. No margin applies."""
        return _frozen(Simulation(self.reception).chances(self.site_levels).of_devices)

    @property
    def expected(self) -> float:
        """How many devices are expected to work."""
        return float(self.chances.sum())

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
        return self.at_spots >= self.needs * (1 - TIE)

    @cached_property
    def spare_db(self) -> Floats:
        """By how many dB all of a device's links could weaken, beyond the margin, before it lacks its demand.

        That is negative for one that is short, and NaN for one that gets nothing or needs nothing. A device that moves
        has the least of its stays.
        """
        spots = self.scenario.devices.spots
        spare = spots.least(self.reception.spare_db(self.site_levels))
        return _frozen(np.where(spots.all(self.fed_spots), np.maximum(spare, 0), spare))

    @property
    def unserved(self) -> Bools:
        return np.equal(self.share, 0) & ~self.full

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
        return self.table.links(np.arange(len(self.site_levels)), self.site_levels)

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

    def __post_init__(self) -> None:
        reception = Reception.under_cover(self.scenario, self.asked, self.reach)
        vars(self).update(reception=reception, reach=reception.reach)

    def __repr__(self) -> str:
        return f"<Plan by cover: {len(self.levels)} chargers, {self.working} devices work, cost {self.cost:g}>"

    @property
    def algorithm(self) -> str:
        return COVER

    @cached_property
    def delivered(self) -> Floats:
        devices = self.scenario.devices
        modelled = self.table.received(self.site_levels * ~self.scenario.sites.installed) > 0
        as_read = self.reception.is_read & ~modelled
        return np.where(as_read, devices.measured[devices.spots.owner], after_rectifier(self.scenario, self.at_spots))

    @cached_property
    def predicted(self) -> Floats:
        """What the model says that each device gets from the installed chargers, with no margin and no reading."""
        levels = self.scenario.installed_levels
        table = reach_in(replace(self.reach.setup.only(np.flatnonzero(levels)), margin_db=0.0)).table
        return self.scenario.devices.spots.mean(after_rectifier(self.scenario, table.received(levels[levels > 0])))

    @cached_property
    def chances_after_loss(self) -> Floats:
        """Each device's chance without the one charger that it would miss most."""
        return _frozen(Simulation(self.reception).chances(self.site_levels, survive=1).of_devices)

    @cached_property
    def full(self) -> Bools:
        """The devices that work as was asked: with that chance, and after the loss of any one charger."""
        if self.asked.chance is None:
            return self.scenario.devices.spots.all(self.reception.fed(self.site_levels, self.asked.survive))
        return (self.chances_after_loss if self.asked.survive else self.chances) >= self.asked.chance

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
        data = super().to_dict() | {name: getattr(self, name) for name in names}
        if self.asked.chance is not None or self.asked.survive:
            data |= {"chance": self.asked.chance, "survive": self.asked.survive, "expected": self.expected}
            data["chances"] = self.chances.tolist()
        return data


def _frozen(array: Floats) -> Floats:
    array.flags.writeable = False
    return array
