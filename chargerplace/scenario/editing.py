"""Edits of a scenario, as pure functions. Each returns a checked scenario or raises ScenarioError."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, Ints, tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.ground import Field, FloorPlan, Wall, Zone
from chargerplace.scenario.model import TIE, Model
from chargerplace.scenario.points import Devices, Points, Sites
from chargerplace.scenario.scenario import Scenario

Kind = Literal["sites", "devices"]
KINDS: tuple[Kind, Kind] = ("sites", "devices")
STATUSES = ("Candidate", "Installed", "Ruled out")
_STATUS = {"installed": STATUSES[1], "excluded": STATUSES[2]}
"""The two flags that the user edits as one status."""
P = TypeVar("P", bound=Points)
Shape = TypeVar("Shape", Wall, Zone)


@dataclass(frozen=True)
class Selection:
    """Points by id, and walls and zones by position."""

    sites: tuple[str, ...] = ()
    devices: tuple[str, ...] = ()
    walls: tuple[int, ...] = ()
    zones: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.sites) + len(self.devices) + len(self.walls) + len(self.zones)

    def within(self, scenario: Scenario) -> "Selection":
        """Only what the scenario holds."""
        return Selection(
            tuple(name for name in self.sites if name in scenario.sites.index),
            tuple(name for name in self.devices if name in scenario.devices.index),
            tuple(k for k in self.walls if 0 <= k < len(scenario.walls)),
            tuple(k for k in self.zones if 0 <= k < len(scenario.zones)),
        )


def rows_of(points: Points, ids: tuple[str, ...]) -> Ints:
    return np.array([points.index[name] for name in ids if name in points.index], dtype=np.int64)


def typical_demand(scenario: Scenario) -> float:
    """The demand of a new device: the middle one of the others, or twice the least power that counts."""
    demand = np.sort(scenario.devices.demand)
    return float(demand[len(demand) // 2]) if len(demand) else 2 * scenario.model.p_th


def typical_height(points: Points) -> float:
    heights = np.sort(points.values("z"))
    return float(heights[len(heights) // 2]) if len(heights) else 0.0


def statuses(sites: Sites) -> list[str]:
    return [STATUSES[code] for code in sites.installed + 2 * sites.excluded]


def with_points(scenario: Scenario, kind: Kind, points: Points) -> Scenario:
    """The scenario with these sites or devices, on a field that has grown to hold any new position."""
    old: Points = getattr(scenario, kind)
    known = np.isin(points.xy[:, 0] + 1j * points.xy[:, 1], old.xy[:, 0] + 1j * old.xy[:, 1])
    return scenario.replace(**{kind: points}, field=scenario.field.including(points.xy[~known]))


def add_points(scenario: Scenario, kind: Kind, xy: ArrayLike, **more: Any) -> Scenario:
    """New points at the end of the list, with fresh ids. Unless `more` says otherwise, they are as high as most."""
    old: Points = getattr(scenario, kind)
    ids = old.new_ids(len(np.asarray(xy)), old.ids)
    more = {"z": typical_height(old)} | more
    new = Sites.at(xy, ids=ids, **more) if kind == "sites" else Devices.at(xy, typical_demand(scenario), ids, **more)
    return with_points(scenario, kind, old.extended(new))


def set_values(scenario: Scenario, kind: Kind, ids: tuple[str, ...], name: str, value: Any) -> Scenario:
    """Give these points one value in a column of `point_table`."""
    points: Points = getattr(scenario, kind)
    table = point_table(points)
    for row in rows_of(points, ids):
        table[name][row] = value
    return from_point_table(scenario, kind, table)


def point_table(points: Points) -> dict[str, list[Any]]:
    """The columns that the user edits."""
    table = {one.name: one.listed(points.values(one.name)) for one in points.declared() if one.name not in _STATUS}
    return {"id": list(points.ids), **table, **({"status": statuses(points)} if isinstance(points, Sites) else {})}


def from_point_table(scenario: Scenario, kind: Kind, table: Mapping[str, list[Any]]) -> Scenario:
    """The scenario with the points of an edited table. A row without an id gets a fresh one."""
    names = [(name or "").strip() for name in table["id"]]
    fresh = iter(getattr(scenario, kind).new_ids(names.count(""), filter(None, names)))
    ids = [name or next(fresh) for name in names]
    points: Points = getattr(scenario, kind)
    columns = {one.name: table[one.name] for one in points.declared() if one.name in table}
    for one in points.declared():
        if None in (cells := columns.get(one.name, [])):
            if one.in_file != "if set":
                raise ScenarioError(f"{points.noun.capitalize()} '{ids[cells.index(None)]}': {one.name} is empty.")
            columns[one.name] = [one.default if cell is None else cell for cell in cells]
    if "status" in table:
        columns |= {name: [status == word for status in table["status"]] for name, word in _STATUS.items()}
    return with_points(scenario, kind, points.of(ids, columns))


def move(scenario: Scenario, selection: Selection, dx: float, dy: float) -> Scenario:
    shift = np.array([checks.number(dx, "dx"), checks.number(dy, "dy")])

    def shifted(xy: ArrayLike) -> Floats:
        return tidy(np.asarray(xy) + shift)

    def carried(shapes: tuple[Shape, ...], chosen: tuple[int, ...]) -> tuple[Shape, ...]:
        return tuple(replace(s, points=shifted(s.points).tolist()) if k in chosen else s for k, s in enumerate(shapes))

    for kind in KINDS:
        points: Points = getattr(scenario, kind)
        if len(rows := rows_of(points, getattr(selection, kind))):
            xy = points.xy.copy()
            xy[rows] = shifted(xy[rows])
            scenario = with_points(scenario, kind, replace(points, xy=xy))
    return scenario.replace(
        walls=carried(scenario.walls, selection.walls), zones=carried(scenario.zones, selection.zones)
    )


def delete(scenario: Scenario, selection: Selection) -> Scenario:
    def without(points: P, ids: tuple[str, ...]) -> P:
        return points.take(np.delete(np.arange(len(points)), rows_of(points, ids))) if ids else points

    return scenario.replace(
        sites=without(scenario.sites, selection.sites),
        devices=without(scenario.devices, selection.devices),
        walls=tuple(wall for k, wall in enumerate(scenario.walls) if k not in selection.walls),
        zones=tuple(zone for k, zone in enumerate(scenario.zones) if k not in selection.zones),
    )


def set_shapes(scenario: Scenario, kind: str, chosen: tuple[int, ...], **values: Any) -> Scenario:
    """Change some of the "walls" or "zones"."""
    shapes = tuple(
        replace(shape, **values) if k in chosen else shape for k, shape in enumerate(getattr(scenario, kind))
    )
    return scenario.replace(**{kind: shapes})


def move_corner(scenario: Scenario, kind: str, index: int, corner: int, to: tuple[float, float]) -> Scenario:
    """Move one corner of a wall or zone. The two ends of a closed wall move together."""
    points = getattr(scenario, kind)[index].points
    return set_shapes(scenario, kind, (index,), points=[to if point == points[corner] else point for point in points])


def set_max_level(scenario: Scenario, max_level: int) -> Scenario:
    """Another number of levels. An installed charger keeps its power, or the change is refused.

    With a data sheet the top power stays and the steps change. Otherwise the steps stay, as in the paper.
    """
    old, sites = scenario.model, scenario.sites
    model = replace(old, max_level=max_level)
    if scenario.data_sheet and max_level != old.max_level:
        model = replace(model, p_min=old.p_min * old.max_level / model.max_level)
    level = nearest_levels(sites.level, old, model)
    for row in np.flatnonzero(sites.installed & ~np.isclose(level * model.p_min, sites.level * old.p_min, TIE, 0))[:1]:
        remedy = "lower that first" if model.p_min == old.p_min else f"set it to a power that {max_level} levels have"
        sites.fail(int(row), f"a charger is installed at level {sites.level[row]}. Select the site and {remedy}.")
    return scenario.replace(model=model, sites=replace(sites, level=level))


def nearest_levels(levels: ArrayLike, old: Model, new: Model) -> Ints:
    """The levels that come nearest to the same power, after a change of the number of levels."""
    same_top = np.isclose(old.p_min * old.max_level, new.p_min * new.max_level, TIE, 0)
    step = new.max_level / old.max_level if same_top else 1
    return np.clip(np.round(np.multiply(levels, step)), 1, new.max_level).astype(np.int64)


def cleared(scenario: Scenario) -> Scenario:
    """An empty field of the same size, with the same hardware, prices and budget."""
    blank = Scenario()
    parts = ("name", "description", "sites", "devices", "walls", "zones", "floor_plan", "origin")
    return scenario.replace(**{name: getattr(blank, name) for name in parts})


def with_floor_plan(scenario: Scenario, image: bytes, aspect: float) -> Scenario:
    """The picture as large as fits the field, in its lower-left corner."""
    field = scenario.field
    width = min(field.width, field.height * aspect)
    frame = replace(field, width=width, height=width / aspect)
    return scenario.replace(floor_plan=FloorPlan(image, frame), field=field if len(scenario.positions) else frame)


def rescale(scenario: Scenario, marked: float, true: float, *, everything: bool) -> Scenario:
    """Stretch the floor plan about its corner, so that a marked distance becomes the true one.

    With `everything`, the points, walls and zones stretch with it and keep their places on the picture.
    """
    if scenario.floor_plan is None:
        raise ScenarioError("There is no floor plan to scale.")
    factor = checks.positive(true, "The real distance") / checks.positive(marked, "The marked distance")
    factor, old = float(f"{factor:.4g}"), scenario.floor_plan.frame  # No mark is more exact than this.
    width, height = tidy([old.width * factor, old.height * factor])
    frame = Field(width, height, old.x, old.y)

    picture = replace(scenario.floor_plan, frame=frame)

    def stretched(xy: ArrayLike) -> Floats:
        return tidy((np.asarray(xy) - (old.x, old.y)) * factor + (old.x, old.y))

    if everything:
        scenario = scenario.replace(
            sites=replace(scenario.sites, xy=stretched(scenario.sites.xy)),
            devices=replace(scenario.devices, xy=stretched(scenario.devices.xy)),
            walls=tuple(replace(wall, points=stretched(wall.points).tolist()) for wall in scenario.walls),
            zones=tuple(replace(zone, points=stretched(zone.points).tolist()) for zone in scenario.zones),
        )
    return scenario.replace(floor_plan=picture, field=frame.including(scenario.positions))


def set_heights(scenario: Scenario, kind: Kind, z: float) -> Scenario:
    return scenario.replace(**{kind: replace(getattr(scenario, kind), z=checks.number(z, "The height"))})


def aimed_at(scenario: Scenario, site: str, spot: tuple[float, float]) -> Scenario:
    """Turn a site's beam to a spot at the devices' usual height. A site at that very height keeps its tilt."""
    row = scenario.sites.index[site]
    (dx, dy), drop = np.subtract(spot, scenario.sites.xy[row]), scenario.sites.z[row] - typical_height(scenario.devices)
    scenario = set_values(scenario, "sites", (site,), "aim_deg", round(np.degrees(np.arctan2(dy, dx))) % 360)
    tilt = round(np.degrees(np.arctan2(drop, np.hypot(dx, dy))))
    return set_values(scenario, "sites", (site,), "tilt_deg", tilt) if drop else scenario


def aim_spot(scenario: Scenario, row: int) -> tuple[float, float]:
    """How far out, and towards which angle, a site's beam meets the devices' usual height: at most its radius."""
    sites, radius = scenario.sites, scenario.model.radius(scenario.model.max_level)
    drop, slope = sites.z[row] - typical_height(scenario.devices), np.tan(np.radians(sites.tilt_deg[row]))
    return float(min(radius, drop / slope) if drop * slope > 0 else 0.6 * radius), float(sites.aim_deg[row])
