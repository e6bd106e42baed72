"""JSON records and GeoJSON points as a table."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files.json_text import line_of, parse_json
from chargerplace.files.numbers import Cell
from chargerplace.importing.formats.reference_systems import in_system
from chargerplace.importing.names import names_position, role_of
from chargerplace.importing.table import Table, filled, from_grid

_GEOJSON = ("FeatureCollection", "Feature", "GeometryCollection", "MultiPoint", "Point")


def read_json(text: str, kind: str, notes: list[str]) -> Table:
    """A list of records, an object from name to record, either of them under one key, or GeoJSON."""
    data = parse_json(text)
    if isinstance(data, dict) and data.get("type") in _GEOJSON:
        return _from_geojson(data, text, notes)
    key = _wrapper_key(data, kind) if isinstance(data, dict) else None
    path, content = ([], data) if key is None else ([key], data[key])

    def place(index: int) -> str:
        return f"line {line_of(text, [*path, index])}"

    if isinstance(content, dict):
        limits.require(len(content), limits.DEVICES, "records")
        return from_records([_named(name, record) for name, record in content.items()], place, notes)
    if not isinstance(content, list):
        raise ScenarioError("The JSON must be a list of records, or an object from name to record.")
    if content and all(isinstance(row, list) for row in content):
        rows = ((number, [_cell(value) for value in row]) for number, row in enumerate(content, 1))
        return from_grid(filled(rows), "record", notes)
    return from_records(content, place, notes)


def _wrapper_key(data: dict[str, Any], kind: str) -> str | None:
    """The key that holds the records, in {"devices": [...]} and the like."""
    named = {key.strip().lower(): key for key, value in data.items() if isinstance(value, list | dict)}
    if kind in named:
        return named[kind]
    holders = [
        key
        for key, value in data.items()
        if isinstance(value, list | dict)
        and isinstance(next(iter(value.values() if isinstance(value, dict) else value), None), dict)
        and not (isinstance(value, dict) and names_position(_flat(value)))
    ]
    if len(holders) == 1 and holders[0].strip().lower() in ("devices", "sites"):
        raise ScenarioError(f"The file holds {holders[0]}, but no {kind}.")
    return holders[0] if len(holders) == 1 else None


def _named(name: str, record: object) -> object:
    if isinstance(record, list):
        record = dict(zip("xyz", record, strict=False))
    if isinstance(record, dict) and not any(role_of(key)[:2] == ("id", 0) for key in record):
        return {"id": name, **record}
    return record


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """A record with the keys of a nested position brought up."""
    inner = [value for value in record.values() if isinstance(value, dict) and names_position(value)]
    return {**inner[0], **record} if len(inner) == 1 else record


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return value
    if isinstance(value, str):
        return value.strip()
    return "" if value is None else json.dumps(value)[:100]


def from_records(records: list[Any], place: Callable[[int], str], notes: list[str]) -> Table:
    columns: dict[str, int] = {}
    header: list[str] = []
    rows = []
    for index, record in enumerate(records):
        if not isinstance(record, dict):
            raise ScenarioError(f"{place(index).capitalize()}: {quoted(record)} is not a record in curly brackets.")
        cells = {}
        for key, value in _flat(record).items():
            column = columns.setdefault(key.strip().casefold(), len(columns))
            if column == len(header):
                header.append(key.strip())
                limits.require(len(header), limits.COLUMNS, "columns")
                limits.require(len(header) * len(records), limits.VALUES, "cells")
            if column in cells:
                raise ScenarioError(f"{place(index).capitalize()}: the key {quoted(key)} stands twice.")
            cells[column] = _cell(value)
        rows.append([cells.get(column, "") for column in range(len(header))])
    return Table(header, rows, place, notes=notes)


def _from_geojson(data: dict[str, Any], text: str, notes: list[str]) -> Table:
    key = {"MultiPoint": "coordinates", "GeometryCollection": "geometries"}.get(data["type"], "features")
    members = data.get(key, [data])
    if not isinstance(members, list):
        raise ScenarioError(f'"{key}" must be a list in square brackets.')

    def place(index: int) -> str:
        return f"line {line_of(text, [key, index]) if key in data else 1}"

    records = []
    for index, member in enumerate(members):
        geometry = {"type": "Point", "coordinates": member} if key == "coordinates" else member
        feature = member if data["type"].startswith("Feature") else {"geometry": geometry}
        try:
            records.append(_record(_object(feature), index))
        except ScenarioError as error:
            raise ScenarioError(f"{place(index).capitalize()}: {error}") from None
    table = from_records(records, place, notes)
    if not {"x", "y"} <= set(table.header):
        return table
    if data.get("coordinate_system") == "planar":
        notes.append("The GeoJSON is not in longitude and latitude, so its coordinates are used as they are.")
        return table
    table = in_system(table, _system_name(data.get("crs")), table.header.index("x"), table.header.index("y"))
    return replace(table, degrees_assumed=not data.get("crs"))


def _system_name(crs: object) -> str:
    """From a `crs` member in any of the forms of the 2008 specification and its draft."""
    about = _object(_object(crs).get("properties"))
    if "code" in about:
        return f"EPSG:{about['code']}"
    return str(about.get("name") or about.get("href") or about.get("urn") or crs or "CRS84")


def _record(feature: dict[str, Any], index: int) -> dict[str, Any]:
    geometry, properties = _object(feature.get("geometry")), _object(feature.get("properties"))
    roles = {key: role_of(key) for key in properties}
    record = {key: item for key, item in properties.items() if roles[key][0] not in ("x", "y", "lon", "lat")}
    if "id" in feature and not any(role[:2] == ("id", 0) for role in roles.values()):
        record["id"] = feature["id"]
    point = geometry.get("coordinates")
    if geometry.get("type") == "MultiPoint" and isinstance(point, list) and len(point) == 1:
        point = point[0]
    elif geometry.get("type") != "Point":
        point = None
    if not isinstance(point, list):
        names = sorted((role_of(key)[1], str(item)) for key, item in record.items() if role_of(key)[0] == "id")
        name = quoted(names[0][1]) if names else f"number {index + 1}"
        fault = f"is not a single point, but {quoted(geometry.get('type'))}" if geometry else "has no position"
        raise ScenarioError(f"feature {name} {fault}.")
    if len(point) > 2:
        record = {key: item for key, item in record.items() if key.strip().casefold() != "z"}
    return {**record, **dict(zip("xyz", point, strict=False))}


def _object(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
