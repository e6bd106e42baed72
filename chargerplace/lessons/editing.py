"""What a learner may do to a field of the course, and the result as plain data."""

from dataclasses import replace
from string import ascii_uppercase
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist, pdist

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.scenario import Scenario

APART = 20.0
"""Two points stay at least this far apart, so that neither hides the other."""
INSET = 12.0
MOST_SITES, MOST_DEVICES = 8, 12
"""In a trap that a learner builds."""


def rebuilt(scenario: Scenario, xy: Floats, levels: Ints) -> Scenario:
    """With other points: one site for each level, then the devices. New devices have the demand of the first."""
    sites, devices, count = scenario.sites, scenario.devices, len(levels)
    if (count, len(xy)) == (len(sites), len(scenario.positions)):
        return scenario.replace(
            sites=replace(sites, xy=xy[:count], level=levels), devices=replace(devices, xy=xy[count:])
        )
    return scenario.replace(
        sites=Sites.at(xy[:count], levels, list(ascii_uppercase[:count])),
        devices=Devices.at(xy[count:], devices.demand[0]),
    )


def moved(scenario: Scenario, point: int, to: ArrayLike) -> Scenario:
    """One of `scenario.positions` moved as near to `to` as the edge and the other points allow."""
    xy, (left, bottom, right, top) = scenario.positions, scenario.field.bounds
    others = np.delete(xy, point, axis=0)

    def inside(place: Floats) -> Floats:
        return place.clip([left + INSET, bottom + INSET], [right - INSET, top - INSET])

    place = inside(np.asarray(to, dtype=float))
    for _ in range(4):
        away = place - others
        gaps = np.hypot(*away.T)
        if gaps[nearest := gaps.argmin()] >= APART - 1e-6:
            xy[point] = place
            return rebuilt(scenario, xy, scenario.sites.level)
        place = inside(others[nearest] + APART * (away[nearest] / gaps[nearest] if gaps[nearest] else np.r_[1, 0]))
    return scenario


def with_level(scenario: Scenario, site: int, level: int) -> Scenario:
    levels = np.where(np.arange(len(scenario.sites)) == site, level, scenario.sites.level)
    return rebuilt(scenario, scenario.positions, levels)


def with_counts(scenario: Scenario, sites: int, devices: int) -> Scenario:
    """The last points are dropped, or new ones go where there is most room. A new site has level 1."""
    site_xy, device_xy = list(scenario.sites.xy[:sites]), list(scenario.devices.xy[:devices])
    margin = round(scenario.model.radius(1)) + 1
    grid = np.mgrid[margin : scenario.field.width - margin : 5, margin : scenario.field.height - margin : 5]
    places = grid.reshape(2, -1).T
    for points, count in ((site_xy, sites), (device_xy, devices)):
        while len(points) < count:
            points.append(places[cdist(places, site_xy + device_xy).min(axis=1).argmax()])
    levels = np.r_[scenario.sites.level, np.ones(sites, dtype=np.int64)][:sites]
    return rebuilt(scenario, np.array(site_xy + device_xy), levels)


def layout_of(scenario: Scenario) -> dict[str, Any]:
    """All that a learner can change: x, y and level of each site, and x and y of each device."""
    sites = zip(scenario.sites.xy.tolist(), scenario.sites.level.tolist(), strict=True)
    return {"sites": [[*xy, level] for xy, level in sites], "devices": scenario.devices.xy.tolist()}


def laid_out(start: Scenario, layout: object, *, may_grow: bool) -> Scenario:
    """The start with a layout from outside. One that no learner could have made on the screen is refused."""
    most_sites, most_devices = (MOST_SITES, MOST_DEVICES) if may_grow else (len(start.sites), len(start.devices))
    sites = _rows(layout, "sites", ("x", "y", "level"), len(start.sites), most_sites)
    devices = _rows(layout, "devices", ("x", "y"), len(start.devices), most_devices)
    levels = np.array([checks.whole(level, "A level", 1, start.model.max_level) for level in sites[:, 2]])
    xy = np.vstack([sites[:, :2], devices])
    if (xy < 0).any() or (xy > [start.field.width, start.field.height]).any():
        raise ScenarioError("A point lies outside the field.")
    if pdist(xy).min() < APART - 1e-3:
        raise ScenarioError(f"Two points are less than {APART:g} apart.")
    return rebuilt(start, xy, levels)


def _rows(layout: object, key: str, columns: tuple[str, ...], least: int, most: int) -> Floats:
    rows = layout.get(key) if isinstance(layout, dict) else None
    if not isinstance(rows, list) or not all(isinstance(row, list) and len(row) == len(columns) for row in rows):
        raise ScenarioError(f"Its {key} must be a list of [{', '.join(columns)}].")
    checks.whole(len(rows), f"The number of {key}", least, most)
    return np.array([[checks.number(value, f"A value of the {key}") for value in row] for row in rows])
