"""What a greedy pass has to choose from before one of its picks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from chargerplace.basics.arrays import Bools, Floats
from chargerplace.lessons.formula import Rule, highest
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.greedy import Pass


@dataclass(frozen=True, eq=False)
class Offers:
    rule: Rule
    gains: Floats
    """NaN for the candidates that are not on offer."""
    costs: Floats
    fits: Bools
    left: float

    @classmethod
    def after(cls, picks: int, one: Pass, rule: Rule, scenario: Scenario) -> Self:
        levels = one.levels - one.below
        fits = levels <= one.problem.allowance - one.paid_after(picks)
        costs = levels.astype(float) * scenario.model.p_min
        return cls(rule, one.gains_after(picks), costs, fits, budget_left(scenario, one, picks))

    @property
    def offered(self) -> Bools:
        return ~np.isnan(self.gains)

    @cached_property
    def scores(self) -> Floats:
        return self.rule.scores(self.gains, self.costs, self.left)

    @cached_property
    def top(self) -> Bools:
        """Those that tie for the next pick. Whatever its score, a candidate that adds nothing is never taken."""
        return highest(self.scores, self.fits & (self.gains > 0))


def budget_left(scenario: Scenario, one: Pass, picks: int) -> float:
    spent = (one.paid_after(picks) + int(scenario.installed_levels.sum())) * scenario.model.p_min
    return max(0.0, scenario.budget - spent)
