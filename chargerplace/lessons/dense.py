"""A tiny open field as one dense matrix: greedy under any rule, and the best plan by trying every one.

The solvers know only the paper's two scores, and take too long to set up for a search through thousands of fields.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from typing import Self

import numpy as np
from scipy.spatial.distance import cdist

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.lessons.formula import Rule, highest
from chargerplace.scenario.model import NOISE, TIE
from chargerplace.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Pick:
    site: int
    scores: Floats
    candidates: Bools
    """The sites that fitted the budget and added something."""
    left: float
    """The budget after this pick."""

    def ties_with(self, rival: int) -> bool:
        return bool(highest(self.scores, self.candidates)[rival])


@dataclass(frozen=True, eq=False)
class DenseInstance:
    power: Floats
    """What each site gives each device."""
    costs: Floats
    demand: Floats
    budget: float

    @classmethod
    def of(cls, scenario: Scenario, xy: Floats | None = None, levels: Ints | None = None) -> Self:
        """`xy` and `levels` stand in for the scenario's positions and its sites' levels."""
        xy, levels = scenario.positions if xy is None else xy, scenario.sites.level if levels is None else levels
        model = scenario.model
        power = model.base_power(cdist(xy[: len(levels)], xy[len(levels) :])) * levels[:, None]
        power[power < model.p_th * (1 - TIE)] = 0
        return cls(power, levels.astype(float) * model.p_min, scenario.devices.demand, scenario.budget)

    def quality(self, sites: Sequence[int]) -> float:
        return float(np.minimum(self.power[list(sites)].sum(axis=0), self.demand).sum())

    def gains(self, given: Iterable[int] = ()) -> Floats:
        """What each site would add to these."""
        taken = list(given)
        unmet = self.demand - self.power[taken].sum(axis=0)
        gains: Floats = np.minimum(self.power, unmet * (unmet > NOISE * self.demand)).sum(axis=1)
        gains[taken] = 0
        return gains

    def picks(self, rule: Rule) -> list[Pick]:
        """Keep taking the top score among the sites that fit and add something. In a tie the earlier site wins."""
        picks: list[Pick] = []
        free, left = np.ones(len(self.costs), dtype=bool), self.budget
        while (fitting := free & (self.costs <= left)).any():
            gains = self.gains(pick.site for pick in picks)
            if not (candidates := fitting & (gains > 0)).any():
                break
            scores = rule.scores(gains, self.costs, left)
            site = int(highest(scores, candidates).argmax())
            free[site], left = False, left - float(self.costs[site])
            picks.append(Pick(site, scores, candidates, left))
        return picks

    def order(self, rule: Rule) -> list[int]:
        return [pick.site for pick in self.picks(rule)]

    def share(self, *rules: Rule) -> float:
        """What the best of these rules reaches, as a share of the best plan. Where nothing is in reach, that is all."""
        return max(self.quality(self.order(rule)) for rule in rules) / self.optimum if self.optimum else 1.0

    @cached_property
    def optimum(self) -> float:
        return float(self._qualities.max())

    def best_with(self, sites: Sequence[int] = ()) -> list[int] | None:
        """The smallest best plan that has these sites, if there is one."""
        plans = _plans(len(self.costs))
        fitting = (self._qualities >= self.optimum * (1 - TIE)) & plans[:, list(sites)].all(axis=1)
        return np.flatnonzero(plans[fitting.argmax()]).tolist() if fitting.any() else None

    @cached_property
    def _qualities(self) -> Floats:
        plans = _plans(len(self.costs))
        return np.where(plans @ self.costs <= self.budget, np.minimum(plans @ self.power, self.demand).sum(axis=1), -1)


@cache
def _plans(sites: int) -> Floats:
    """Every set of sites as a row of 0 and 1: smaller sets first, then those with earlier sites."""
    return np.array(sorted(product((1.0, 0.0), repeat=sites), key=sum))
