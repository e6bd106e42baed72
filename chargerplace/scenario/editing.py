"""Edits of a scenario, as pure functions. Each returns a checked scenario or raises ScenarioError."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, Ints, tidy, tidy_sum
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.model import TIE, Model
from chargerplace.scenario.mounting import mounted
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.points import Devices, Points, Sites
from chargerplace.scenario.readings import after_edit
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.shapes import placed_shapes, with_walls

Kind = Literal["sites", "devices"]
KINDS: tuple[Kind, Kind] = ("sites", "devices")
STATUSES = CANDIDATE, INSTALLED, RULED_OUT = "Candidate", "Installed", "Ruled out"
_STATUS = {"installed": INSTALLED, "excluded": RULED_OUT}
"""The two flags that the user edits as one status."""
P = TypeVar("P", bound=Points)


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
    """The demand of a new device. With nothing to go by, it is twice the least power that counts."""
    told = scenario.defaults.demand(scenario.units) if scenario.defaults else None
    return _for_new_point(scenario.devices.demand, told, 2 * scenario.model.p_th)


def usual_height(scenario: Scenario, kind: Kind) -> float:
    """The z of a new point. With nothing to go by, it is on the floor."""
    floor, told = scenario.floor_z or 0.0, scenario.defaults.height(kind, scenario.units) if scenario.defaults else None
    return _for_new_point(getattr(scenario, kind).z, None if told is None else float(tidy(floor + told)), floor)


def _for_new_point(values: Floats, told: float | None, otherwise: float) -> float:
    """What Plan my floor was told, unless several points have since been given one other value. Else the middle one."""
    if told is not None and (len(values) < 2 or np.ptp(values)):
        return told
    return _middle(values, otherwise)


def typical_height(points: Points) -> float:
    return _middle(points.values("z"), 0.0)


def _middle(values: Floats, otherwise: float) -> float:
    """The upper median, which is one of the values."""
    return float(np.sort(values)[len(values) // 2]) if len(values) else otherwise


def with_points(scenario: Scenario, kind: Kind, points: Points) -> Scenario:
    """The scenario with these sites or devices, on a field that has grown to hold any new position."""
    old: Points = getattr(scenario, kind)
    xy, was = (one.spots.xy if isinstance(one, Devices) else one.xy for one in (points, old))
    known = np.isin(xy[:, 0] + 1j * xy[:, 1], was[:, 0] + 1j * was[:, 1])
    return after_edit(scenario, scenario.replace(**{kind: points}, field=scenario.field.including(xy[~known])))


def add_points(scenario: Scenario, kind: Kind, xy: ArrayLike, **more: Any) -> Scenario:
    """New points at the end of the list, with fresh ids. Unless `more` says otherwise, they have the usual height."""
    old: Points = getattr(scenario, kind)
    ids = old.new_ids(len(np.asarray(xy)), old.ids)
    more = {"z": usual_height(scenario, kind)} | more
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
    table |= {name: values.tolist() for name, values in points.extras().items()}
    if isinstance(points, Sites):
        table["status"] = np.select([points.installed, points.excluded], [INSTALLED, RULED_OUT], CANDIDATE).tolist()
    return {"id": list(points.ids), **table}


def from_point_table(scenario: Scenario, kind: Kind, table: Mapping[str, list[Any]]) -> Scenario:
    """The scenario with the points of an edited table. A row without an id gets a fresh one."""
    points: Points = getattr(scenario, kind)
    names = [(name or "").strip() for name in table["id"]]
    fresh = iter(points.new_ids(names.count(""), filter(None, names)))
    ids = [name or next(fresh) for name in names]
    columns = {one.name: table[one.name] for one in points.declared() if one.name in table}
    for one in points.declared():
        if None in (cells := columns.get(one.name, [])):
            if one.in_file != "if set":
                raise ScenarioError(f"{points.noun.capitalize()} '{ids[cells.index(None)]}': {one.name} is empty.")
            columns[one.name] = [one.default if cell is None else cell for cell in cells]
    if "stays" in table:
        columns["stays"] = _carried_along(scenario.devices, ids, table)
    if "status" in table:
        columns |= {name: [status == word for status in table["status"]] for name, word in _STATUS.items()}
    return with_points(scenario, kind, points.of(ids, columns))


def _carried_along(old: Devices, ids: list[str], table: Mapping[str, list[Any]]) -> list[Any]:
    """Each row's stays. If only its x or y was changed, they are shifted with it, or the change would mean nothing."""
    routes = list(table["stays"])
    for k, route in enumerate(routes):
        if route and (row := old.index.get(ids[k])) is not None and route == old.stays[row]:
            shift = (*np.subtract((table["x"][k], table["y"][k]), old.xy[row]), 0)
            routes[k] = tidy_sum(route, shift).tolist() if any(shift) else route
    return routes


def move(scenario: Scenario, selection: Selection, dx: float, dy: float) -> Scenario:
    """Sites that are mounted on a wall go with it."""
    shift = Placement(x=checks.number(dx, "dx"), y=checks.number(dy, "dy"))
    moved = with_walls(scenario, placed_shapes(scenario.walls, selection.walls, shift))
    for kind in KINDS:
        points: Points = getattr(scenario, kind)
        if len(rows := rows_of(points, getattr(selection, kind))):
            if (carried := getattr(moved, kind)) is not points:
                xy = carried.xy.copy()
                xy[rows] = points.xy[rows]  # One that is selected as well as mounted moves once.
                points = replace(carried, xy=xy)
            moved = with_points(moved, kind, points.placed(shift, rows))
    return moved.replace(zones=placed_shapes(scenario.zones, selection.zones, shift))


def dropped(scenario: Scenario, selection: Selection, reach: float = 0.0) -> Scenario:
    """After sites were added or moved by hand: those in a wall, or within `reach` of one, hang on its face."""
    sites, rows = scenario.sites, rows_of(scenario.sites, selection.sites)
    if selection.walls or not scenario.walls or not len(rows):
        return scenario
    xy = sites.xy.copy()
    for z in np.unique(sites.z[rows]):
        level = rows[sites.z[rows] == z]
        xy[level] = mounted(scenario, xy[level], z, checks.number(reach, "The reach", 0))
    return with_points(scenario, "sites", replace(sites, xy=xy))


def delete(scenario: Scenario, selection: Selection) -> Scenario:
    def without(points: P, ids: tuple[str, ...]) -> P:
        return points.take(np.delete(np.arange(len(points)), rows_of(points, ids))) if ids else points

    return scenario.replace(
        sites=without(scenario.sites, selection.sites),
        devices=without(scenario.devices, selection.devices),
        walls=tuple(wall for k, wall in enumerate(scenario.walls) if k not in selection.walls),
        zones=tuple(zone for k, zone in enumerate(scenario.zones) if k not in selection.zones),
    )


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
    words = ("name", "description", "merged_storeys")
    things = ("sites", "devices", "walls", "zones", "rooms")
    ground = ("floor_plan", "floor_z", "origin", "drawing")
    return scenario.replace(**{name: getattr(blank, name) for name in words + things + ground})


def set_heights(scenario: Scenario, kind: Kind, z: float) -> Scenario:
    points = replace(getattr(scenario, kind), z=checks.number(z, "The height"))
    return after_edit(scenario, scenario.replace(**{kind: points}))


def set_price(scenario: Scenario, price: float | None) -> Scenario:
    """Without a price, chargers are just counted."""
    if price is not None:
        return scenario.replace(charger_cost=price)
    if not np.isnan(scenario.sites.cost).all():
        raise ScenarioError("Some sites have a price of their own, so the others need one too.")
    return scenario.replace(charger_cost=1, currency="")


def unchanged_ids(sites: Sites, added: Sites) -> tuple[str, ...]:
    """Those of the added sites that are still as they were."""
    shared = (name for name in added.ids if name in sites.index)
    return tuple(name for name in shared if sites.take(rows_of(sites, (name,))) == added.take(rows_of(added, (name,))))


def without_unchanged(scenario: Scenario, added: Sites) -> Scenario:
    return delete(scenario, Selection(sites=unchanged_ids(scenario.sites, added)))
