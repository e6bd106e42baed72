"""Why the better of the two rules is safe: the quantities of the proof, on one field.

Let G be the ratio rule's picks up to the first time that its favourite site x does not fit. Then

    Q(G + x) <= Q(G) + Q(x) <= Q(ratio rule) + Q(gain rule's first pick),

so the better rule has half of Q(G + x). And G + x spends more than the budget, always at the best ratio on offer, so
it has at least 1 - 1/e of the best plan: all of it, if no two sites share a device.
"""

from dataclasses import dataclass

import numpy as np

from chargerplace.lessons.instance import Instance, picks_of
from chargerplace.planning.plan import Plan
from chargerplace.scenario.model import TIE


@dataclass(frozen=True)
class GreedyPrefix:
    taken: list[int]
    """G, in the order picked."""
    gains: list[float]
    blocked: int | None
    """x. There is none if every site that adds something fits, and the ratio rule's plan is then the best."""
    blocked_gain: float
    """What x would add to G."""
    overspent: Plan
    """G + x."""
    shared: bool
    """Whether two sites reach one device."""

    @property
    def order(self) -> list[int]:
        """The sites of G + x, as they were wanted."""
        return self.taken if self.blocked is None else [*self.taken, self.blocked]


def greedy_prefix(instance: Instance) -> GreedyPrefix:
    scenario, (order, gained) = instance.scenario, picks_of(instance.by("ratio"))
    blocked, blocked_gain, count = None, 0.0, 0
    for count in range(len(order) + 1):
        gains = instance.gains(order[:count]) * (instance.costs <= scenario.budget)
        ratios = gains / instance.costs
        taken_ratio = gained[count] / instance.costs[order[count]] if count < len(order) else 0.0
        if ratios.max() > taken_ratio * (1 + 2 * TIE) + 1e-15:
            blocked = int(np.argmax(ratios >= ratios.max() * (1 - TIE)))
            blocked_gain = float(gains[blocked])
            break
    taken = order[:count].tolist()
    _, reached, _ = instance.plan_of(range(len(instance.costs))).links()
    overspent = instance.plan_of(taken if blocked is None else [*taken, blocked])
    return GreedyPrefix(
        taken, gained[:count].tolist(), blocked, blocked_gain, overspent, len(set(reached)) < len(reached)
    )
