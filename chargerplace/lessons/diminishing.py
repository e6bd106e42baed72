"""Why greedy works: diminishing returns, and the gap to the best plan that each pick closes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.lessons.rules import Contest, picks_of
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


def returns(contest: Contest, smaller: Sequence[int], larger: Sequence[int], site: int) -> Returns:
    plans = contest.plan_of(smaller), contest.plan_of(larger)
    sent = contest.plan_of([site]).received
    first, second = (np.minimum(sent, contest.scenario.devices.demand - plan.utility) for plan in plans)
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


def stages(contest: Contest) -> list[Stage]:
    """One stage for each of the k picks that the budget buys."""
    (order, gains), found = picks_of(contest.by("gain")), []
    for k in range(int(contest.scenario.budget // contest.costs[0])):
        plan, offers = contest.plan_of(order[:k]), contest.gains(order[:k])[contest.best.chargers]
        pick, gain = (int(order[k]), float(gains[k])) if k < len(order) else (None, 0.0)
        found.append(Stage(plan, max(0.0, contest.best.quality - plan.quality), offers, pick, gain))
    return found


def gap_left(k: int, picks: int) -> float:
    """The largest share of the best plan that can be missing after some of k picks."""
    return (1 - 1 / k) ** picks
