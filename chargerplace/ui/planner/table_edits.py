"""Documents as editable tables, and back."""

from dataclasses import replace
from typing import Any

from chargerplace.analysis.tables import Columns
from chargerplace.basics.errors import ScenarioError
from chargerplace.files.numbers import parse_number
from chargerplace.planning.document import Document
from chargerplace.planning.solving import level_array
from chargerplace.scenario import editing
from chargerplace.scenario.ground import Wall, Zone


def edited(table: Columns, changes: dict[str, Any]) -> Columns:
    """A table after the changes that Streamlit's data editor reports."""
    result, deleted = {}, set(changes["deleted_rows"])
    for name, column in table.items():
        values = [changes["edited_rows"].get(k, {}).get(name, v) for k, v in enumerate(column) if k not in deleted]
        result[name] = values + [row.get(name) for row in changes["added_rows"]]
    return result


def idle_columns(document: Document) -> set[str]:
    """The columns of points that someone who does not use heights, beams or the second goal need not see."""
    scenario = document.scenario
    used: dict[tuple[str, ...], object] = {("z",): scenario.has_heights, ("aim_deg", "tilt_deg"): scenario.antenna}
    used[("cost", "critical")] = document.settings.covers
    return {name for names, in_use in used.items() if not in_use for name in names}


def apply_devices(document: Document, table: Columns) -> Document:
    return document.with_scenario(editing.from_point_table(document.scenario, "devices", table))


def site_table(document: Document) -> Columns:
    """The sites, with the user's own plan in manual mode."""
    table = editing.point_table(document.scenario.sites)
    return (
        table | {"mine": [(document.manual or {}).get(name, 0) for name in table["id"]]}
        if document.manual_on
        else table
    )


def apply_sites(document: Document, table: Columns) -> Document:
    scenario = editing.from_point_table(document.scenario, "sites", {k: v for k, v in table.items() if k != "mine"})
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
        "corners": ["; ".join(f"{x!r} {y!r}" for x, y in shape.points) for shape in shapes],
        "loss_db": [wall.loss_db for wall in walls] + [0.0] * len(zones),
        "name": [wall.material for wall in walls] + [zone.name for zone in zones],
    }


def apply_walls(document: Document, table: Columns) -> Document:
    walls, zones = [], []
    for row, (kind, corners, loss_db, name) in enumerate(zip(*table.values(), strict=True), 1):
        try:
            points: Any = [
                [parse_number(n, "A coordinate", {"."}) for n in pair.split()]
                for pair in (corners or "").split(";")
                if pair.strip()
            ]
            if kind == "Zone":
                zones.append(Zone(points, name or ""))
            else:
                walls.append(Wall(points, loss_db, name or ""))
        except ScenarioError as error:
            raise ScenarioError(f"Row {row}: {error}") from None
    return document.with_scenario(document.scenario.replace(walls=tuple(walls), zones=tuple(zones)))
