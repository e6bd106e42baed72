"""Imported points put into a scenario."""

from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

import numpy as np

from chargerplace.analysis.scale import radius_advice, with_radius
from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount, counted
from chargerplace.files.projection import centre_of, to_metres
from chargerplace.importing.names import converted
from chargerplace.importing.point_list import PointList
from chargerplace.scenario.editing import typical_demand
from chargerplace.scenario.ground import Field
from chargerplace.scenario.points import Devices, Points, Sites
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import METRES, WATTS, Units

_LEAST_GRID = 25
_FAR_METRES = 500_000


@dataclass(frozen=True)
class Imported:
    scenario: Scenario
    notes: list[str]


def assemble(
    base: Scenario,
    devices: PointList | None,
    sites: PointList | None,
    *,
    add: bool = False,
    demand: float | None = None,
    budget: float | None = None,
    radius: float | Literal["auto"] | None = None,
) -> Imported:
    """`base` with its devices or sites replaced by these, or with these added.

    `demand` is for a list without demands. Without a `budget`, one is chosen if the base has no sites to spend on.
    `radius` rescales the model to that largest coverage radius, or to one that suits the field.
    """
    given = {kind: points for kind, points in (("Devices", devices), ("Sites", sites)) if points}
    notes = [f"{kind}: {note}" for kind, points in given.items() for note in points.notes]
    kept = base.replace(
        devices=base.devices if add or not devices else Devices.at(),
        sites=base.sites if add or not sites else Sites.at(),
    )
    scenario = _with_frame(kept, list(given.values()), notes)
    if devices:
        scenario = _with_devices(scenario, devices, typical_demand(base), demand, notes)
    if sites:
        scenario = _with_sites(scenario, sites, notes)
    around = Field.around(scenario.positions)
    scenario = scenario.replace(field=kept.field.including(scenario.positions) if kept.is_occupied else around)

    if isinstance(radius, float | int):
        scenario = with_radius(scenario, radius)
    if not len(scenario.sites):
        scenario = _with_grid(scenario, notes)
    if radius == "auto" and (advice := radius_advice(scenario)):
        scenario = with_radius(scenario, advice.radius)
        notes.append(f"The largest coverage radius was set to {amount(advice.radius, scenario.units.length)}.")
    if budget is None and not len(base.sites):
        model = scenario.model
        budget = model.p_min * model.max_level * max(1, len(scenario.sites) // 3)
        notes.append(f"The budget was set to {amount(budget)}, enough for a third of the sites at full power.")
    return Imported(scenario if budget is None else scenario.replace(budget=budget), notes)


def _with_frame(scenario: Scenario, lists: list[PointList], notes: list[str]) -> Scenario:
    """The scenario with the origin and units that all its points will share."""
    lonlat = [points.xy for points in lists if points.lonlat]
    occupied = scenario.is_occupied
    if lonlat and (len(lonlat) < len(lists) or (occupied and not scenario.origin)):
        raise ScenarioError(
            "Some positions are longitude and latitude and others are plain x and y, so they cannot be put on one "
            "field. Give them all in the same way, or start a new scenario."
        )
    origin = scenario.origin if occupied else centre_of(np.vstack(lonlat)) if lonlat else None
    if lonlat and origin:
        notes.append(f"Longitude and latitude were projected to metres around {origin.lon:g}, {origin.lat:g}.")
        if max(abs(to_metres(xy, origin)).max() for xy in lonlat) > _FAR_METRES:
            notes.append("Some points are over 500 km from the middle. Check them, and that no file swaps the two.")
    length = "m" if lonlat else scenario.units.length or next((p.length_unit for p in lists if p.length_unit), "")
    power = scenario.units.power or next((p.power_unit for p in lists if p.power_unit), "")
    if scenario.units.length not in ("", length):
        notes.append(f"The model's lengths are now taken to be in {length}, not in {scenario.units.length}.")
    if power != scenario.units.power:
        least = amount(scenario.model.p_th, power)
        notes.append(f"The model's powers are now taken to be in {power}, so the least that counts is {least}.")
    return scenario.replace(origin=origin, units=Units(length, power))


def _placed(scenario: Scenario, points: PointList, notes: list[str]) -> Floats:
    if points.lonlat and scenario.origin:
        return to_metres(points.xy, scenario.origin)
    return converted(points.xy, points.length_unit, scenario.units.length, METRES, notes)


def _ids(points: PointList, existing: Points, notes: list[str]) -> list[str]:
    if points.ids is None:
        return list(existing.new_ids(len(points.xy), existing.ids))
    taken = {*existing.ids, *points.ids}
    renamed = {
        name: next(new for k in count(2) if (new := f"{name} ({k})") not in taken)
        for name in points.ids
        if name in existing.index
    }
    if renamed:
        notes.append(f"{counted(len(renamed), f'{existing.noun} id')} already in use got a number added.")
    return [renamed.get(name, name) for name in points.ids]


def _with_devices(
    scenario: Scenario, points: PointList, usual: float, demand: float | None, notes: list[str]
) -> Scenario:
    if "demand" in points.values:
        demands = converted(points.values["demand"], points.power_unit, scenario.units.power, WATTS, notes)
        if demand is not None:
            notes.append("The devices have demands of their own, which were kept.")
    else:
        demands = np.array(usual if demand is None else checks.number(demand, "The demand", 0))
        notes.append(f"There is no demand column, so each device asks for {amount(float(demands))}.")
    new = Devices.at(_placed(scenario, points, notes), demands, _ids(points, scenario.devices, notes))
    return scenario.replace(devices=scenario.devices.extended(new))


def _with_sites(scenario: Scenario, points: PointList, notes: list[str]) -> Scenario:
    new = Sites.at(_placed(scenario, points, notes), ids=_ids(points, scenario.sites, notes), **points.values)
    model = scenario.model
    if new.level.max() > model.max_level:
        model = replace(model, max_level=int(new.level.max()))
        notes.append(f"The number of levels was raised to {model.max_level}, the highest in the file.")
    return scenario.replace(model=model, sites=scenario.sites.extended(new))


def _with_grid(scenario: Scenario, notes: list[str]) -> Scenario:
    """Sites about a coverage radius apart, but neither very few nor more than one for every three devices."""
    field, radius = scenario.field, max(scenario.model.radius(scenario.model.max_level), 1e-6 * scenario.field.side)
    most = int(np.clip(len(scenario.devices) // 3, _LEAST_GRID, limits.SITES))
    columns, rows = field.grid_shape(int(np.clip(1.5 * field.width * field.height / radius**2, _LEAST_GRID, most)))
    notes.append(f"No sites were given, so a grid of {columns} × {rows} candidate sites was laid over the field.")
    return scenario.replace(sites=Sites.at(field.rounded(field.grid(columns, rows))))
