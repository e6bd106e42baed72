"""A scenario as the plain data of the file format, and back. docs/files.md describes the keys."""

from collections.abc import Collection
from dataclasses import asdict
from typing import Any

import numpy as np

from chargerplace import checks, limits
from chargerplace.errors import ScenarioError, quoted
from chargerplace.files import images
from chargerplace.files.records import Record, RecordReader, flag, items, number
from chargerplace.ground import Field, FloorPlan, Origin, Wall, Zone
from chargerplace.model import Model
from chargerplace.points import Devices, Sites
from chargerplace.scenario import Scenario, Units
from chargerplace.wording import listed

FORMAT = "chargerplace-scenario"
VERSION = 1

_REQUIRED = ("format", "version", "budget", "sites", "devices")
_OPTIONAL = ("name", "description", "field", "model", "units", "origin", "walls", "keep_out", "floor_plan")


def scenario_to_data(scenario: Scenario) -> Record:
    """The scenario's keys. Optional ones that are not in use are left out."""
    sites, devices, plan = scenario.sites, scenario.devices, scenario.floor_plan
    site_rows = zip(sites.ids, sites.xy.tolist(), sites.level.tolist(), sites.installed, sites.excluded, strict=True)
    device_rows = zip(devices.ids, devices.xy.tolist(), devices.demand.tolist(), strict=True)
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": scenario.name,
        **_used(description=scenario.description),
        "field": asdict(scenario.field),
        "model": asdict(scenario.model),
        **_used(units=_used(**asdict(scenario.units)), origin=scenario.origin and asdict(scenario.origin)),
        "budget": scenario.budget,
        "sites": [
            {"id": name, "x": x, "y": y, "level": level, **_used(installed=bool(installed), excluded=bool(excluded))}
            for name, (x, y), level, installed, excluded in site_rows
        ],
        "devices": [{"id": name, "x": x, "y": y, "demand": demand} for name, (x, y), demand in device_rows],
        **_used(
            walls=[{"points": w.points, "loss_db": w.loss_db, **_used(material=w.material)} for w in scenario.walls],
            keep_out=[{"points": zone.points, **_used(name=zone.name)} for zone in scenario.zones],
            floor_plan=plan and {**asdict(plan.frame), "image": images.to_data_uri(plan)},
        ),
    }


def scenario_from_data(data: object, reader: RecordReader, other_keys: Collection[str] = ()) -> Scenario:
    """The checked scenario. `other_keys` are those that the caller reads itself."""
    _require_format(data)
    top = reader.record(data, "the scenario", _REQUIRED, (*_OPTIONAL, *other_keys))
    sites, devices = _sites(top, reader), _devices(top, reader)
    field = Field.around(np.vstack([sites.xy, devices.xy]))
    if "field" in top:
        field = Field(**reader.numbers(top["field"], "the field", ("width", "height"), ("x", "y")))
    constants = reader.numbers(top.get("model", {}), "the model", (), asdict(Model()))
    if missing := [key for key in asdict(Model()) if key not in constants]:
        reader.notes.append(f"The model does not give {listed(missing)}, so the paper's values are used.")
    for section in ("walls", "keep_out"):
        _require_length(top, section, limits.CORNERS)
    return Scenario(
        name=top.get("name", "Untitled"),
        description=top.get("description", ""),
        field=field,
        model=Model(**constants),
        budget=number(top["budget"], "The budget"),
        sites=sites,
        devices=devices,
        units=Units(**reader.record(top.get("units", {}), "the units", (), ("length", "power"))),
        walls=tuple(items(top, "walls", "Wall", lambda value: _wall(value, reader))),
        zones=tuple(items(top, "keep_out", "Keep-out zone", lambda value: _zone(value, reader))),
        floor_plan=_floor_plan(top["floor_plan"], reader) if "floor_plan" in top else None,
        origin=Origin(**reader.numbers(top["origin"], "the origin", ("lon", "lat"))) if "origin" in top else None,
    )


def _used(**values: Any) -> Record:
    return {key: value for key, value in values.items() if value}


def _require_format(data: object) -> None:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise ScenarioError(
            f'This is not a scenario file: it lacks "format": "{FORMAT}". To read a list of positions, import it.'
        )
    if data.get("version") is not None:
        version = checks.whole(number(data["version"], "The version"), "The version", 1, 10**9)
        if version > VERSION:
            raise ScenarioError(
                f"The file has format version {version}, and this chargerplace reads up to version {VERSION}. "
                "Update chargerplace to open it."
            )


def _require_length(top: Record, section: str, limit: int) -> None:
    if isinstance(top.get(section), list):
        limits.require(len(top[section]), limit, section)


def _point(record: Record) -> tuple[str, tuple[float, float]]:
    name = record["id"]
    if isinstance(name, bool) or not isinstance(name, str | int):
        raise ScenarioError(f"id must be text, not {quoted(name)}.")
    return str(name), (number(record["x"], "x"), number(record["y"], "y"))


def _devices(top: Record, reader: RecordReader) -> Devices:
    def read(value: object) -> tuple[Any, ...]:
        record = reader.record(value, "a device", ("id", "x", "y", "demand"))
        return *_point(record), number(record["demand"], "demand")

    _require_length(top, "devices", limits.DEVICES)
    ids, xy, demand = tuple(zip(*items(top, "devices", "Device", read), strict=True)) or ((),) * 3
    return Devices.at(xy, demand, ids)


def _sites(top: Record, reader: RecordReader) -> Sites:
    def read(value: object) -> tuple[Any, ...]:
        record = reader.record(value, "a site", ("id", "x", "y"), ("level", "installed", "excluded"))
        flags = (flag(record.get(key, False), key) for key in ("installed", "excluded"))
        return *_point(record), number(record.get("level", 1.0), "level"), *flags

    _require_length(top, "sites", limits.SITES)
    ids, xy, level, installed, excluded = tuple(zip(*items(top, "sites", "Site", read), strict=True)) or ((),) * 5
    return Sites.at(xy, level, ids, installed, excluded)


def _corners(points: Any) -> Any:
    """The corners with their numbers parsed. Any other shape is left for the checks of Wall and Zone."""
    if isinstance(points, list) and all(isinstance(corner, list) for corner in points):
        return [[number(value, "A corner's coordinate") for value in corner] for corner in points]
    return points


def _wall(value: object, reader: RecordReader) -> Wall:
    record = reader.record(value, "a wall", ("points", "loss_db"), ("material",))
    return Wall(_corners(record["points"]), number(record["loss_db"], "loss_db"), record.get("material", ""))


def _zone(value: object, reader: RecordReader) -> Zone:
    record = reader.record(value, "a keep-out zone", ("points",), ("name",))
    return Zone(_corners(record["points"]), record.get("name", ""))


def _floor_plan(value: object, reader: RecordReader) -> FloorPlan:
    record = reader.record(value, "the floor plan", ("image", "width", "height"), ("x", "y"))
    image = images.from_data_uri(record.pop("image"))
    try:
        return FloorPlan(image, Field(**{key: number(item, key) for key, item in record.items()}))
    except ScenarioError as error:
        raise ScenarioError(f"The floor plan: {error}") from None
