"""Edits of a device's route."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from chargerplace.basics import checks
from chargerplace.basics.arrays import tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.editing import with_points
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.stays import Route


def _route_of(scenario: Scenario, device: str) -> Route:
    return scenario.devices.stays[scenario.devices.index[device]]


def with_route(scenario: Scenario, device: str, stays: ArrayLike) -> Scenario:
    """With these rows of x, y and share. Its own x and y go to the first, so that it is there if it stays put again."""
    devices, route = scenario.devices, np.reshape(stays, (-1, 3)).tolist()
    xy, routes, row = devices.xy.copy(), devices.stays.copy(), devices.index[device]
    xy[row], routes[row] = route[0][:2] if route else xy[row], route if len(route) > 1 else ()
    return with_points(scenario, "devices", replace(devices, xy=xy, stays=routes))


def through(scenario: Scenario, device: str, stops: ArrayLike) -> Scenario:
    """With the same time at each of these stops."""
    xy = np.reshape(stops, (-1, 2))
    return with_route(scenario, device, np.column_stack([xy, np.ones(len(xy))]))


def move_stop(scenario: Scenario, device: str, stop: int, to: tuple[float, float]) -> Scenario:
    route = _route_of(scenario, device)
    return with_route(scenario, device, [(*to, stay[2]) if k == stop else stay for k, stay in enumerate(route)])


def set_share(scenario: Scenario, device: str, stop: int, percent: float) -> Scenario:
    """The other stops share the rest of the time in their old proportions."""
    stays = np.array(_route_of(scenario, device))
    share = checks.number(percent, "The share of time, in %", 0, 100) / 100
    others = np.delete(stays[:, 2], stop)
    if not len(others):
        raise ScenarioError("A device with one stop spends all its time there.")
    others = others if others.any() else np.ones(len(others))
    stays[:, 2] = tidy(np.insert(others / others.sum() * (1 - share), stop, share))
    return with_route(scenario, device, stays)
