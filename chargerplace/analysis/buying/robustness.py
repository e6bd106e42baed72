"""Will it work? Each device's spare, its chance when links scatter, and what happens if one charger fails."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from chargerplace.analysis.buying.placing.placer import place
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import ScenarioError
from chargerplace.planning.plan import Plan
from chargerplace.planning.reception import USUAL_SCATTER_DB as USUAL_SCATTER_DB
from chargerplace.planning.reception import scatter_of as scatter_of
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.model import TIE

MARGIN_STEP_DB = 3.0

_PLACED_DEVICES = 300


def spare_db(plan: Plan) -> Floats:
    return plan.spare_db


@dataclass(frozen=True, eq=False)
class Outlook:
    plan: Plan
    chances: Floats
    at_full_power: float | None
    """The expected number if every new charger is left at the top level. None if they are, or the budget forbids it."""
    other: Plan | None
    """The plan for a larger margin. On a small floor whose sites cannot meet that margin, it may add sites."""
    other_expected: float = 0.0

    @property
    def expected(self) -> float:
        return float(self.chances.sum())


def outlook(plan: Plan, watch: Watch | None = None) -> Outlook:
    """The chances, and what a larger margin would cost and buy."""
    watch, scenario, settings = watch or Watch(), plan.scenario, plan.settings or Settings()
    watch.on_progress(0.0, "Drawing the scatter")
    own, full = plan.chances, plan.site_levels.copy()
    full[plan.bought] = scenario.model.max_level
    can_rise = settings.covers and not np.array_equal(full, plan.site_levels)
    at_full = replace(plan, site_levels=full).expected if can_rise else None
    if plan.settings is None or scenario.margin_db + MARGIN_STEP_DB > 100:
        return Outlook(plan, own, at_full, None)
    watch.on_progress(0.4, "Planning with a larger margin")
    careful = scenario.replace(margin_db=scenario.margin_db + MARGIN_STEP_DB)
    other = solve_with(careful, replace(settings, time_limit=None), plan.reach, watch.quiet())
    if settings.covers and other.working < plan.working and len(scenario.devices) <= _PLACED_DEVICES:
        with suppress(ScenarioError):  # Where no position helps, the plan at the scenario's own sites stands.
            other = place(careful, other.settings or settings, watch=watch.quiet()).after
    return Outlook(plan, own, at_full, other, other.expected)


@dataclass(frozen=True)
class Failure:
    site: int
    stopped: Ints
    """The devices that work, but not without this charger."""


def failures(plan: Plan) -> list[Failure]:
    """Each charger's failure, worst first: by the critical devices that stop, then by all that do."""
    devices, (site, row, power) = plan.scenario.devices, plan.spot_links()
    device = devices.spots.owner[row]
    stops = plan.full[device] & (plan.at_spots[row] - power < plan.needs[row] * (1 - TIE))
    stops &= devices.demand[device] > 0
    groups = np.split(device[stops], np.searchsorted(site[stops], plan.chargers[1:]))
    found = [Failure(int(k), np.unique(group)) for k, group in zip(plan.chargers, groups, strict=False)]
    return sorted(found, key=lambda one: (-devices.critical[one.stopped].sum(), -len(one.stopped)))
