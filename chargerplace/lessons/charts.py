"""The data of the two charts that carry the proof. figures/teaching.py draws them."""

from collections.abc import Sequence
from dataclasses import dataclass

from chargerplace.lessons.formula import PER
from chargerplace.lessons.instance import Instance
from chargerplace.lessons.prefix import GreedyPrefix


@dataclass(frozen=True)
class Block:
    """One site of a plan, and what it adds to those before it."""

    name: str
    cost: float
    gain: float
    blocked: bool = False

    @property
    def ratio(self) -> float:
        return PER * self.gain / self.cost


@dataclass(frozen=True)
class RatioChart:
    """Two plans as blocks, each as wide as its cost and as tall as its ratio, tallest first."""

    overspent: Sequence[Block]
    best: Sequence[Block]
    budget: float


@dataclass(frozen=True)
class GapChart:
    """Q against the budget spent, pick by pick."""

    picks: Sequence[Block]
    best: float
    budget: float


def overspent_blocks(instance: Instance, prefix: GreedyPrefix) -> list[Block]:
    ids, gains = instance.scenario.sites.ids, [*prefix.gains, prefix.blocked_gain]
    return [
        Block(ids[site], float(instance.costs[site]), gain, site == prefix.blocked)
        for site, gain in zip(prefix.order, gains, strict=False)
    ]


def ratio_chart(instance: Instance, prefix: GreedyPrefix) -> RatioChart:
    ids, rest, taken, best = instance.scenario.sites.ids, instance.best.chargers.tolist(), list[int](), []
    while rest:
        gains = instance.gains(taken)
        site = rest.pop(int((gains / instance.costs)[rest].argmax()))
        taken.append(site)
        best.append(Block(ids[site], float(instance.costs[site]), float(gains[site])))
    return RatioChart(overspent_blocks(instance, prefix), best, instance.scenario.budget)
