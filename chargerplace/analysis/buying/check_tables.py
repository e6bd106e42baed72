"""The checks of a plan as tables, the worst first."""

from typing import Any

import numpy as np

from chargerplace.analysis.buying.naming import charger_numbers
from chargerplace.analysis.buying.robustness import Failure
from chargerplace.basics.wording import rounded_down
from chargerplace.planning.plan import Plan
from chargerplace.scenario.rooms import room_names


def weakest_table(plan: Plan) -> dict[str, list[Any]]:
    devices, spare = plan.scenario.devices, rounded_down(plan.spare_db, 1)
    order = np.lexsort((np.nan_to_num(spare, nan=-np.inf), plan.chances))
    return {
        "id": [devices.ids[row] for row in order],
        "room": room_names(plan.scenario.rooms, devices.places[order]),
        "spare_db": [None if np.isnan(value) else value for value in spare[order].tolist()],
        "chance": rounded_down(plan.chances[order], 2).tolist(),
        "works": plan.full[order].tolist(),
    }


def failure_table(plan: Plan, found: list[Failure]) -> dict[str, list[Any]]:
    sites, devices, numbers = plan.scenario.sites, plan.scenario.devices, charger_numbers(plan).tolist()
    return {
        "number": [numbers[one.site] for one in found],
        "id": [sites.ids[one.site] for one in found],
        "count": [len(one.stopped) for one in found],
        "devices": [", ".join(devices.ids[row] for row in one.stopped) for one in found],
    }
