"""A plan as tables of chargers and of devices. Programs read them, so further columns only ever go at the end."""

from typing import Any

import numpy as np

from chargerplace.analysis.buying.answer import has_prices
from chargerplace.analysis.buying.hindrances import hindrances
from chargerplace.analysis.buying.naming import charger_numbers
from chargerplace.analysis.explaining.explain import shortfalls
from chargerplace.basics.wording import rounded_down
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.scenario.rooms import room_names
from chargerplace.scenario.scenario import Scenario

Columns = dict[str, list[Any]]


def with_unit(heading: str, unit: str) -> str:
    return f"{heading} ({unit})" if unit else heading


def headings_of(scenario: Scenario) -> dict[str, str]:
    """What people read above each column of the two tables. The keys are what programs read, and never change."""
    lengths = {"x": "x", "y": "y", "z": "Height", "radius": "Radius"}
    powers = {"demand": "Demand", "received": "Received", "utility": "Utility", "wasted": "Wasted"}
    return {
        **{key: with_unit(words, scenario.units.length) for key, words in lengths.items()},
        **{key: with_unit(words, scenario.units.power) for key, words in powers.items()},
        "power": with_unit("Transmit power", scenario.units.power),
        "cost": with_unit("Price", scenario.currency),
        "id": "Id",
        "number": "Charger",
        "level": "Level",
        "devices_reached": "Devices reached",
        "installed": "Installed",
        "aim_deg": "Aim (°)",
        "tilt_deg": "Tilt (°)",
        "share_met": "Share met",
        "why_short": "Why it is short",
        "works": "Works",
        "spare_db": "Spare (dB)",
        "critical": "Critical",
        "stays": "Stops",
        "room": "Room",
        "storey": "Storey",
        "chance": "Chance to work",
        "lon": "Longitude (°)",
        "lat": "Latitude (°)",
    }


def charger_table(plan: Plan) -> Columns:
    scenario, sites, on = plan.scenario, plan.scenario.sites, plan.chargers
    levels, model = plan.site_levels[on].tolist(), plan.reach.setup.weakened
    more: dict[str, Any] = {"z": sites.z} if scenario.has_heights else {}
    more |= {"aim_deg": sites.aim_deg, "tilt_deg": sites.tilt_deg} if scenario.antenna else {}
    more |= {"cost": scenario.site_costs} if has_prices(scenario) else {}
    more |= {"number": charger_numbers(plan)}
    return {
        "id": [sites.ids[site] for site in on],
        "x": sites.xy[on, 0].tolist(),
        "y": sites.xy[on, 1].tolist(),
        "level": levels,
        "power": [level * model.p_min for level in levels],
        "radius": [model.radius(level) for level in levels],
        "devices_reached": np.bincount(plan.links()[0], minlength=len(sites))[on].tolist(),
        "installed": sites.installed[on].tolist(),
        **{name: column[on].tolist() for name, column in more.items()},
    }


def device_table(plan: Plan) -> Columns:
    devices = plan.scenario.devices
    return {
        "id": list(devices.ids),
        "x": devices.places[:, 0].tolist(),
        "y": devices.places[:, 1].tolist(),
        "demand": devices.demand.tolist(),
        "received": plan.received.tolist(),
        "utility": plan.utility.tolist(),
        "wasted": (plan.received - plan.utility).tolist(),
        "share_met": plan.share.tolist(),
        "why_short": _reasons(plan),
        "works": plan.full.tolist(),
        "spare_db": [None if np.isnan(spare) else spare for spare in rounded_down(plan.spare_db, 1).tolist()],
        **({"z": devices.z.tolist()} if plan.scenario.has_heights else {}),
        **({"critical": devices.critical.tolist()} if devices.critical.any() else {}),
        **({"stays": np.bincount(devices.spots.owner).tolist()} if devices.moving.any() else {}),
        **({"room": room_names(plan.scenario.rooms, devices.places)} if plan.scenario.rooms else {}),
        **({"chance": rounded_down(plan.chances, 2).tolist()} if isinstance(plan, CoverPlan) else {}),
    }


def _reasons(plan: Plan) -> list[str]:
    if not isinstance(plan, CoverPlan):
        return shortfalls(plan)
    reasons = np.full(len(plan.full), "", dtype=object)
    for one in hindrances(plan):
        reasons[one.devices] = one.why
    return reasons.tolist()
