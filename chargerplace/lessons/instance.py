"""The two greedy rules and the best plan, on one field whose sites keep their own levels."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.lessons.dense import DenseInstance
from chargerplace.physics.reach import reach_of
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import solve_with
from chargerplace.scenario.scenario import Scenario

GREEDY_FLOOR = 1 - 1 / math.e
TWO_CHOICE_GUARANTEE = GREEDY_FLOOR / 2


class Instance:
    """Each plan is solved when it is first asked for."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.reach, self.dense = scenario, reach_of(scenario), DenseInstance.of(scenario)
        self.costs, self.gains = self.dense.costs, self.dense.gains
        self._plans: dict[str, Plan] = {}

    def by(self, algorithm: str) -> Plan:
        if algorithm not in self._plans:
            self._plans[algorithm] = solve_with(self.scenario, Settings(algorithm, fixed_levels=True), self.reach)
        return self._plans[algorithm]

    @cached_property
    def best(self) -> Plan:
        """The proven optimum at the sites' own levels, without chargers that add nothing."""
        plan = self.by("exact")
        for site in plan.chargers:
            fewer = self.plan_of(set(plan.chargers) - {site})
            plan = fewer if fewer.quality >= plan.quality else plan
        return plan

    def share(self, plan: Plan) -> float:
        """Its share of the best plan. Where nothing can be charged, every plan is the best."""
        optimum = self.by("exact").quality
        return plan.quality / optimum if optimum else 1.0

    def plan_of(self, sites: Iterable[int]) -> Plan:
        """These sites switched on, whatever they cost."""
        on = np.isin(np.arange(len(self.costs)), list(sites))
        return Plan(self.scenario, self.reach, self.scenario.sites.level * on)


def picks_of(plan: Plan) -> tuple[Ints, Floats]:
    """The sites in the order in which a one-pass rule took them, and what each gained."""
    (one,) = plan.passes
    return one.sites[one.picks], one.gains
