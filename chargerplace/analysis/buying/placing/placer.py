"""The cheapest plan when chargers may also hang at positions of its own choosing, or be aimed anew."""

from dataclasses import dataclass, replace

import numpy as np

from chargerplace.analysis.buying.placing.aiming import turned
from chargerplace.analysis.buying.placing.positions import MOUNTS, Candidates
from chargerplace.analysis.buying.placing.proposing import NewPositions, OtherAims
from chargerplace.analysis.buying.placing.search import Search, rank_of
from chargerplace.analysis.buying.placing.space import Space
from chargerplace.basics import checks
from chargerplace.basics.arrays import Ints
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import amount, listed
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.reception import cover_setup
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, cover_plan, cover_with
from chargerplace.scenario import editing
from chargerplace.scenario.hardware import usual_charger_height
from chargerplace.scenario.mounting import tape_measured
from chargerplace.scenario.points import Sites
from chargerplace.scenario.scenario import Scenario


@dataclass(frozen=True)
class Placed:
    before: CoverPlan
    after: CoverPlan
    """Its scenario has the new sites that it uses, and no others."""
    note: str = ""
    """Why the chargers were not kept indoors, if they were not."""

    @property
    def added(self) -> int:
        return len(self.after.scenario.sites) - len(self.before.scenario.sites)

    @property
    def new_sites(self) -> Sites:
        sites = self.after.scenario.sites
        return sites.take(np.arange(len(sites) - self.added, len(sites)))


def usual_height(scenario: Scenario) -> float:
    """As high as most sites. Where there are none, or they are no higher than the devices, as a ceiling."""
    sites, devices = scenario.sites, scenario.devices
    if len(sites) and (not scenario.has_heights or editing.typical_height(sites) > editing.typical_height(devices)):
        return editing.usual_height(scenario, "sites")
    return float(tape_measured(scenario, np.array(usual_charger_height(scenario))))


def place(
    scenario: Scenario,
    settings: Settings,
    mount: str = "both",
    height: float | None = None,
    watch: Watch | None = None,
    *,
    effort: float = 1.0,
    last: Plan | None = None,
) -> Placed:
    """Sites are added only if they do better than the scenario's own.

    Args:
        height: the z of the new chargers. Without it they hang at the usual height, and a flat floor stays flat.
        effort: the part of the usual work to do.
        last: the plan of an earlier try, whose scenario has more sites. If those could have been chosen now, the result
            is no worse.
    """
    if mount not in MOUNTS:
        raise ScenarioError(f"Chargers are placed on one of {', '.join(MOUNTS)}, not {quoted(mount)}.")
    prices = scenario.sites.cost[~scenario.sites.installed]
    if scenario.charger_cost == 1 and len(prices) and (prices > 1).all():
        raise ScenarioError(
            "Every site has a price of its own, but a new position has none. Give the price of a charger first "
            "(on the command line, --charger-cost)."
        )
    if height is None:
        height = usual_height(scenario) if scenario.has_heights else editing.usual_height(scenario, "sites")
    z, watch = checks.number(height, "The chargers' height"), watch or Watch()
    require_devices(scenario)
    _require_reach(scenario, settings, z)
    space, before = Space(scenario, z, mount), _at_own_sites(scenario, settings, watch, effort)
    search = Search(NewPositions(before, space), settings, watch)
    search.offer(Candidates.none(), before.site_levels)
    if last:
        search.offer(*_still_allowed(last, space))
    standing = max(before, search.best.plan, key=rank_of)
    found = search.run(effort).plan
    if not (len(scenario.sites) or found.tried or watch.stop.is_set()):
        where = {"both": "", "ceiling": " on the ceiling", "walls": " along the walls"}[mount]
        zones = " outside the keep-out zones" if scenario.zones else ""
        raise ScenarioError(f"No position{where}{zones} reaches a device.")
    return Placed(before, _finished(max(standing, found, key=rank_of), search), _note(space))


def aim(scenario: Scenario, settings: Settings, watch: Watch | None = None, *, effort: float = 1.0) -> Placed:
    """Choose among the scenario's own sites, and aim the chosen ones. Installed chargers stay as they are."""
    if scenario.antenna is None:
        raise ScenarioError("These chargers have no beam, so there is nothing to aim.")
    if (scenario.sites.installed | scenario.barred).all():
        raise ScenarioError("There are no sites for new chargers to aim. Add some, or have the chargers placed.")
    require_devices(scenario)
    watch = watch or Watch()
    before = _at_own_sites(scenario, settings, watch, effort)
    search = Search(proposer := OtherAims(before), settings, watch)
    search.offer(proposer.own, before.site_levels[np.r_[np.flatnonzero(scenario.sites.installed), proposer.own.site]])
    found, plan, levels = search.run(effort), before, scenario.installed_levels
    if rank_of(found.plan) > rank_of(before):
        levels[found.chosen.site] = found.plan.site_levels[found.plan.bought]
        plan = cover_plan(turned(scenario, found.chosen), levels, settings)
    return Placed(before, _finished(plan, search))


def require_devices(scenario: Scenario) -> None:
    if not scenario.devices.demand.any():
        raise ScenarioError("There are no devices that ask for power yet. Add some first.")


def _require_reach(scenario: Scenario, settings: Settings, z: float) -> None:
    radius = cover_setup(scenario, settings).weakened.radius(scenario.model.max_level)
    if radius <= abs(z - scenario.devices.z[scenario.devices.demand > 0]).min():
        reach, up = amount(radius, scenario.units.length, 3), amount(z, scenario.units.length, 6)
        raise ScenarioError(f"A charger reaches {reach}, so from a height of {up} it reaches no device.")


def _at_own_sites(scenario: Scenario, settings: Settings, watch: Watch, effort: float) -> CoverPlan:
    watch.on_progress(0.0, "Planning with the sites as they are")
    return cover_with(scenario, replace(settings, time_limit=None), watch=watch.quiet(), effort=effort)


def _still_allowed(last: Plan, space: Space) -> tuple[Candidates, Ints]:
    """Those of an earlier try's new sites that could be chosen now, and its levels at the own sites and at these."""
    sites, own, levels = last.scenario.sites, space.scenario.sites, last.levels
    rows = np.flatnonzero(~np.isin(sites.ids, own.ids) & (sites.z == space.z) & space.allows(sites.xy))
    earlier = replace(Candidates.at(sites.xy, space.z), aim_deg=sites.aim_deg, tilt_deg=sites.tilt_deg)[rows]
    return earlier, np.r_[[levels.get(name, 0) for name in own.ids], last.site_levels[rows]].astype(np.int64)


def _finished(plan: CoverPlan, search: Search) -> CoverPlan:
    """With what the search has proven, which holds for any plan that is as good as its own."""
    best = search.best.plan
    if best.tried and rank_of(best) == rank_of(plan):
        plan = replace(plan, cost_bound=best.cost_bound, most_proven=best.most_proven, tried=best.tried)
    return replace(plan, settings=best.settings, seconds=search.seconds(), stopped=search.watch.stop.is_set())


def _note(space: Space) -> str:
    scenario, found = space.scenario, space.enclosure
    anywhere = "chargers may hang anywhere on the field"
    if found.holds_all:
        return ""
    if not space.walls:
        cause = "No wall is as high as the chargers" if scenario.walls else "There are no walls"
        return f"{cause}, so {'the edges of the field stand in for them' if space.on_walls else anywhere}."
    if found.area.is_empty:
        return f"The walls enclose no area around the devices, so {anywhere}."
    names = [scenario.devices.ids[row] for row in np.unique(scenario.devices.spots.owner[found.outside])]
    verb = "lies" if len(names) == 1 else "lie"
    return f"{listed(names)} {verb} outside the walls, so {anywhere}, outdoors too."
