"""The sheet for the installer: for each new charger a close-up, and in words where it hangs and how it points."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from chargerplace.analysis.buying.naming import charger_numbers, power_text, site_places, storey_title
from chargerplace.analysis.buying.setting_out import Offset, offsets_of
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.wording import amount
from chargerplace.planning.plan import Plan
from chargerplace.report import labels
from chargerplace.scenario.mounting import mounts
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import factor

PIXELS = 200
_ARROW_PIXELS, _CHARGER_PIXELS, _WALL_PIXELS = 52, 9, 3
_NEAREST, _FURTHEST = 0.7, 5.0
"""The limits of a close-up's side, in ranges of a charger."""
_DOTS, _NAMED_DOTS = 150, 25


@dataclass(frozen=True)
class Card:
    number: int
    place: str
    """Its storey, room and site, as far as they are known."""
    facts: list[tuple[str, str]]
    close_up: dict[str, Any]
    """What installer.html draws, in pixels from the upper left."""


def cards_of(plan: Plan, sites: Ints) -> list[Card]:
    scenario, numbers, on = plan.scenario, charger_numbers(plan), mounts(plan.scenario)
    walls = shapely.STRtree([shapely.LineString(wall.points) for wall in scenario.walls])
    return [
        Card(
            numbers[site],
            ", ".join(filter(None, [storey_title(scenario), place])),
            _facts(plan, site, offsets, on_wall=on[site] == "wall"),
            _close_up(plan, site, offsets, walls, on_wall=on[site] == "wall"),
        )
        for site, place, offsets in zip(sites, site_places(scenario, sites), offsets_of(scenario, sites), strict=True)
    ]


def _facts(plan: Plan, site: int, offsets: list[Offset], *, on_wall: bool) -> list[tuple[str, str]]:
    scenario, sites, level = plan.scenario, plan.scenario.sites, int(plan.site_levels[site])
    distances = [
        f"{_length(scenario, one.distance)} from the {one.side} {'wall' if one.is_wall else 'edge of the plan'}"
        for one in offsets
    ]
    if on_wall:
        distances[0] = f"On the {offsets[0].side} wall" if offsets[0].distance else "On the wall"
    facts = [("Mount", "Wall" if on_wall else "Ceiling"), ("Position", "\n".join(distances))]
    if scenario.has_heights:
        facts.append(("Height", f"{_length(scenario, sites.z[site] - (scenario.floor_z or 0))} above the floor"))
    if scenario.antenna:
        facts.append(("Aim", _aim(sites.aim_deg[site], sites.tilt_deg[site])))
    power = power_text(level * scenario.model.p_min, scenario.units)
    return [*facts, ("Setting", f"Level {level} of {scenario.model.max_level} ({power})")]


def _length(scenario: Scenario, value: float) -> str:
    """To about a centimetre, which is as near as anyone drills."""
    if not scenario.units.knows("length"):
        return amount(value, scenario.units.length, 3)
    decimals = round(-np.log10(factor("length", "cm", scenario.units.length)))
    return amount(round(value, decimals), scenario.units.length, 7)


def _aim(aim_deg: float, tilt_deg: float) -> str:
    way = "down" if tilt_deg > 0 else "up"
    if abs(tilt_deg) == 90:
        return f"Straight {way}"
    tilt = f"tilted {abs(tilt_deg):.0f}° {way}" if round(tilt_deg) else "level"
    return f"Along the arrow ({round(aim_deg) % 360}°), {tilt}"


def _close_up(plan: Plan, site: int, offsets: list[Offset], walls: shapely.STRtree, *, on_wall: bool) -> dict[str, Any]:
    """A square that holds the charger and both its walls, unless they are so far off that it would be no close-up."""
    scenario, at = plan.scenario, plan.scenario.sites.xy[site]
    reach = min(scenario.model.radius(scenario.model.max_level), scenario.field.side)
    held = np.array([at - _NEAREST * reach / 3, at + _NEAREST * reach / 3, *(one.foot for one in offsets)])
    held = held.clip(at - _FURTHEST * reach / 2, at + _FURTHEST * reach / 2)
    side = 1.35 * np.ptp(held, axis=0).max()
    corner, scale = (held.min(axis=0) + held.max(axis=0) - side) / 2, PIXELS / side

    def pixels(xy: Any) -> Floats:
        """With y upwards. The template turns it over."""
        return ((np.asarray(xy) - corner) * scale).round(1)

    window, here = shapely.box(*corner, *(corner + side)), pixels(at)
    in_view = walls.query(window)
    lines, owner = shapely.get_parts(shapely.intersection(walls.geometries[in_view], window), return_index=True)
    widths = [max(_WALL_PIXELS, round(scenario.walls[k].thickness * scale, 1)) for k in in_view[owner]]
    feet = [pixels(one.foot).clip(0, PIXELS) for one in offsets]
    # A tape that runs along the charger's wall has its words beside that wall, in the room.
    aside = _unit(at - offsets[0].foot) if on_wall else 0.0
    tapes = [
        _tape(here, foot, _length(scenario, one.distance), aside)
        for foot, one in list(zip(feet, offsets, strict=True))[1 if on_wall else 0 :]
    ]
    taken = [[*here, _CHARGER_PIXELS, _CHARGER_PIXELS], *([*tape["at"], *tape["half"]] for tape in tapes)]
    left, bottom, right, top = scenario.field.bounds
    return {
        "charger": here,
        "edges": pixels([(left, bottom), (right, bottom), (right, top), (left, top)]),
        "walls": [(pixels(shapely.get_coordinates(line)), width) for line, width in zip(lines, widths, strict=True)],
        "tapes": tapes,
        "aim_deg": scenario.sites.aim_deg[site] if scenario.antenna else None,
        "is_vertical": abs(scenario.sites.tilt_deg[site]) == 90,
        "arrow": _ARROW_PIXELS,
        "devices": _dots(scenario, pixels(scenario.devices.places), here, np.array(taken)),
    }


def _tape(charger: Floats, foot: Floats, words: str, aside: Floats | float) -> dict[str, Any]:
    """A distance is written on its line, or beyond the wall if the line is too short to hold it."""
    half = labels.half_size(words) * (1.3, 1.4)
    at, clear = (charger + foot) / 2, half + _CHARGER_PIXELS
    if (abs(at - charger) < clear).all():
        at = foot + _unit(foot - charger) * clear
    at = at + aside * (half + 4)
    return {"foot": foot, "words": words, "at": at.clip(half, PIXELS - half), "half": half}


def _unit(vector: Floats) -> Floats:
    return vector / (np.hypot(*vector) or 1.0)


def _dots(scenario: Scenario, pixels: Floats, charger: Floats, taken: Floats) -> list[tuple[Floats, str, Floats]]:
    """The devices in view, nearest first: where each is, its name if there is room, and where that goes."""
    rows = np.flatnonzero(((pixels > 0) & (pixels < PIXELS)).all(axis=1))
    rows = rows[np.argsort(np.hypot(*(pixels[rows] - charger).T))[:_DOTS]]
    names = [labels.shortened(scenario.devices.ids[row]) for row in rows]
    sides = labels.sides_for(pixels[rows], names, taken, (PIXELS, PIXELS)) if len(rows) <= _NAMED_DOTS else []
    dots = [(pixels[row], "", pixels[row]) for row in rows]
    for k, side in enumerate(sides):
        if side:
            away = np.array(labels.SIDES[side]) * (labels.half_size(names[k]) + labels.DOT_PIXELS)
            dots[k] = (pixels[rows[k]], names[k], pixels[rows[k]] + away)
    return dots
