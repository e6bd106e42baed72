"""Why greedy works: diminishing returns, and GPA's progress towards the optimum."""

from dataclasses import dataclass

import numpy as np

from chargerplace.analysis.compare import yardstick
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario

CASES = ("Already full with the smaller set", "Full only with the larger set", "Full with neither")


@dataclass(frozen=True)
class GpaCourse:
    plan: Plan
    qualities: list[float]
    """Before the first pick, and after each."""
    optimum: Plan
    """The best plan found at GPA's level, with its proof."""

    @property
    def order(self) -> Ints:
        """The sites in the order picked."""
        return self.plan.passes[0].sites[self.plan.passes[0].picks]

    def after(self, picks: int) -> Plan:
        scenario = self.plan.scenario
        return Plan(scenario, self.plan.reach, self.plan.passes[0].levels_after(picks) + scenario.installed_levels)


def gpa_course(scenario: Scenario, level: int, watch: Watch | None = None) -> GpaCourse:
    plan = solve_with(scenario, Settings("gpa", level))
    optimum = yardstick(scenario, Settings("gpa", level), plan.reach, watch)
    given = Plan(scenario, plan.reach, scenario.installed_levels).quality
    return GpaCourse(plan, (given + np.r_[0, np.cumsum(plan.passes[0].gains)]).tolist(), optimum)


@dataclass(frozen=True, eq=False)
class Returns:
    """What one more charger adds at each device that it reaches, given a smaller and a larger set of chargers."""

    devices: Ints
    case: Ints
    """For each of those devices, its index in CASES."""
    given_smaller: Floats
    given_larger: Floats


def returns(smaller: Plan, larger: Plan, site: int, level: int) -> Returns:
    """Split the gain by the three cases of the proof that Q is submodular."""
    _, devices, power = smaller.reach.table.links(np.array([site]), np.array([level]))
    demand = smaller.scenario.devices.demand[devices]
    lacks = [demand - plan.utility[devices] for plan in (smaller, larger)]
    full = [lack <= TIE * demand for lack in lacks]
    gains = [np.where(done, 0.0, np.minimum(power, lack)) for lack, done in zip(lacks, full, strict=True)]
    return Returns(devices, np.select(full, [0, 1], 2), *gains)


def telling_sites(smaller: Plan, larger: Plan, level: int, most: int = 50) -> list[int]:
    """Sites outside the larger set that reach a device: first those that show the most cases and lose the most."""
    table = smaller.reach.table
    outside = np.flatnonzero((larger.site_levels == 0) & ~larger.scenario.barred)
    charger, device, power = table.links(outside, np.full(len(outside), level))
    case = np.select([smaller.full, larger.full], [0, 1], 2)[device]
    variety = sum(np.bincount(charger, case == k, len(outside)) > 0 for k in range(len(CASES)))
    demand = smaller.scenario.devices.demand[device]
    before, after = (np.minimum(power, demand - plan.utility[device]) for plan in (smaller, larger))
    order = np.lexsort((-np.bincount(charger, before - after, len(outside)), -np.asarray(variety)))
    return [int(outside[k]) for k in order if np.asarray(variety)[k]][:most]
