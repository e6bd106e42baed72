"""Will it work? Each device's spare, its chance when links scatter, and what happens if one charger fails."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from chargerplace.analysis.buying.placing.placer import place
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import ScenarioError
from chargerplace.physics.reach import reach_in
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario

USUAL_SCATTER_DB = 4.5
"""Indoors, from a fit to 972 links in one office at 2.4 GHz. No such figure was found for 915 MHz."""
MARGIN_STEP_DB = 3.0

_PLACED_DEVICES = 300
_DEPTH, _DEEPEST_DB = 3.0, 15.0
"""Links count down to this many standard deviations below the threshold, but no further than this."""
_DRAWS, _LEAST_DRAWS, _DRAWN_LINKS, _LINKS_PER_BATCH = 2000, 100, 20_000_000, 2_000_000


def scatter_of(scenario: Scenario) -> float:
    return USUAL_SCATTER_DB if scenario.scatter_db is None else scenario.scatter_db


def spare_db(plan: Plan) -> Floats:
    """By how many dB all of a device's links could weaken, beyond the margin, before it stops working.

    That is negative for one that is short, and NaN for one that gets nothing or needs nothing. As links weaken the
    faintest drop below the threshold, so it is the best over keeping only the k strongest.
    A device that moves has the least of its stays.
    """
    demand, (_, device, power) = plan.scenario.devices.spot_demand, plan.spot_links()
    order = np.lexsort((-power, device))
    device, power = device[order], power[order]
    rank, total = np.arange(len(device)) - np.searchsorted(device, device), power.copy()
    for k in range(1, rank.max(initial=0) + 1):
        at = np.flatnonzero(rank == k)
        total[at] += total[at - 1]
    room = np.zeros(len(demand))
    with np.errstate(divide="ignore"):
        np.maximum.at(room, device, np.minimum(power / plan.scenario.model.p_th, total / demand[device]))
        spare = plan.scenario.devices.spots.least(np.where((room > 0) & (demand > 0), 10 * np.log10(room), np.nan))
    return np.where(plan.full, np.maximum(spare, 0), spare)


def chances(plan: Plan, seed: int = 0) -> Floats:
    """The chance that each device works when every link is off by its own normal draw in dB.

    The margin is left out, since the scatter is what it stands for. A link too weak to count can be lucky too.
    """
    scenario, scatter = plan.scenario, scatter_of(plan.scenario)
    model = scenario.model
    faint = replace(model, p_th=model.p_th * 10 ** (-min(_DEPTH * scatter, _DEEPEST_DB) / 10))
    table = reach_in(replace(plan.reach.setup.only(plan.chargers), model=faint, margin_db=0.0)).table
    _, device, power = table.links(np.arange(len(plan.chargers)), plan.site_levels[plan.chargers])

    draws = int(np.clip(_DRAWN_LINKS // max(1, len(power)), _LEAST_DRAWS, _DRAWS))
    batch, generator = max(1, _LINKS_PER_BATCH // max(1, len(power), table.device_count)), np.random.default_rng(seed)
    adder = sparse.csr_array((np.ones(len(power)), (device, np.arange(len(power)))), (table.device_count, len(power)))
    need, worked = scenario.devices.spot_demand[:, None] * (1 - TIE), np.zeros(table.device_count)
    for done in range(0, draws, batch):
        luck = generator.standard_normal((len(power), min(batch, draws - done)), dtype=np.float32)
        drawn = power[:, None] * np.exp(np.float32(scatter * np.log(10) / 10) * luck)
        worked += (adder @ (drawn * (drawn >= model.p_th * (1 - TIE))) >= need).sum(axis=1)
    first = scenario.devices.spots.first  # The stays of one device have draws of their own, so their chances multiply.
    return np.multiply.reduceat(worked / draws, first) if len(first) else worked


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
    own, full = chances(plan), plan.site_levels.copy()
    full[plan.bought] = scenario.model.max_level
    can_rise = settings.covers and not np.array_equal(full, plan.site_levels)
    at_full = float(chances(replace(plan, site_levels=full)).sum()) if can_rise else None
    if plan.settings is None or scenario.margin_db + MARGIN_STEP_DB > 100:
        return Outlook(plan, own, at_full, None)
    watch.on_progress(0.4, "Planning with a larger margin")
    careful = scenario.replace(margin_db=scenario.margin_db + MARGIN_STEP_DB)
    other = solve_with(careful, replace(settings, time_limit=None), plan.reach, watch.quiet())
    if settings.covers and other.working < plan.working and len(scenario.devices) <= _PLACED_DEVICES:
        with suppress(ScenarioError):  # Where no position helps, the plan at the scenario's own sites stands.
            other = place(careful, other.settings or settings, watch=watch.quiet()).after
    return Outlook(plan, own, at_full, other, float(chances(other).sum()))


@dataclass(frozen=True)
class Failure:
    site: int
    stopped: Ints
    """The devices that work, but not without this charger."""


def failures(plan: Plan) -> list[Failure]:
    """Each charger's failure, worst first: by the critical devices that stop, then by all that do."""
    devices, (site, row, power) = plan.scenario.devices, plan.spot_links()
    device = devices.spots.owner[row]
    stops = plan.full[device] & (plan.at_spots[row] - power < devices.demand[device] * (1 - TIE))
    stops &= devices.demand[device] > 0
    groups = np.split(device[stops], np.searchsorted(site[stops], plan.chargers[1:]))
    found = [Failure(int(k), np.unique(group)) for k, group in zip(plan.chargers, groups, strict=False)]
    return sorted(found, key=lambda one: (-devices.critical[one.stopped].sum(), -len(one.stopped)))
