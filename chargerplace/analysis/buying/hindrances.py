"""Why a device does not work under the second goal, and what would help. Each cause is found by taking it away."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.special import ndtri

from chargerplace.analysis.buying.mending import reading_count
from chargerplace.basics.arrays import Bools, Ints
from chargerplace.basics.wording import amount
from chargerplace.planning.chances import Simulation
from chargerplace.planning.plan import Plan
from chargerplace.planning.reception import scatter_of
from chargerplace.planning.solving import cover_plan
from chargerplace.scenario.editing import typical_height
from chargerplace.scenario.readings import without_readings

_NEARER = "Have the chargers placed anew, add a site nearer by"
_CAUSES = {
    "level": ("an installed charger is set too low", "Raise that charger's level."),
    "zones": ("only ruled-out or keep-out sites would do", "Allow one of them, or add a site just outside the zone."),
    "readings": ("it measures less than the model says", "Add a site nearer by, or have a charger placed for you."),
    "beam": ("no beam points there", "Aim a site nearby, or have your sites aimed for you."),
    "walls": ("walls take too much of the power", "Add a site in plain view, or have a charger placed for you."),
    "margin": ("short of the margin", f"{_NEARER}, or accept a smaller margin."),
    "survive": ("it depends on one charger", "Add a second site near it, or have the chargers placed for you."),
    "chance": ("too little power to spare", f"{_NEARER}, or ask for a lower chance."),
}
_DRAWS = 2048


@dataclass(frozen=True, eq=False)
class Hindrance:
    why: str
    help: str
    devices: Ints


def hindrances(plan: Plan) -> list[Hindrance]:
    """Each short device under the fewest causes without which it could work."""
    left, causes, found = np.flatnonzero(~plan.full), _causes_in(plan), []
    far = left[:0]
    for count in range(len(causes) + 1):
        if count == 2 and len(left):  # Those that no combination helps need not be tried with each.
            helped = _works(plan, left, causes)
            left, far = left[helped], left[~helped]
        for removed in combinations(causes, count):
            if len(left) and (helped := _works(plan, left, removed)).any():
                found.append(_named(plan, removed, left[helped]))
                left = left[~helped]
    return found + _out_of_range(plan, np.sort(np.r_[left, far]))


def _causes_in(plan: Plan) -> list[str]:
    scenario, settings, sites = plan.scenario, plan.asked, plan.scenario.sites
    present = {
        "level": (sites.level[sites.installed] < scenario.model.max_level).any(),
        "zones": scenario.barred.any(),
        "readings": reading_count(plan),
        "beam": scenario.antenna,
        "walls": scenario.walls,
        "margin": scenario.margin_db and settings.chance is None,
        "survive": settings.survive,
        "chance": settings.chance is not None,
    }
    return [name for name in _CAUSES if present[name]]


def _works(plan: Plan, devices: Ints, removed: Collection[str]) -> Bools:
    """Which of these devices would work with a charger at every site, and without these causes."""
    scenario, settings, top = plan.scenario, plan.asked, plan.scenario.model.max_level
    levels = np.where(scenario.sites.installed & ("level" not in removed), scenario.sites.level, top)
    if "zones" not in removed:
        levels[scenario.barred] = 0
    scenario = scenario.replace(
        devices=scenario.devices.take(devices),
        antenna=None if "beam" in removed else scenario.antenna,
        walls=() if "walls" in removed else scenario.walls,
        margin_db=0 if "margin" in removed or "chance" in removed else scenario.margin_db,
    )
    chance, survive = None if "chance" in removed else settings.chance, 0 if "survive" in removed else settings.survive
    scenario = without_readings(scenario) if "readings" in removed else scenario
    trial = cover_plan(scenario, levels, replace(settings, chance=chance, survive=survive), plan.reach)
    if chance is None:
        return trial.full
    return Simulation(trial.reception).chances(levels, survive, _DRAWS).of_devices >= chance


def _named(plan: Plan, causes: tuple[str, ...], devices: Ints) -> Hindrance:
    if not causes and plan.asked.max_cost is not None:
        remedy = "Raise the limit, or mark what matters most as critical."
        return Hindrance("Left out by the spending limit", remedy, devices)
    if not causes:
        return Hindrance("The search did not get that far", "Give it more time, or add a site nearer by.", devices)
    why = ", and ".join(_CAUSES[name][0] for name in causes).capitalize()
    remedy = _CAUSES[causes[0]][1]
    if len(causes) > 1:
        remedy = "Curing one is not enough. Add a site close by and in plain view, or have the chargers placed for you."
    elif causes == ("walls",) and plan.scenario.kept_out(plan.scenario.devices.places[devices]).any():
        remedy = "Add a site at a door, just outside the keep-out zone, or have a charger placed for you."
    return Hindrance(why, remedy, devices)


def _out_of_range(plan: Plan, devices: Ints) -> list[Hindrance]:
    scenario, model, chance = plan.scenario, plan.reach.setup.weakened, plan.asked.chance
    need = np.maximum(plan.needs[scenario.devices.spots.first[devices]], model.p_th)
    need *= 1 if chance is None else 10 ** (ndtri(chance) * scatter_of(scenario) / 10)
    within = np.sqrt(model.alpha * model.p_min * model.max_level / need) - model.beta
    drop = abs(typical_height(scenario.sites) - scenario.devices.z[devices])
    flat = np.sqrt(np.maximum(np.maximum(within, 0) ** 2 - drop**2, 0))
    found = []
    if (far := flat > 0).any():
        distance = amount(flat[far].min(), scenario.units.length, 2)
        found.append(Hindrance("No site is near enough", f"Add a site within about {distance}.", devices[far]))
    if not far.all():
        remedy = "Hang chargers lower or put several close by, or choose stronger hardware."
        found.append(Hindrance("One charger cannot give that much", remedy, devices[~far]))
    return found
