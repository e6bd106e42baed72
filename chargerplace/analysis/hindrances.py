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


@dataclass(frozen=True, eq=False)
class Hindrance:
    why: str
    help: str
    devices: Ints


def hindrances(plan: Plan) -> list[Hindrance]:
    """Each short device under the first cause without which it could work."""
    scenario, setup, short = plan.scenario, plan.reach.setup, np.flatnonzero(~plan.full)
    sites, top = scenario.sites, scenario.model.max_level
    need, setup = scenario.devices.demand[short] * (1 - TIE), replace(setup, targets=setup.targets[short])
    usable = np.where(sites.installed, sites.level, top * ~scenario.barred)
    if not len(short):
        return []

    def works(levels: Ints = usable, **changes: Any) -> Bools:
        return reach_in(replace(setup, **changes), plan.reach).table.received(levels) >= need

    trials: list[tuple[Callable[[], Bools], str, str]] = [
        (
            works,
            "The spending limit leaves it out",
            "Raise the limit, or mark it as critical.",
        ),
        (
            lambda: works(top * ~scenario.barred),
            "An installed charger is set too low",
            "Raise that charger's level.",
        ),
        (
            lambda: works(np.where(sites.installed, sites.level, top)),
            "Only ruled-out or keep-out sites could serve it",
            "Allow one of them, or add a site close to it outside the zone.",
        ),
        (
            lambda: works(antenna=None),
            "No beam points at it",
            "Aim a site near it towards it, or add one that is.",
        ),
        (
            lambda: works(walls=()),
            "Walls take too much of the power",
            "Add a site on its side of the wall, or move the device.",
        ),
        (
            lambda: works(margin_db=0.0),
            "It falls short of the margin",
            "Add a site nearer to it, or accept a smaller margin.",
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
        found.append(Hindrance("No site is near enough", f"Add a site within about {distance} of it.", devices[far]))
    if not far.all():
        remedy = "Hang chargers lower or put several close to it, or choose stronger hardware."
        found.append(Hindrance("It needs more than one charger can give", remedy, devices[~far]))
    return found
