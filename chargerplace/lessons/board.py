"""A small field as plain data, which static/board.js draws and lets the learner drag."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.planning.plan import Plan

Tone = Literal["charger", "useful", "waste", "marked", "ink", "muted", "short", "blank"]
"""What a colour means. The style sheet gives each its hue in both themes."""

SITES = (("on", "charger on"), ("off", "site, off"))
DEVICES = (("none", "device: no power"), ("part", "some"), ("full", "full"))
SERVED = (("none", "device: no power"), ("full", "gets power"))
BEST = (("star", "in the best plan"),)


@dataclass(frozen=True)
class Point:
    name: str
    xy: tuple[float, float]
    label: str
    movable: bool
    site: bool = False
    level: int = 0
    reach: float = 0.0
    on: bool = False
    tone: Tone = "charger"
    starred: bool = False
    filled: float = 0.0


@dataclass(frozen=True)
class Board:
    """Points are numbered as in `Scenario.positions`: the sites, then the devices."""

    size: tuple[float, float]
    points: list[Point]
    links: list[tuple[int, int]]
    legend: Sequence[tuple[str, str]]
    ruler: tuple[int, int] | None
    """Two points whose distance is written between them."""
    reach_label: str
    """Written on the first site's radius."""
    groups: Sequence[tuple[str, Tone, Sequence[int]]]
    """Named sets of sites, each inside the next."""


def board_of(
    plan: Plan,
    legend: Sequence[tuple[str, str]] = (),
    *,
    site_labels: Sequence[str] = (),
    device_labels: Sequence[str] = (),
    tones: Mapping[int, Tone] | None = None,
    starred: Iterable[int] = (),
    movable: Iterable[int] | None = None,
    served_only: bool = False,
    idle_reach: bool = True,
    idle_levels: Ints | None = None,
    received: Floats | None = None,
    ruler: tuple[int, int] | None = None,
    reach_label: str = "",
    groups: Sequence[tuple[str, Tone, Sequence[int]]] = (),
) -> Board:
    """A plan on an open field. An unused site shows its own level, and every point may be moved, unless told."""
    scenario, count, stars = plan.scenario, len(plan.scenario.sites), set(starred)
    places = [(x, y) for x, y in scenario.positions.tolist()]
    free, tones = set(range(len(places)) if movable is None else movable), tones or {}
    points, idle = [], scenario.sites.level if idle_levels is None else idle_levels
    for k, name in enumerate(scenario.sites.ids):
        on, level = bool(plan.site_levels[k]), int(plan.site_levels[k] or idle[k])
        reach = scenario.model.radius(level) if on or idle_reach or k in tones else 0.0
        label, tone = site_labels[k] if site_labels else name, tones.get(k, "charger")
        points.append(Point(f"Site {name}", places[k], label, k in free, True, level, reach, on, tone, k in stars))
    shares = plan.share if received is None else (received / scenario.devices.demand).clip(0, 1)
    for k, share in enumerate(shares.tolist()):
        label, filled = device_labels[k] if device_labels else "", float(share > 0) if served_only else round(share, 6)
        points.append(Point(f"Device {k + 1}", places[count + k], label, count + k in free, filled=filled))
    lit = [point.level if point.on or k in tones else 0 for k, point in enumerate(points[:count])]
    sites, devices, _ = plan.reach.table.links(np.arange(count), np.array(lit))
    links = list(zip(sites.tolist(), (devices + count).tolist(), strict=True))
    return Board((scenario.field.width, scenario.field.height), points, links, legend, ruler, reach_label, groups)
