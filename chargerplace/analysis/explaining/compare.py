"""Every algorithm on one scenario."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from chargerplace.basics.arrays import Ints
from chargerplace.physics.reach import Reach, reach_of
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.registry import ALGORITHMS

COMPARE_SECONDS = 10.0


@dataclass(frozen=True)
class Entry:
    """One algorithm's plan, beside the proven ceiling."""

    name: str
    title: str
    plan: Plan
    levels_rule: str
    """"free", "own" or "one"."""
    bound: float
    """No plan with free levels is better than this."""

    @property
    def share_of_bound(self) -> float:
        return min(1.0, self.plan.quality / self.bound) if self.bound else 1.0

    @property
    def levels_text(self) -> str:
        if self.levels_rule == "one":
            chosen = self.plan.site_levels[~self.plan.scenario.sites.installed].max(initial=0)
            return f"fixed: all {chosen}" if chosen else "fixed: one for all"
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
            rule = "own" if settings.uses_own_levels else "one" if settings.method.levels == "one" else "free"
            title = "Best at own levels" if name == "best-fixed" else settings.method.title
            entries.append(Entry(name, title, plans[name], rule, bound))
    return sorted(entries, key=lambda entry: entry.levels_rule != "free")


def yardstick(
    scenario: Scenario, settings: Settings, reach: Reach | None = None, watch: Watch | None = None, effort: float = 1.0
) -> Plan:
    """The plan of `best` under the same rule for levels as these settings have."""
    settings, sites = settings.effective(), scenario.sites
    if settings.limits_changes:
        return solve_with(scenario, replace(settings, algorithm="best"), reach, watch, effort=effort)
    if settings.level:
        scenario = scenario.replace(sites=replace(sites, level=np.where(sites.installed, sites.level, settings.level)))
    return solve_with(
        scenario, Settings(fixed_levels=settings.fixed_levels or bool(settings.level)), reach, watch, effort=effort
    )


def differing_sites(first: Plan, second: Plan) -> Ints:
    return np.flatnonzero(first.site_levels != second.site_levels)
