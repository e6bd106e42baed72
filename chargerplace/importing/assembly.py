"""Imported points put into a scenario. No default changes a number that the user gave."""

from dataclasses import dataclass
from itertools import count
from typing import Any, Literal

import numpy as np

from chargerplace.analysis.buying.placing.aiming import aimed_at_devices
from chargerplace.analysis.explaining.scale import radius_advice, with_radius
from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import tidy
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import amount, counted, listed
from chargerplace.files.projection import to_metres
from chargerplace.importing.frame import PAPERS_MODEL, conversion, require_unit, with_origin, with_units
from chargerplace.importing.names import DECLARED
from chargerplace.importing.point_list import PointList
from chargerplace.importing.questions import with_flags
from chargerplace.importing.storeys import storey_key
from chargerplace.scenario.editing import KINDS, set_max_level, typical_demand, typical_height, usual_height
from chargerplace.scenario.ground import Field, Origin
from chargerplace.scenario.hardware import usual_charger_height, usual_need
from chargerplace.scenario.points import Devices, Points, Sites
from chargerplace.scenario.presets import Preset
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import QUANTITIES, Units, factor

NO_DEMANDS = "There is no demand column"
_LEAST_GRID = 25
_UNSAID = Units()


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
    units: Units = _UNSAID,
    scenario_units: Units = _UNSAID,
    keep_budget: bool = False,
    hardware: Preset | None = None,
    grid: bool = True,
    origin: Origin | None = None,
) -> Imported:
    """`base` with its devices or sites replaced by these, or with these added. Raises a Question about units.

    `demand` is for a list without demands. Without a `budget`, one is chosen if the base is blank, unless it is to
    `keep_budget`. `radius` rescales the model to that largest coverage radius, or to one that suits the field.
    `units` are those of `demand`, of `budget` and of lists that name none; `scenario_units` are the base's own.
    `hardware` replaces the model. Without `grid`, a scenario that has no sites is left without.
    """
    given = {kind: points for kind, points in (("Devices", devices), ("Sites", sites)) if points}
    lists = list(given.values())
    notes = [f"{kind}: {note}" if len(given) > 1 else note for kind, points in given.items() for note in points.notes]
    if devices and sites and devices.storey and sites.storey and storey_key(devices.storey) != storey_key(sites.storey):
        notes.append(f"Devices on {quoted(devices.storey)} and sites on {quoted(sites.storey)} were put on one floor.")
    kept = base.replace(
        devices=base.devices if add or not devices else Devices.at(),
        sites=base.sites if add or not sites else Sites.at(),
    )
    kept = _with_storey(kept, devices, sites, notes)
    scenario = with_units(with_origin(kept, lists, notes, origin), lists, units, scenario_units, notes)
    if hardware:
        powers = demand is not None or budget is not None or bool(devices and "demand" in devices.values)
        require_unit(scenario, "length", bool(lists), "Real hardware needs")
        require_unit(scenario, "power", powers, "Real hardware needs")
        had_readings, scenario = scenario.measured_with, hardware.applied(scenario)
        if had_readings and not scenario.measured_with:
            notes.append("The readings were taken with other hardware, and were dropped.")
        notes = [note for note in notes if not note.startswith(PAPERS_MODEL)] + hardware.provenance
    heights = _usual_heights(base, scenario)
    if devices:
        columns = _columns(scenario, devices, "Devices", units, heights["devices"], notes)
        usual = usual_need(scenario.units) if hardware and not len(base.devices) else typical_demand(base)
        if "demand" not in columns:
            columns["demand"] = usual if demand is None else _power(scenario, demand, "demand", units)
            each = amount(columns["demand"], scenario.units.power)
            notes.append(f"{NO_DEMANDS}, so each device asks for {each}.")
        elif demand is not None:
            notes.append("The devices have demands of their own, which were kept.")
        new = Devices.of(_ids(devices, scenario.devices, notes), columns)
        scenario = scenario.replace(devices=scenario.devices.extended(new))
    if sites:
        columns = _columns(scenario, sites, "Sites", units, heights["sites"], notes)
        scenario = _with_sites(scenario, Sites.of(_ids(sites, scenario.sites, notes), columns), notes)
        scenario = _with_currency(scenario, sites.currency)
    around = Field.around(scenario.positions) if lists else scenario.field
    scenario = scenario.replace(field=scenario.field.including(scenario.positions) if kept.is_occupied else around)

    if isinstance(radius, float | int):
        if scenario.data_sheet:
            notes.append("With another radius the model is no longer the data sheet's, so the sheet was dropped.")
        scenario = with_radius(scenario, radius)
    if not len(scenario.sites):
        scenario = _with_grid(scenario, notes) if grid and lists else scenario
    elif any("z" in one.values for one in lists) and scenario.sites.z.any() != scenario.devices.z.any():
        low = "devices" if scenario.sites.z.any() else "sites"
        notes.append(f"The {low} are all at height 0, so the other heights count from there.")
    if radius == "auto" and (advice := radius_advice(scenario)):
        scenario = with_radius(scenario, advice.radius)
        notes.append(f"The largest coverage radius was set to {amount(advice.radius, scenario.units.length)}.")
    if budget is not None:
        scenario = scenario.replace(budget=_power(scenario, budget, "budget", units))
        if scenario.units.power:
            notes.append(f"The budget is {amount(scenario.budget, scenario.units.power)}.")
    elif len(scenario.sites) and not (keep_budget or base.is_occupied or base.budget != Scenario().budget):
        model = scenario.model
        scenario = scenario.replace(budget=model.p_min * model.max_level * max(1, len(scenario.sites) // 3))
        chosen = amount(scenario.budget, scenario.units.power)
        notes.append(f"The budget was set to {chosen}, enough for a third of the sites at full power.")
    return Imported(scenario, notes)


def _with_storey(kept: Scenario, devices: PointList | None, sites: PointList | None, notes: list[str]) -> Scenario:
    """With the name of the storey that the devices are on, or the names of those that are merged in this floor."""
    names = list(kept.merged_storeys or [kept.storey]) if len(kept.devices) else []
    if devices:
        names += devices.merged or [devices.storey]
    if sites:
        names += sites.merged
    distinct = tuple({storey_key(name): name for name in reversed(names) if name}.values())[::-1]
    if len(distinct) < 2:
        storey = "".join(distinct) or kept.storey or (sites.storey if sites else "")
        return kept.replace(storey=storey, merged_storeys=())
    if distinct != kept.merged_storeys and not any(one and one.merged for one in (devices, sites)):
        text = f"The storeys {listed(distinct)} are now merged into one floor, so the plan will have too few chargers."
        notes.append(with_flags(text, "--floor each to plan them apart"))
    return kept.replace(storey="", merged_storeys=distinct)


def _usual_heights(base: Scenario, scenario: Scenario) -> dict[str, float]:
    """What the base was told, or else those of its points, even if they are replaced. In the scenario's unit."""
    by = factor("length", base.units.length, scenario.units.length) if base.units.knows("length") else 1
    return {kind: float(tidy(usual_height(base, kind) * by)) for kind in KINDS}


def _power(scenario: Scenario, value: float, name: str, said: Units) -> float:
    by = factor("power", said.power, scenario.units.power) if said.power else 1
    checked = checks.number(value, f"The {name}", 0)
    return checked if by == 1 else float(tidy(checked * by))


def _columns(
    scenario: Scenario, points: PointList, who: str, said: Units, height: float, notes: list[str]
) -> dict[str, Any]:
    """A list's columns in the scenario's frame and units."""
    xy = to_metres(points.places, scenario.origin) if points.lonlat and scenario.origin else points.places
    columns: dict[str, Any] = {"x": xy[:, 0], "y": xy[:, 1], **points.values}
    for quantity in QUANTITIES:
        if names := [name for name in columns if DECLARED[name].measure == quantity]:
            by = conversion(scenario, quantity, getattr(points.units, quantity), said, who, notes)
            columns |= {name: columns[name] * by for name in names}
    if points.stays:
        rows = np.column_stack([columns["x"], columns["y"], np.vstack(points.stays)[:, 2]])
        routes = np.split(tidy(rows), np.cumsum([len(one) for one in points.stays])[:-1])
        columns["x"], columns["y"] = np.array([route[0, :2] for route in routes]).T
        columns["stays"] = [route.tolist() if len(route) > 1 else () for route in routes]
    if "z" not in columns and height:
        columns["z"] = height
        notes.append(f"The new {who.lower()} have the usual height, {amount(height, scenario.units.length)}.")
    return columns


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


def _with_sites(scenario: Scenario, new: Sites, notes: list[str]) -> Scenario:
    if (top := int(new.level.max())) > scenario.model.max_level:
        scenario = set_max_level(scenario, top)
        steps = f" The data sheet's top power stays, so a level is now {amount(scenario.model.p_min)}"
        more = f"{steps} {scenario.units.power}." if scenario.data_sheet else ""
        notes.append(f"The number of levels was raised to {top}, the highest in the file.{more}")
    return scenario.replace(sites=scenario.sites.extended(new))


def _with_currency(scenario: Scenario, currency: str) -> Scenario:
    signs = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥"}
    if len({signs.get(one, one) for one in (currency, scenario.currency) if one}) > 1:
        raise ScenarioError(
            f"The sites' prices are in {quoted(currency)}, and the scenario's in {quoted(scenario.currency)}. "
            "Convert one of them, or leave the column of prices out."
        )
    return scenario.replace(currency=scenario.currency or currency)


def _with_grid(scenario: Scenario, notes: list[str]) -> Scenario:
    """Sites about a coverage radius apart, but neither very few nor more than one for every three devices.

    Chargers with a beam stand closer, hang from the ceiling if the devices have heights, and are aimed at them.
    """
    field, radius = scenario.field, max(scenario.model.radius(scenario.model.max_level), 1e-6 * scenario.field.side)
    most = int(np.clip(len(scenario.devices) // 3, _LEAST_GRID, limits.SITES))
    wanted = (12 if scenario.antenna else 1.5) * field.width * field.height / radius**2
    columns, rows = field.grid_shape(int(np.clip(wanted, _LEAST_GRID, most)))
    notes.append(f"No sites were given, so a grid of {columns} × {rows} candidate sites was laid over the field.")
    height = typical_height(scenario.devices)
    if scenario.antenna:
        height = usual_charger_height(scenario) if scenario.has_heights else height
        notes.append(f"The grid is at a height of {amount(height, scenario.units.length)}, and aimed at the devices.")
    elif height:
        notes.append(f"The grid is as high as most devices, {amount(height, scenario.units.length)}.")
    sites = Sites.at(field.rounded(field.grid(columns, rows)), z=height)
    return aimed_at_devices(scenario.replace(sites=sites), np.arange(len(sites)))
