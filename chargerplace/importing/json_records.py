"""JSON records and GeoJSON points as a table."""

import json
from collections.abc import Callable
from typing import Any

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files.json_text import line_of, parse_json
from chargerplace.files.numbers import Cell
from chargerplace.importing.names import names_position, role_of
from chargerplace.importing.table import Table, filled, from_grid

Place = Callable[[int], str]


def read_json(text: str, kind: str, notes: list[str]) -> Table:
    """A list of records, an object from name to record, either of them under one key, or GeoJSON."""
    data = parse_json(text)
    path: list[str | int] = []
    is_geojson = isinstance(data, dict) and data.get("type") in ("FeatureCollection", "Feature")
    if isinstance(data, dict) and (key := "features" if is_geojson else _wrapper_key(data, kind)) in data:
        path = [str(key)]
    content = data[path[0]] if path else data

    def place(index: int) -> str:
        return f"line {line_of(text, [*path, index])}"

    if is_geojson:
        features, where = (content, place) if path else ([data], lambda index: "line 1")
        return _from_features(features, where, _is_planar(data), notes)
    if isinstance(content, dict):
        limits.require(len(content), limits.DEVICES, "records")
        return _from_records([_named(name, record) for name, record in content.items()], place, notes)
    if not isinstance(content, list):
        raise ScenarioError("The JSON must be a list of records, or an object from name to record.")
    if content and all(isinstance(row, list) for row in content):
        rows = ((number, [_cell(value) for value in row]) for number, row in enumerate(content, 1))
        return from_grid(filled(rows), "record", notes)
    return _from_records(content, place, notes)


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
    return "" if value is None else value.strip() if isinstance(value, str) else json.dumps(value)[:100]


def _from_records(records: list[Any], place: Place, notes: list[str]) -> Table:
    limits.require(len(records), limits.DEVICES, "records")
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


def _is_planar(data: dict[str, Any]) -> bool:
    crs = json.dumps(data["crs"]) if data.get("crs") else "CRS84"
    return data.get("coordinate_system") == "planar" or not any(code in crs for code in ("CRS84", "4326", "4269"))


def _from_features(features: object, place: Place, planar: bool, notes: list[str]) -> Table:
    if not isinstance(features, list):
        raise ScenarioError('"features" must be a list in square brackets.')
    if planar:
        notes.append("The GeoJSON is not in longitude and latitude, so its coordinates are used as they are.")
    axes = ("x", "y", "z") if planar else ("lon", "lat", "z")
    records = []
    for index, value in enumerate(features):
        feature = _object(value)
        geometry, record = _object(feature.get("geometry")), _object(feature.get("properties"))
        record = {
            key: item for key, item in record.items() if role_of(key)[0] not in ("x", "y", "lon", "lat", "height")
        }
        if "id" in feature and not any(role_of(key)[:2] == ("id", 0) for key in record):
            record["id"] = feature["id"]
        point = geometry.get("coordinates")
        if geometry.get("type") == "MultiPoint" and isinstance(point, list) and len(point) == 1:
            point = point[0]
        elif geometry.get("type") != "Point":
            point = None
        if not isinstance(point, list):
            shape = quoted(geometry.get("type"))
            name = quoted(record["id"]) if "id" in record else f"number {index + 1}"
            raise ScenarioError(f"{place(index).capitalize()}: feature {name} is not a single point, but {shape}.")
        records.append({**record, **dict(zip(axes, point, strict=False))})
    return _from_records(records, place, notes)


def _object(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
