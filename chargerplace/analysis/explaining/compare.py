"""Every algorithm on one scenario."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from chargerplace.analysis.explaining.tables import Columns, with_unit
from chargerplace.basics.wording import counted
from chargerplace.physics.reach import Reach, reach_of
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.registry import ALGORITHMS, IAA, Algorithm

COMPARE_SECONDS = 10.0
VARIANTS = {"one": "Uniform power levels", "own": "Non-uniform power levels", "free": "Choosing the power levels"}
"""The paper's three problems, by their rule for levels: one for all sites, each site's own, or free."""


def variant_of(algorithm: Algorithm) -> str:
    return algorithm.levels if algorithm.levels in VARIANTS else "free"


@dataclass(frozen=True)
class Entry:
    """One algorithm's plan, beside the proven ceiling."""

    name: str
    title: str
    plan: Plan
    levels_rule: str
    """A key of VARIANTS, or "kept" under a limit on changes."""
    bound: float
    """No plan with free levels is better than this. Under a limit on changes, none that keeps to it."""

    @property
    def share_of_bound(self) -> float:
        return min(1.0, self.plan.quality / self.bound) if self.bound else 1.0

    @property
    def levels_text(self) -> str:
        if self.levels_rule == "one":
            chosen = self.plan.site_levels[~self.plan.scenario.sites.installed].max(initial=0)
            return f"fixed: all {chosen}" if chosen else "fixed: one for all"
        if self.plan.settings and self.plan.settings.max_changes is not None:
            return counted(self.plan.settings.max_changes, "change")
        return "fixed: own" if self.levels_rule == "own" else "free"

    def to_dict(self) -> dict[str, Any]:
        return {**self.plan.to_dict(), "share_of_bound": self.share_of_bound, "seconds": self.plan.seconds}


def compare(scenario: Scenario, time_limit: float = COMPARE_SECONDS, watch: Watch | None = None) -> list[Entry]:
    """Run each algorithm, and `best` once more at the sites' own levels. The time limit is for `exact`.

    GPA gets the level at which it does best. If stopped, the result holds the algorithms that had finished.
    """
    watch, reach = watch or Watch(), reach_of(scenario)
    runs = {name: Settings(name, time_limit=time_limit if name == "exact" else None) for name in ALGORITHMS}
    runs["best-fixed"] = Settings("best", fixed_levels=True)
    plans: dict[str, Plan] = {}
    for name in sorted(runs, key=lambda name: name == "exact"):
        watch.on_progress(len(plans) / len(runs), f"Running {runs[name].method.title}")
        plan = solve_with(scenario, runs[name], reach, watch.quiet())
        if watch.stop.is_set() and plans:
            break
        plans[name] = plan

    bound = min(plans[name].upper_bound or 0.0 for name in ("best", "exact") if name in plans)
    entries = []
    for name, settings in runs.items():
        if name in plans:
            rule = "own" if settings.uses_own_levels else variant_of(settings.method)
            title = "Best at own levels" if name == "best-fixed" else settings.method.title
            entries.append(Entry(name, title, plans[name], rule, bound))
    return sorted(entries, key=lambda entry: entry.levels_rule != "free")


def compare_kept(scenario: Scenario, settings: Settings, watch: Watch | None = None) -> list[Entry]:
    """The algorithms that keep to the limit on changes in these settings."""
    reach, quiet, best = reach_of(scenario), (watch or Watch()).quiet(), ALGORITHMS["best"]
    rules = Settings(previous=settings.previous, max_changes=settings.max_changes, seed=settings.seed)
    plans = {one: solve_with(scenario, replace(rules, algorithm=one.name), reach, quiet) for one in (best, IAA)}
    bound = plans[best].upper_bound or 0.0
    return [Entry(f"{one.name}-kept", f"{one.title}, kept plan", plan, "kept", bound) for one, plan in plans.items()]


def comparison_table(entries: list[Entry]) -> Columns:
    """One row for each algorithm, with units in the headings."""
    plans, unit = [entry.plan for entry in entries], entries[0].plan.scenario.units.power
    return {
        "Algorithm": [entry.title for entry in entries],
        "Levels": [entry.levels_text for entry in entries],
        "Demand met (%)": [100 * plan.demand_met for plan in plans],
        with_unit("Quality Q", unit): [plan.quality for plan in plans],
        "Share of the bound (%)": [100 * entry.share_of_bound for entry in entries],
        with_unit("Power", unit): [plan.power_used for plan in plans],
        "Chargers": [len(plan.chargers) for plan in plans],
        "Time (ms)": [round(1000 * plan.seconds, 2) for plan in plans],
    }


def reference_optima(scenario: Scenario, settings: Settings, reach: Reach, effort: float) -> tuple[Plan, ...]:
    """The plan of `best` under the rules of these settings and, if they fix the levels, with free ones too."""
    settings, sites = settings.effective(), scenario.sites
    if settings.limits_changes:
        return (solve_with(scenario, replace(settings, algorithm="best"), reach, effort=effort),)
    free = solve_with(scenario, Settings(), reach, effort=effort)
    if settings.level:
        scenario = scenario.replace(sites=replace(sites, level=np.where(sites.installed, sites.level, settings.level)))
    elif not settings.fixed_levels:
        return (free,)
    return solve_with(scenario, Settings(fixed_levels=True), reach, effort=effort), free
