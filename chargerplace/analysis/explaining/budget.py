"""What more budget would buy, and what budget a target needs."""

from dataclasses import dataclass, replace

import numpy as np

from chargerplace.analysis.explaining.explain import highest_levels
from chargerplace.basics import checks
from chargerplace.basics.arrays import tidy
from chargerplace.physics.reach import reach_of
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, effort_for, solve_with
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario

_FULL_EFFORT_SITES = 100


@dataclass(frozen=True)
class CurvePoint:
    """Shares of the total demand at one budget."""

    budget: float
    best: float
    tca: float
    bound: float


@dataclass(frozen=True)
class LeastBudget:
    plan: Plan
    """The cheapest plan found that meets the target, or else that gives the most that the sites can."""
    reached: bool
    at_least: float
    """It is proven that no smaller budget than this gives as much."""


class _Solver:
    """`best` at many budgets. On a large scenario each gets a part of the usual search."""

    def __init__(self, scenario: Scenario, watch: Watch, fixed_levels: bool = False) -> None:
        self.scenario, self.watch, self.reach = scenario, watch, reach_of(scenario)
        self.settings = Settings(fixed_levels=fixed_levels)
        self.effort = effort_for(len(scenario.sites), _FULL_EFFORT_SITES)
        self.everything = Plan(scenario, self.reach, highest_levels(scenario, self.settings))
        self.least = int(scenario.installed_levels.sum())

    def at(self, allowance: int, start: Plan | None = None) -> Plan:
        scenario = self.scenario.replace(budget=self.cost(allowance))
        return solve_with(scenario, self.settings, self.reach, self.watch.quiet(), start=start, effort=self.effort)

    def cost(self, allowance: int) -> float:
        return float(tidy(allowance * self.scenario.model.p_min))

    def saturated(self) -> Plan:
        """A plan that gives all that the sites can, with no level that adds nothing."""
        return self.at(int(self.everything.site_levels.sum()), self.everything)


def budget_range(scenario: Scenario) -> dict[str, float]:
    """In levels of `step`: the budget, what the installed chargers take, and what every usable site could."""
    levels, most = scenario.model.levels_in(scenario.budget), int(highest_levels(scenario).sum())
    least = min(levels, int(scenario.installed_levels.sum()))
    return {"levels": levels, "least": least, "most": max(most, levels), "step": scenario.model.p_min}


def budget_curve(
    scenario: Scenario, watch: Watch | None = None, known: Plan | None = None, points: int = 13
) -> list[CurvePoint]:
    """Demand met by `best` and by TCA, up to where more budget buys nothing or to three times today's.

    Each search starts from the plan of the budget before, so the curve never goes down. `known` is a plan by `best`
    at today's budget, which the curve then does not fall below. With fixed levels in it, the curve keeps to them too.
    """
    watch = watch or Watch()
    solver = _Solver(scenario, watch, bool(known and known.fixed_levels))
    today, enough = scenario.model.levels_in(scenario.budget), int(solver.saturated().site_levels.sum())
    most = max(min(enough, max(3 * today, solver.least + points)), min(today, 2 * enough), solver.least + 1)
    if most < enough and solver.at(most).quality <= solver.at(max(today, solver.least)).quality:
        most = enough  # More budget does help, but only further on.
    steps = set(np.linspace(solver.least, most, points).round().astype(int).tolist())
    if solver.least <= today <= most:
        crowding = {allowance for allowance in steps if abs(allowance - today) < (most - solver.least) / (3 * points)}
        steps = (steps - (crowding - {solver.least})) | {today}
    total, curve, plan = scenario.total_demand or 1, list[CurvePoint](), None
    for allowance in sorted(steps):
        watch.on_progress(len(curve) / len(steps), f"Budget {len(curve) + 1} of {len(steps)}")
        given = known if allowance == today else None
        plan = solver.at(allowance, max(filter(None, (plan, given)), key=lambda one: one.quality, default=None))
        if watch.stop.is_set():
            break
        best = max(plan.quality / total, curve[-1].best if curve else 0.0)
        bound = min(one.upper_bound for one in (plan, given) if one and one.upper_bound is not None) / total
        curve.append(CurvePoint(plan.scenario.budget, best, (plan.baseline_quality or 0.0) / total, max(bound, best)))
    # A ceiling at one budget also holds at every smaller one.
    ceilings = np.minimum.accumulate([point.bound for point in reversed(curve)])[::-1]
    return [replace(point, bound=float(ceiling)) for point, ceiling in zip(curve, ceilings, strict=True)]


def least_budget(scenario: Scenario, share: float, watch: Watch | None = None) -> LeastBudget:
    """Bisect on the budget for a share of the total demand, or for all that the sites can give if that is less."""
    watch = watch or Watch()
    solver = _Solver(scenario, watch)
    target = checks.number(share, "The target share", 0, 1) * scenario.total_demand * (1 - TIE)
    found = solver.saturated()
    reached = found.quality >= target
    target = min(target, found.quality * (1 - TIE))
    low, high, proven = solver.least, int(found.site_levels.sum()), solver.least
    span = np.log2(high - low + 2)
    while low < high and not watch.stop.is_set():
        watch.on_progress(1 - np.log2(high - low + 1) / span, "Narrowing down the budget")
        middle = (low + high) // 2
        plan = solver.at(middle)
        if plan.quality >= target:
            found, high = plan, int(plan.site_levels.sum())
        else:
            low = middle + 1
            if plan.upper_bound is not None and plan.upper_bound < target:
                proven = low
    # The plan may come from a larger budget. Its bound holds here too, but TCA's figure for that budget does not.
    found = replace(found, scenario=scenario.replace(budget=solver.cost(high)), baseline_quality=None)
    return LeastBudget(found, reached, solver.cost(proven))
