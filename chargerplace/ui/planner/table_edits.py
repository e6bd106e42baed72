"""Documents as editable tables, and back."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from chargerplace.analysis.explaining.tables import Columns
from chargerplace.basics.errors import ScenarioError
from chargerplace.files.numbers import parse_number
from chargerplace.planning.document import Document
from chargerplace.planning.solving import level_array
from chargerplace.scenario import editing
from chargerplace.scenario.ground import Wall, Zone
from chargerplace.scenario.shapes import with_walls


def edited(table: Columns, changes: dict[str, Any]) -> Columns:
    """A table after the changes that Streamlit's data editor reports."""
    result, deleted = {}, set(changes["deleted_rows"])
    for name, column in table.items():
        values = [changes["edited_rows"].get(k, {}).get(name, v) for k, v in enumerate(column) if k not in deleted]
        result[name] = values + [row.get(name) for row in changes["added_rows"]]
    return result


def unused_columns(document: Document) -> set[str]:
    """The columns of points that someone who does not use heights, beams, routes or the second goal need not see."""
    scenario = document.scenario
    unused = set() if document.settings.covers else {"cost", "critical", "measured"}
    if not scenario.has_heights:
        unused.add("z")
    if not scenario.antenna:
        unused |= {"aim_deg", "tilt_deg"}
    return unused if scenario.devices.moving.any() else unused | {"stays"}


def _rows_text(rows: Iterable[Iterable[float]]) -> str:
    return "; ".join(" ".join(map(repr, row)) for row in rows)


def _parsed_rows(words: str | None) -> Any:
    rows = (row.split() for row in (words or "").split(";") if row.strip())
    return tuple(tuple(parse_number(word, "Each value", {"."}) for word in row) for row in rows)


def device_rows(document: Document) -> Columns:
    table = editing.point_table(document.scenario.devices)
    return table | {"stays": [_rows_text(route) for route in table["stays"]]}


def apply_devices(document: Document, table: Columns) -> Document:
    parsed = table | {"stays": [_parsed_rows(words) for words in table["stays"]]}
    return document.with_scenario(editing.from_point_table(document.scenario, "devices", parsed))


def site_table(document: Document) -> Columns:
    """The sites, with the user's own plan in manual mode."""
    table = editing.point_table(document.scenario.sites)
    if document.manual_on:
        table["mine"] = [(document.manual or {}).get(name, 0) for name in table["id"]]
    return table


def apply_sites(document: Document, table: Columns) -> Document:
    scenario = editing.from_point_table(document.scenario, "sites", table)
    if "mine" in table:
        levels = {name: level for name, level in zip(scenario.sites.ids, table["mine"], strict=True) if level}
        level_array(scenario, levels)
        document = replace(document, manual={name: int(level) for name, level in levels.items()})
    return document.with_scenario(scenario)


def wall_table(document: Document) -> Columns:
    walls, zones = document.scenario.walls, document.scenario.zones
    shapes: list[Wall | Zone] = [*walls, *zones]
    return {
        "kind": ["Wall"] * len(walls) + ["Zone"] * len(zones),
        "corners": [_rows_text(shape.points) for shape in shapes],
        "loss_db": [wall.loss_db for wall in walls] + [0.0] * len(zones),
        "height": [wall.height for wall in walls] + [None] * len(zones),
        "name": [wall.material for wall in walls] + [zone.name for zone in zones],
        "from_drawing": [wall.from_drawing for wall in walls] + [False] * len(zones),
        "thickness": [wall.thickness for wall in walls] + [0.0] * len(zones),
    }


def apply_walls(document: Document, table: Columns) -> Document:
    walls, zones = [], []
    rows = zip(*table.values(), strict=True)
    for row, (kind, corners, loss_db, height, name, drawn, thickness) in enumerate(rows, 1):
        try:
            points = _parsed_rows(corners)
            if kind == "Zone":
                zones.append(Zone(points, name or ""))
            else:
                walls.append(Wall(points, loss_db, name or "", bool(drawn), height, thickness or 0.0))
        except ScenarioError as error:
            raise ScenarioError(f"Row {row}: {error}") from None
    return document.with_scenario(with_walls(document.scenario, tuple(walls)).replace(zones=tuple(zones)))
