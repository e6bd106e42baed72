"""What happens if one charger fails."""

from dataclasses import dataclass

import numpy as np

from chargerplace.basics.arrays import Ints
from chargerplace.planning.plan import Plan
from chargerplace.scenario.model import TIE


@dataclass(frozen=True)
class Failure:
    site: int
    stopped: Ints
    """The devices that work on paper, but not without this charger."""


def failures(plan: Plan) -> list[Failure]:
    """Each charger's failure, worst first: by the critical devices that stop, then by all that do."""
    devices, (site, row, power) = plan.scenario.devices, plan.spot_links()
    device = devices.spots.owner[row]
    stops = devices.spots.all(plan.fed_spots)[device] & (plan.at_spots[row] - power < plan.needs[row] * (1 - TIE))
    stops &= devices.demand[device] > 0
    groups = np.split(device[stops], np.searchsorted(site[stops], plan.chargers[1:]))
    found = [Failure(int(k), np.unique(group)) for k, group in zip(plan.chargers, groups, strict=False)]
    return sorted(found, key=lambda one: (-devices.critical[one.stopped].sum(), -len(one.stopped)))
