"""The cheapest plan when chargers may also stand at positions of its own choosing."""

from dataclasses import dataclass, replace

import numpy as np

from chargerplace.analysis.buying.placing.positions import MOUNTS, positions_to_try
from chargerplace.basics import checks
from chargerplace.basics.arrays import Ints
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.physics.reach import reach_of
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, cover_with
from chargerplace.scenario.editing import add_points, typical_height
from chargerplace.scenario.hardware import usual_charger_height
from chargerplace.scenario.points import Sites
from chargerplace.scenario.scenario import Scenario


@dataclass(frozen=True)
class Placed:
    before: CoverPlan
    after: CoverPlan
    """Its scenario has the new sites that it uses, and no others."""

    @property
    def added(self) -> int:
        return len(self.after.scenario.sites) - len(self.before.scenario.sites)

    @property
    def new_sites(self) -> Sites:
        sites = self.after.scenario.sites
        return sites.take(np.arange(len(sites) - self.added, len(sites)))


def usual_height(scenario: Scenario) -> float:
    """What the app offers: as high as most sites, or a ceiling's height where there are none."""
    return typical_height(scenario.sites) if len(scenario.sites) else usual_charger_height(scenario)


def place(
    scenario: Scenario, settings: Settings, mount: str = "both", height: float | None = None, watch: Watch | None = None
) -> Placed:
    """Sites are added only if they do better than the scenario's own. Without a `height`, they are as high as most."""
    if mount not in MOUNTS:
        raise ScenarioError(f"Chargers are placed on one of {', '.join(MOUNTS)}, not {quoted(mount)}.")
    prices = scenario.sites.cost[~scenario.sites.installed]
    if scenario.charger_cost == 1 and len(prices) and (prices > 1).all():
        raise ScenarioError(
            "Every site has a price of its own, but a new position has none. Give the price of a charger first "
            "(on the command line, --charger-cost)."
        )
    watch, own = watch or Watch(), len(scenario.sites)
    z = typical_height(scenario.sites) if height is None else checks.number(height, "The chargers' height")
    watch.on_progress(0.0, "Choosing positions to try")
    tried = positions_to_try(scenario, mount, z)
    before = cover_with(scenario, replace(settings, time_limit=None), watch=watch.quiet())

    def with_sites(rows: Ints) -> Scenario:
        more = {"z": z, "aim_deg": tried.aim_deg[rows], "tilt_deg": tried.tilt_deg[rows]}
        return add_points(scenario, "sites", tried.xy[rows], **more)

    wide = with_sites(np.arange(len(tried.xy)))
    start = Plan(wide, before.reach, np.r_[before.site_levels, np.zeros(len(tried.xy), dtype=np.int64)])
    found = cover_with(wide, settings, watch=watch, start=start)
    if (found.critical_working, found.working, -found.cost) <= (before.critical_working, before.working, -before.cost):
        found = replace(found, site_levels=start.site_levels)
    used = np.flatnonzero(found.site_levels[own:])
    result, levels = with_sites(used), np.r_[found.site_levels[:own], found.site_levels[own:][used]]
    after = replace(found, scenario=result, reach=reach_of(result), site_levels=levels, tried=len(tried.xy))
    return Placed(before, replace(after, stopped=watch.stop.is_set()))
