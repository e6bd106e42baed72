"""A plan's tables as CSV and xlsx, and the plan as GeoJSON."""

import csv
import io
import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from chargerplace.analysis.explaining.coverage import outlines_by_charger
from chargerplace.analysis.explaining.tables import Columns, charger_table, device_table, headings_of
from chargerplace.files.projection import on_earth, to_lonlat
from chargerplace.physics.outlines import area_within
from chargerplace.planning.plan import Plan
from chargerplace.scenario.scenario import Scenario

FORMULA_STARTS = ("=", "+", "-", "@")
_BEFORE_LONLAT = {"chargers": 8, "devices": 9}
"""Programs read the columns by their places, so those of longitude and latitude are fixed."""


def tables_of(plan: Plan) -> dict[str, Columns]:
    """Both tables for programs, with longitude and latitude if the scenario came from them, and the units last."""
    tables = {"chargers": charger_table(plan), "devices": device_table(plan)}
    if origin := plan.scenario.origin:
        for name, table in tables.items():
            lon, lat = to_lonlat(np.column_stack([table["x"], table["y"]]), origin).T.tolist()
            first = {key: table[key] for key in list(table)[: _BEFORE_LONLAT[name]]}
            tables[name] = first | {"lon": lon, "lat": lat} | table
    units = {"length_unit": plan.scenario.units.length, "power_unit": plan.scenario.units.power}
    for table in tables.values():
        table |= {key: [unit] * len(table["id"]) for key, unit in units.items() if unit}
    return tables


def building_tables(plans: Sequence[Plan]) -> dict[str, Columns]:
    """`tables_of` for one storey after the other. If there are several, the last column names the storey."""
    if len(each := list(map(tables_of, plans))) == 1:
        return each[0]
    joined: dict[str, Columns] = {}
    for name in each[0]:
        tables = [one[name] for one in each]
        keys = dict.fromkeys(key for table in tables for key in table)
        joined[name] = {key: [v for one in tables for v in one.get(key, [None] * len(one["id"]))] for key in keys}
        joined[name]["storey"] = [p.scenario.storey for p, one in zip(plans, tables, strict=True) for _ in one["id"]]
    return joined


def with_headings(tables: dict[str, Columns], scenario: Scenario) -> dict[str, Columns]:
    """The tables for people: their headings are words, with the units in them."""
    headings = headings_of(scenario)
    return {
        name: {headings.get(key, key): column for key, column in table.items() if not key.endswith("_unit")}
        for name, table in tables.items()
    }


def csv_bytes(table: Columns) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that would be taken for a formula gets an apostrophe in front."""

    def inert(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(FORMULA_STARTS) else cell

    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(table)
    writer.writerows(map(inert, row) for row in zip(*table.values(), strict=True))
    return output.getvalue().encode("utf-8-sig")


def xlsx_bytes(tables: dict[str, Columns]) -> bytes:
    """One sheet for each table. Text cells are marked as text, so that none becomes a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def as_text(sheet: Any, text: str) -> object:
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"
        return cell

    workbook = Workbook(write_only=True)
    for name, table in tables.items():
        sheet = workbook.create_sheet(name)
        sheet.freeze_panes = "A2"
        for column in range(len(table)):
            sheet.column_dimensions[get_column_letter(column + 1)].width = 16
        sheet.append(list(table))
        for row in zip(*table.values(), strict=True):
            sheet.append([as_text(sheet, cell) if isinstance(cell, str) else cell for cell in row])
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()


def geojson_bytes(*plans: Plan) -> bytes:
    """Chargers, their coverage polygons, devices and walls. Without an origin the coordinates are the field's own."""
    scenario, features = plans[0].scenario, [feature for plan in plans for feature in _features(plan)]
    frame = {} if scenario.origin else {"coordinate_system": "planar"}
    collection = {"type": "FeatureCollection", "name": scenario.name, **frame, "features": features}
    return json.dumps(collection, ensure_ascii=False).encode()


def _features(plan: Plan) -> list[dict[str, Any]]:
    scenario = plan.scenario
    storey = {"storey": scenario.storey} if scenario.storey else {}

    def placed(shapes: Any) -> Any:
        return shapely.orient_polygons(on_earth(shapes, scenario.origin) if scenario.origin else shapes)

    def rows(table: Columns) -> list[dict[str, Any]]:
        keys = [key for key in table if key not in ("x", "y")]
        return [dict(zip(keys, row, strict=True)) for row in zip(*(table[key] for key in keys), strict=True)]

    chargers = rows(charger_table(plan))
    layers = {
        "coverage": ([area_within(rings) for rings in outlines_by_charger(plan)], chargers),
        "charger": (shapely.points(scenario.sites.xy[plan.chargers]), chargers),
        "device": (shapely.points(scenario.devices.places), rows(device_table(plan))),
        "wall": (
            [shapely.LineString(w.points) for w in scenario.walls],
            [{"loss_db": w.loss_db} | ({} if w.height is None else {"height": w.height}) for w in scenario.walls],
        ),
    }
    return [
        {
            "type": "Feature",
            "geometry": json.loads(shapely.to_geojson(shape)),
            "properties": {"kind": kind, **row, **storey},
        }
        for kind, (shapes, properties) in layers.items()
        for shape, row in zip(placed(np.array(shapes, dtype=object)), properties, strict=True)
        if not shape.is_empty
    ]
