"""Why greedy works: diminishing returns, and the gap to the best plan that each pick closes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.lessons.instance import Instance, picks_of
from chargerplace.planning.plan import Plan


@dataclass(frozen=True, eq=False)
class Returns:
    """What one more charger adds at each device, given a smaller and a larger set of chargers."""

    smaller: Plan
    larger: Plan
    sent: Floats
    """The power that the new charger sends to each device."""
    given_smaller: Floats
    given_larger: Floats

    @property
    def case(self) -> Ints:
        """The proof's case for each device: full with neither set (0), with the larger only (1), or with both (2)."""
        return self.smaller.full.astype(np.int64) + self.larger.full


def returns(instance: Instance, smaller: Sequence[int], larger: Sequence[int], site: int) -> Returns:
    plans = instance.plan_of(smaller), instance.plan_of(larger)
    sent = instance.plan_of([site]).received
    first, second = (np.minimum(sent, instance.scenario.devices.demand - plan.utility) for plan in plans)
    return Returns(*plans, sent, first, second)


@dataclass(frozen=True, eq=False)
class Stage:
    """The gain rule just before one of its picks, on a field where all sites cost the same."""

    plan: Plan
    gap: float
    """How far the plan is below the best."""
    offers: Floats
    """What each site of the best plan would add now. Together they are at least the gap."""
    pick: int | None
    """None once no site adds anything."""
    gain: float


def stages(instance: Instance) -> list[Stage]:
    """One stage for each of the k picks that the budget buys."""
    (order, gains), found = picks_of(instance.by("gain")), []
    for k in range(int(instance.scenario.budget // instance.costs[0])):
        plan, offers = instance.plan_of(order[:k]), instance.gains(order[:k])[instance.best.chargers]
        pick, gain = (int(order[k]), float(gains[k])) if k < len(order) else (None, 0.0)
        found.append(Stage(plan, max(0.0, instance.best.quality - plan.quality), offers, pick, gain))
    return found


def gap_left(k: int, picks: int) -> float:
    """The largest share of the best plan that can be missing after some of k picks."""
    return (1 - 1 / k) ** picks
