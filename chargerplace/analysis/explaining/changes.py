"""What must be done to an earlier plan, and what each further change buys."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from chargerplace.basics.wording import counted
from chargerplace.planning.plan import Plan
from chargerplace.planning.posing import fewest_changes, previous_levels
from chargerplace.planning.settings import Levels, Settings
from chargerplace.planning.solving import Watch, effort_for, solve_with
from chargerplace.scenario.scenario import Scenario

ACTIONS = ("Remove", "Lower", "Raise", "Add")
"""In the order of the work, which then never passes the budget on the way."""
_FULL_EFFORT_SITES = 100


@dataclass(frozen=True)
class Change:
    site: int
    old: int
    new: int

    @property
    def action(self) -> str:
        if self.new > self.old:
            return "Raise" if self.old else "Add"
        return "Lower" if self.new else "Remove"

    @property
    def words(self) -> str:
        if not self.old or not self.new:
            return f"Add a charger at level {self.new}" if self.new else f"Remove the charger, at level {self.old}"
        return f"{self.action} from level {self.old} to {self.new}"


def work_list(plan: Plan) -> list[Change] | None:
    """None without an earlier plan, or if that names a site that has gone."""
    previous = plan.settings.previous if plan.settings else None
    if previous is None or any(name not in plan.scenario.sites.index for name, _ in previous):
        return None
    old, new = previous_levels(plan.scenario, previous), plan.site_levels
    changes = (Change(k, int(old[k]), int(new[k])) for k in np.flatnonzero(old != new).tolist())
    return sorted(changes, key=lambda change: ACTIONS.index(change.action))


def count_of(changes: list[Change]) -> int:
    """In levels."""
    return sum(abs(change.new - change.old) for change in changes)


def summary(changes: list[Change]) -> str:
    if not changes:
        return "The kept plan stays as it is."
    parts = ", ".join(f"{action.lower()} {count}" for action, count in Counter(one.action for one in changes).items())
    return f"{counted(count_of(changes), 'change')}, at {counted(len(changes), 'site')}: {parts}."


def changes_curve(
    scenario: Scenario, previous: Levels, watch: Watch | None = None, known: Plan | None = None, points: int = 13
) -> dict[int, Plan]:
    """The plan of `best` for some limits, from the fewest possible to as many as a fresh plan would take.

    Each search starts from the plan before, so the curve never goes down. Nor is it below `known`, a plan with a limit.
    """
    watch, least = watch or Watch(), fewest_changes(scenario, previous)
    effort = effort_for(len(scenario.sites), _FULL_EFFORT_SITES)
    fresh = solve_with(scenario, Settings(previous=previous), watch=watch.quiet(), effort=effort)
    given = {count_of(work_list(plan) or []): plan for plan in (fresh, known) if plan}
    limits = {*np.linspace(least, max(given), points).round().astype(int).tolist(), *given}
    curve: dict[int, Plan] = {}
    for limit in sorted(limits):
        watch.on_progress(len(curve) / len(limits), f"Limit {len(curve) + 1} of {len(limits)}")
        start = max([*curve.values(), *filter(None, [given.get(limit)])], key=lambda plan: plan.quality, default=None)
        settings = Settings(previous=previous, max_changes=limit)
        plan = solve_with(scenario, settings, fresh.reach, watch.quiet(), start=start, effort=effort)
        if watch.stop.is_set():
            break
        curve[limit] = replace(plan, site_levels=start.site_levels) if start and plan.quality < start.quality else plan
    return curve
