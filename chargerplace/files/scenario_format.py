"""A scenario as the plain data of the file format, and back. docs/files.md describes the keys."""

from collections.abc import Callable, Collection
from dataclasses import asdict, fields
from typing import Any, TypeVar

import numpy as np

from chargerplace.basics import checks, limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import listed
from chargerplace.files import images
from chargerplace.files.records import Record, RecordReader, flag, items, number
from chargerplace.scenario.costs import Costs
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.defaults import Defaults
from chargerplace.scenario.ground import DrawingFrame, Field, FloorPlan, Origin, Wall, Zone
from chargerplace.scenario.model import Antenna, Model
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.points import Devices, Points, Sites
from chargerplace.scenario.rooms import Room
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import Units

FORMAT = "chargerplace-scenario"
VERSION = 1
P = TypeVar("P", bound=Points)

_PICTURE = ("turn_deg", "opacity", "from_drawing")
_NUMBERS = ("loss_db", "height", "thickness", "turn_deg", "opacity")
_READERS: dict[str, Callable[[Any, str], Any]] = {"from_drawing": flag, **dict.fromkeys(_NUMBERS, number)}
_STAY = ("x", "y", "share")
_REQUIRED = ("format", "version", "budget", "sites", "devices")
_OPTIONAL = ("keep_out", *(one.name for one in fields(Scenario) if one.compare and one.name != "zones"))
_OPTIONAL_NUMBERS = ("margin_db", "charger_cost", "scatter_db", "floor_z")


def scenario_to_data(scenario: Scenario) -> Record:
    """The scenario's keys. Optional ones that are not in use are left out."""
    plan, drawing, sheet = scenario.floor_plan, scenario.drawing, scenario.data_sheet
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": scenario.name,
        **_used(description=scenario.description, storey=scenario.storey, merged_storeys=scenario.merged_storeys),
        "field": asdict(scenario.field),
        "model": asdict(scenario.model),
        **_used(units=_used(**asdict(scenario.units)), origin=scenario.origin and asdict(scenario.origin)),
        "budget": scenario.budget,
        **_changed(scenario, _OPTIONAL_NUMBERS),
        **_used(
            currency=scenario.currency,
            costs=_changed(scenario.costs),
            antenna=scenario.antenna and asdict(scenario.antenna),
            data_sheet=sheet and {key: value for key, value in asdict(sheet).items() if value != ()},
        ),
        **({"defaults": _changed(scenario.defaults)} if scenario.defaults else {}),
        "sites": _records(scenario.sites),
        "devices": _records(scenario.devices),
        **_used(
            measured_with=list(scenario.measured_with),
            walls=[{"points": wall.points, "loss_db": wall.loss_db} | _changed(wall) for wall in scenario.walls],
            keep_out=list(map(_changed, scenario.zones)),
            rooms=list(map(_changed, scenario.rooms)),
            floor_plan=plan and _floor_plan_record(plan),
            drawing=drawing and {**asdict(drawing.to_field), "unit_code": drawing.unit_code},
        ),
    }


def scenario_from_data(data: object, reader: RecordReader, other_keys: Collection[str]) -> Scenario:
    """The checked scenario. `other_keys` are those that the caller reads itself."""
    _require_format(data)
    top = reader.record(data, "the scenario", _REQUIRED, (*_OPTIONAL, *other_keys))
    sites, devices = _points(Sites, top, reader), _points(Devices, top, reader)
    field = Field.around(np.vstack([sites.xy, devices.spots.xy]))
    if "field" in top:
        field = Field(**reader.numbers(top["field"], "the field", ("width", "height"), ("x", "y")))
    constants = reader.numbers(top.get("model", {}), "the model", (), asdict(Model()))
    defaults = reader.record(top.get("defaults", {}), "the defaults", (), asdict(Defaults()))
    if missing := [key for key in asdict(Model()) if key not in constants]:
        reader.notes.append(f"The model does not give {listed(missing)}, so the paper's values are used.")

    def shapes(section: str, noun: str, kind: Any, *required: str) -> tuple[Any, ...]:
        """Walls, zones or rooms, whose keys are the fields of their class."""
        names = [one.name for one in fields(kind)]

        def read(value: object) -> Any:
            record = _parsed(reader.record(value, f"a {noun.lower()}", ("points", *required), names))
            return kind(**record | {"points": _corners(record["points"])})

        _require_length(top, section, limits.CORNERS)
        return tuple(items(top, section, noun, read))

    def part(key: str, kind: Any) -> Any:
        """An object that holds a number for each field of its class."""
        names = [one.name for one in fields(kind)]
        return kind(**reader.numbers(top[key], f"the {key.replace('_', ' ')}", names)) if key in top else None

    return Scenario(
        name=top.get("name", "Untitled"),
        description=top.get("description", ""),
        field=field,
        model=Model(**constants),
        budget=number(top["budget"], "The budget"),
        sites=sites,
        devices=devices,
        units=Units(**reader.record(top.get("units", {}), "the units", (), ("length", "power"))),
        walls=shapes("walls", "Wall", Wall, "loss_db"),
        zones=shapes("keep_out", "Keep-out zone", Zone),
        rooms=shapes("rooms", "Room", Room),
        floor_plan=_floor_plan(top["floor_plan"], reader) if "floor_plan" in top else None,
        origin=part("origin", Origin),
        drawing=_drawing(top["drawing"], reader) if "drawing" in top else None,
        antenna=part("antenna", Antenna),
        data_sheet=_data_sheet(top["data_sheet"], reader) if "data_sheet" in top else None,
        measured_with=tuple(items(top, "measured_with", 'In "measured_with", charger', _installed_charger)),
        defaults=Defaults(**defaults) if "defaults" in top else None,
        currency=top.get("currency", ""),
        costs=Costs(**reader.numbers(top.get("costs", {}), "the costs", (), asdict(Costs()))),
        storey=top.get("storey", ""),
        merged_storeys=tuple(items(top, "merged_storeys", "Merged storey", lambda name: checks.text(name, "Its name"))),
        **{key: number(top[key], key) for key in _OPTIONAL_NUMBERS if key in top},
    )


def _used(**values: Any) -> Record:
    return {key: value for key, value in values.items() if value}


def _changed(part: Any, names: Collection[str] = ()) -> Record:
    """The fields of a dataclass, or those with these names, that do not have their defaults."""
    chosen = [one for one in fields(part) if one.name in names or not names]
    return {one.name: getattr(part, one.name) for one in chosen if getattr(part, one.name) != one.default}


def _require_format(data: object) -> None:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise ScenarioError(
            f'This is not a scenario file: it lacks "format": "{FORMAT}". To read a list of positions, import it.'
        )
    require_version(data)


def require_version(data: Record) -> None:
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


def _records(points: Points) -> list[Record]:
    records: list[Record] = [{"id": name} for name in points.ids]
    for one in points.declared():
        values = points.values(one.name)
        rows = np.flatnonzero(one.is_set(values) | (one.in_file != "if set"))
        for row, value in zip(rows.tolist(), values[rows].tolist(), strict=True):
            records[row][one.name] = value
    for row in np.flatnonzero(points.moving).tolist() if isinstance(points, Devices) else ():
        records[row]["stays"] = [dict(zip(_STAY, stay, strict=True)) for stay in points.values("stays")[row]]
    return records


def _points(kind: type[P], top: Record, reader: RecordReader) -> P:
    declared, section = kind.declared(), f"{kind.noun}s"
    required = ("id", *(one.name for one in declared if one.in_file == "required"))
    readers: dict[str, Callable[[Any, str], Any]] = {
        one.name: flag if one.kind == "flag" else number for one in declared
    }
    readers |= {"stays": lambda value, _: _route(value, reader)} if kind is Devices else {}

    def read(value: object) -> Record:
        record = reader.record(value, f"a {kind.noun}", required, readers)
        name = record.pop("id")
        if isinstance(name, bool) or not isinstance(name, str | int):
            raise ScenarioError(f"id must be text, not {quoted(name)}.")
        return {key: readers[key](item, key) for key, item in record.items()} | {"id": str(name)}

    _require_length(top, section, kind.limit)
    records = items(top, section, kind.noun.capitalize(), read)
    columns = {one.name: [record.get(one.name, one.default) for record in records] for one in declared}
    columns |= {"stays": [record.get("stays") for record in records]} if kind is Devices else {}
    return kind.of([record["id"] for record in records], columns)


def _route(value: object, reader: RecordReader) -> list[list[float]]:
    if not isinstance(value, list):
        raise ScenarioError('"stays" must be a list in square brackets.')
    limits.require(len(value), limits.DEVICES, "stays")
    return [[stay[key] for key in _STAY] for stay in (reader.numbers(one, "a stay", _STAY) for one in value)]


def _corners(points: Any) -> Any:
    """The corners with their numbers parsed. Any other shape is left for the checks of Wall and Zone."""
    if isinstance(points, list) and all(isinstance(corner, list) for corner in points):
        return [[number(value, "A corner's coordinate") for value in corner] for corner in points]
    return points


def _parsed(record: Record) -> Record:
    return {key: _READERS[key](item, key) if key in _READERS else item for key, item in record.items()}


def _drawing(value: object, reader: RecordReader) -> DrawingFrame:
    record = reader.numbers(value, "the drawing", (), (*asdict(Placement()), "unit_code"))
    code = record.pop("unit_code", 0)
    return DrawingFrame(Placement(**record), code)


def _data_sheet(value: object, reader: RecordReader) -> DataSheet:
    figures = [one.name for one in fields(DataSheet) if one.name != "rectifier"]
    record = reader.record(value, "the data sheet", figures, ("rectifier",))
    return DataSheet(**record | {key: number(record[key], f'"{key}" in the data sheet') for key in figures})


def _installed_charger(value: object) -> tuple[float, ...]:
    if not isinstance(value, list) or len(value) != 6:
        raise ScenarioError("it must be a list of x, y, z, aim, tilt and transmit power.")
    return tuple(number(one, "Each of its figures") for one in value)


def _floor_plan_record(plan: FloorPlan) -> Record:
    image = images.to_data_uri(plan.image, plan.media_type)
    return {**asdict(plan.frame), **_changed(plan, _PICTURE), "image": image}


def _floor_plan(value: object, reader: RecordReader) -> FloorPlan:
    record = reader.record(value, "the floor plan", ("image", "width", "height"), ("x", "y", *_PICTURE))
    image = images.from_data_uri(record.pop("image"))
    try:
        looks = _parsed({key: record.pop(key) for key in _PICTURE if key in record})
        return FloorPlan(image, Field(**{key: number(item, key) for key, item in record.items()}), **looks)
    except ScenarioError as error:
        raise ScenarioError(f"The floor plan: {error}") from None
