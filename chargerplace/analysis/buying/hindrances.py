"""Why a device does not work under the second goal, and what would help. Each cause is found by taking it away."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from chargerplace.basics.arrays import Bools, Ints
from chargerplace.basics.wording import amount
from chargerplace.physics.reach import reach_in
from chargerplace.planning.plan import Plan
from chargerplace.scenario.editing import typical_height
from chargerplace.scenario.model import TIE

MARGIN = "Short of the margin"


@dataclass(frozen=True, eq=False)
class Hindrance:
    why: str
    help: str
    devices: Ints


def hindrances(plan: Plan) -> list[Hindrance]:
    """Each short device under the first cause without which it could work."""
    scenario, setup, short = plan.scenario, plan.reach.setup, np.flatnonzero(~plan.full)
    sites, top = scenario.sites, scenario.model.max_level
    rows = ~plan.full[scenario.devices.spots.owner]
    need, setup = scenario.devices.spot_demand[rows] * (1 - TIE), replace(setup, targets=setup.targets[rows])
    usable = np.where(sites.installed, sites.level, top * ~scenario.barred)
    if not len(short):
        return []

    def works(levels: Ints = usable, **changes: Any) -> Bools:
        lacking = reach_in(replace(setup, **changes), plan.reach).table.received(levels) < need
        return np.bincount(scenario.devices.spots.owner[rows], lacking)[short] == 0

    trials: list[tuple[Callable[[], Bools], str, str]] = [
        (
            works,
            "Left out by the spending limit",
            "Raise the limit, or mark what matters most as critical.",
        ),
        (
            lambda: works(top * ~scenario.barred),
            "An installed charger is set too low",
            "Raise that charger's level.",
        ),
        (
            lambda: works(np.where(sites.installed, sites.level, top)),
            "Only ruled-out or keep-out sites would do",
            "Allow one of them, or add a site just outside the zone.",
        ),
        (
            lambda: works(antenna=None),
            "No beam points there",
            "Aim a site nearby, or have the chargers placed and aimed for you.",
        ),
        (
            lambda: works(walls=()),
            "Walls take too much of the power",
            "Add a site on that side of the wall.",
        ),
        (
            lambda: works(margin_db=0.0),
            MARGIN,
            "Have the chargers placed anew, add a site nearer by, or accept a smaller margin.",
        ),
    ]
    found, left = [], np.ones(len(short), dtype=bool)
    for trial, why, remedy in trials:
        if left.any() and (helped := left & trial()).any():
            found.append(Hindrance(why, remedy, short[helped]))
            left &= ~helped
    return found + _out_of_range(plan, short[left])


def _out_of_range(plan: Plan, devices: Ints) -> list[Hindrance]:
    scenario, model = plan.scenario, plan.reach.setup.weakened
    need = np.maximum(scenario.devices.demand[devices], model.p_th)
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
