"""A plan in plain words: how good it is, and why it may surprise."""

import numpy as np

from chargerplace.basics.arrays import Ints
from chargerplace.basics.wording import amount, counted, listed, percent, percent_at_most
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario

_TCA, _IAA = "TCA (two-choice algorithm)", "IAA (iterative adjustment algorithm)"
_UNREACHED = "No usable site can reach it"


def highest_levels(scenario: Scenario, settings: Settings | None = None) -> Ints:
    """Every usable site at the highest level that the settings allow, whatever the budget."""
    top: Ints | int = scenario.model.max_level
    if settings and settings.uses_own_levels:
        top = scenario.sites.level
    elif settings and settings.level:
        top = settings.level
    return np.where(scenario.sites.installed, scenario.sites.level, top * ~scenario.barred)


def _full_power(scenario: Scenario) -> Ints:
    """Every usable site at the top level, also where a charger is installed at a lower one."""
    return scenario.model.max_level * ~scenario.barred


def shortfalls(plan: Plan) -> list[str]:
    """For each device, why its demand is not met, or nothing."""
    scenario, table = plan.scenario, plan.reach.table
    most, allowed = table.received(_full_power(scenario)), table.received(highest_levels(scenario, plan.settings))
    spots, enough = scenario.devices.spots, scenario.devices.spot_demand * (1 - TIE)
    causes = {
        "": plan.full,
        _UNREACHED: spots.all(most == 0),
        "Even all sites at full power give too little": ~spots.all(most >= enough),
        "Fixed or installed levels give too little": ~spots.all(allowed >= enough),
        "This plan has no budget left for it": np.full(len(plan.full), plan.spare_levels <= 0),
        "More chargers or higher levels would help": ~plan.full,
    }
    words = list(causes)
    return [words[first] for first in np.argmax(list(causes.values()), axis=0)]


def demands_are_nominal(plan: Plan) -> bool:
    """Whether demands are set so high that they cap nothing, as in Fig. 4. The share that is met then says little."""
    if plan.demand_met >= 0.1:
        return False
    received = plan.reach.table.received(plan.scenario.sites.level)
    return bool(received.any() and np.median(received[received > 0]) < 0.05 * plan.scenario.devices.demand.min())


def _limits_changes(plan: Plan) -> bool:
    return bool(plan.settings and plan.settings.limits_changes)


def verdict(plan: Plan) -> str | None:
    """What is proven about the plan."""
    if plan.gap is None:
        return None
    held = " at the sites' own levels" if plan.fixed_levels else ""
    if plan.settings and plan.settings.max_changes is not None:
        held = f" for {counted(plan.settings.max_changes, 'change')}"
    elif plan.full.all() and len(plan.bought) > 1:
        return "Meets all demand, but need not be the cheapest plan that does"
    if plan.proven_optimal:
        return f"Proven optimal{held}"
    return f"Within {percent_at_most(plan.gap)} of the best possible{held}"


def lead(plan: Plan) -> str | None:
    """The plan beside that of the paper's algorithm for the same problem."""
    if plan.baseline_quality is None or not plan.quality:
        return None
    rival = "Algorithm 2" if plan.fixed_levels else _IAA if _limits_changes(plan) else _TCA
    if plan.quality <= plan.baseline_quality * (1 + TIE):
        return f"As good as the paper's {rival}"
    if not plan.baseline_quality:
        return f"The paper's {rival} finds nothing here"
    return f"Delivers {percent(plan.quality / plan.baseline_quality - 1, 1)} more than the paper's {rival}"


def surprises(plan: Plan) -> list[str]:
    """Why the plan is empty, why budget is left over, and which devices no site can reach."""
    scenario = plan.scenario
    if not len(scenario.devices) or not len(scenario.sites):
        lacking = " and ".join(kind for kind in ("devices", "sites") if not len(getattr(scenario, kind)))
        return [f"There is nothing to plan yet: add some {lacking}."]
    notes = []
    free = plan.settings and not _limits_changes(plan)  # Budget that is left for want of changes needs no word.
    if free and not len(plan.chargers):
        notes.append(f"The plan is empty: {_why_unspent(plan)}")
    elif free and plan.spare_levels > 0:
        left = amount(scenario.budget - plan.power_used, scenario.units.power)
        notes.append(f"{left} of the budget is left over: {_why_unspent(plan)}")
    unreached = [name for name, why in zip(scenario.devices.ids, shortfalls(plan), strict=True) if why == _UNREACHED]
    if unreached:
        names = listed(unreached, 4)
        notes.append(f"No usable site can reach {counted(len(unreached), 'device')}, even at full power: {names}.")
    return notes + oddities(scenario)


def oddities(scenario: Scenario) -> list[str]:
    """What deserves a word under either goal."""
    xy, notes = scenario.positions, []
    if outside := int((xy != xy.clip(*np.reshape(scenario.field.bounds, (2, 2)))).any(axis=1).sum()):
        notes.append(f"The field leaves out {counted(outside, 'point')}. The plan still counts them.")
    if len(inside := np.flatnonzero(scenario.sites.installed & scenario.kept_out(scenario.sites.xy))):
        names = listed([scenario.sites.ids[row] for row in inside])
        notes.append(f"Installed inside a keep-out zone, and kept on: {names}.")
    return notes


def _why_unspent(plan: Plan) -> str:
    scenario, settings = plan.scenario, plan.settings
    step, unit = scenario.model.p_min, scenario.units.power
    if plan.full.all():
        return "every demand is met." if scenario.total_demand else "no device asks for any power."
    if scenario.barred.all():
        return "every site is ruled out or in a keep-out zone."
    if plan.spare_levels < 1:
        return f"the budget does not buy one level, which draws {amount(step, unit)}."

    # The sites that could still rise, and the lowest level at which each would reach a device that is short.
    table, top = plan.reach.table, highest_levels(scenario, settings)
    short_so_far = np.r_[0, np.cumsum(~plan.fed_spots[table.device])]
    helps = short_so_far[table.end] > short_so_far[table.end[:, :1]]
    helpful = (top > plan.site_levels) & helps[np.arange(len(top)), top]
    held = bool(settings and (settings.uses_own_levels or settings.level))
    if not helpful.any() and (helps[:, -1] & (_full_power(scenario) > top)).any():
        return "at the fixed or installed levels, no further site reaches a device that is short. Higher levels would."
    if not helpful.any():
        return "no site can give more to a device that is short. Add sites nearer to those devices."
    lowest = top if held else np.maximum(helps.argmax(axis=1), plan.site_levels + 1)
    cheapest = int((lowest - plan.site_levels)[helpful].min())
    if cheapest > plan.spare_levels:
        return f"the cheapest step that would help draws {amount(cheapest * step, unit)}."
    causes = {
        "fla": "the fixed-level algorithm fixes the levels first, and no further site helps and fits at its level.",
        "tca": "the two-choice algorithm raises one level at a time, and no single level adds anything.",
        "gpa": "no further site helps and fits at GPA's one level.",
    }
    return causes.get(plan.algorithm, "the search stopped before it found a use for it.")
