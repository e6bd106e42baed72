"""A plan as tables of chargers and of devices."""

from typing import Any

import numpy as np

from chargerplace.analysis.explain import SHORTFALLS, shortfalls
from chargerplace.planning.plan import Plan

Columns = dict[str, list[Any]]


def charger_table(plan: Plan) -> Columns:
    scenario, on = plan.scenario, plan.chargers
    levels = plan.site_levels[on].tolist()
    return {
        "id": [scenario.sites.ids[site] for site in on],
        "x": scenario.sites.xy[on, 0].tolist(),
        "y": scenario.sites.xy[on, 1].tolist(),
        "level": levels,
        "power": [level * scenario.model.p_min for level in levels],
        "radius": [scenario.model.radius(level) for level in levels],
        "devices_reached": np.bincount(plan.links()[0], minlength=len(scenario.sites))[on].tolist(),
        "installed": scenario.sites.installed[on].tolist(),
    }


def device_table(plan: Plan) -> Columns:
    devices = plan.scenario.devices
    return {
        "id": list(devices.ids),
        "x": devices.xy[:, 0].tolist(),
        "y": devices.xy[:, 1].tolist(),
        "demand": devices.demand.tolist(),
        "received": plan.received.tolist(),
        "utility": plan.utility.tolist(),
        "wasted": (plan.received - plan.utility).tolist(),
        "share_met": plan.share.tolist(),
        "why_short": [SHORTFALLS[reason] for reason in shortfalls(plan)],
    }
