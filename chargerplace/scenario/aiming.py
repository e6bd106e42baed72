"""Pointing a site's beam at a spot."""

import numpy as np

from chargerplace.scenario.editing import set_values, typical_height
from chargerplace.scenario.scenario import Scenario


def aimed_at(scenario: Scenario, site: str, spot: tuple[float, float]) -> Scenario:
    """Turn a site's beam to a spot at the devices' usual height. A site at that very height keeps its tilt."""
    row = scenario.sites.index[site]
    (dx, dy), drop = np.subtract(spot, scenario.sites.xy[row]), scenario.sites.z[row] - typical_height(scenario.devices)
    scenario = set_values(scenario, "sites", (site,), "aim_deg", round(np.degrees(np.arctan2(dy, dx))) % 360)
    tilt = round(np.degrees(np.arctan2(drop, np.hypot(dx, dy))))
    return set_values(scenario, "sites", (site,), "tilt_deg", tilt) if drop else scenario


def aim_spot(scenario: Scenario, row: int) -> tuple[float, float]:
    """How far out, and towards which angle, a site's beam meets the devices' usual height: at most its radius."""
    sites, radius = scenario.sites, scenario.model.radius(scenario.model.max_level)
    drop, slope = sites.z[row] - typical_height(scenario.devices), np.tan(np.radians(sites.tilt_deg[row]))
    return float(min(radius, drop / slope) if drop * slope > 0 else 0.6 * radius), float(sites.aim_deg[row])
