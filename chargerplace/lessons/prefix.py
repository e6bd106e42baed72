"""Why the better of the two rules is safe: the quantities of the proof, on one field.

Let G be the ratio rule's picks up to the first time that its favourite site x does not fit. Then

    Q(G + x) <= Q(G) + Q(x) <= Q(ratio rule) + Q(gain rule's first pick),

so the better rule has half of Q(G + x). And G + x spends more than the budget, always at the best ratio on offer, so
it has at least 1 - 1/e of the best plan: all of it, if no two sites share a device.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from chargerplace.basics.arrays import Ints
from chargerplace.lessons.formula import PER
from chargerplace.lessons.instance import Instance
from chargerplace.planning.plan import Plan
from chargerplace.scenario.model import TIE


@dataclass(frozen=True)
class Block:
    """One site of a plan, and what it adds to those before it."""

    site: int
    name: str
    cost: float
    gain: float
    blocked: bool
    """Whether it takes the plan over the budget."""

    @property
    def ratio(self) -> float:
        return PER * self.gain / self.cost


@dataclass(frozen=True)
class GreedyPrefix:
    picks: list[Block]
    """G, in the order picked."""
    blocked: Block | None
    """x. There is none if every site that adds something fits, and the ratio rule's plan is then the best."""
    overspent: Plan
    """G + x."""
    shared: bool
    """Whether two sites reach one device."""

    @property
    def taken(self) -> list[int]:
        return [block.site for block in self.picks]

    @property
    def blocks(self) -> list[Block]:
        """G + x, as they were wanted."""
        return [*self.picks, self.blocked] if self.blocked else self.picks


def by_ratio(instance: Instance, sites: Ints) -> Iterator[Block]:
    """Of these sites always the one of best ratio, until none adds anything or one has passed the budget."""
    taken, left = list[int](), instance.scenario.budget
    offered = np.isin(np.arange(len(instance.costs)), sites)
    while left >= 0 and (gains := instance.gains(taken) * offered).any():
        ratios = gains / instance.costs
        site = int(np.argmax(ratios >= ratios.max() * (1 - TIE)))
        cost = float(instance.costs[site])
        taken.append(site)
        left -= cost
        yield Block(site, instance.scenario.sites.ids[site], cost, float(gains[site]), left < 0)


def greedy_prefix(instance: Instance) -> GreedyPrefix:
    picks = list(by_ratio(instance, np.flatnonzero(instance.costs <= instance.scenario.budget)))
    overspent = instance.plan_of(block.site for block in picks)
    blocked = picks.pop() if picks and picks[-1].blocked else None
    return GreedyPrefix(picks, blocked, overspent, bool((np.count_nonzero(instance.dense.power, axis=0) > 1).any()))
