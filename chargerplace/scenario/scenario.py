"""The scenario: everything that the user edits and saves."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import ArrayLike

from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.costs import Costs
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.defaults import Defaults
from chargerplace.scenario.ground import DrawingFrame, Field, FloorPlan, Origin, Wall, Zone
from chargerplace.scenario.model import Antenna, Model
from chargerplace.scenario.points import Devices, Points, Sites
from chargerplace.scenario.rooms import Room
from chargerplace.scenario.units import Units


def label(default: Any) -> Any:
    """Declare a field that no plan depends on. Every other field counts as an input."""
    return dataclasses.field(default=default, metadata={"label": True})


@dataclass(frozen=True, repr=False, kw_only=True)
class Scenario:
    """Devices, candidate sites, a charging model and a power budget. Immutable, and checked when built.

    Get one from `chargerplace.load` or `Scenario.from_arrays`.
    """

    name: str = label("Untitled")
    field: Field = label(Field())
    model: Model = dataclasses.field(default_factory=Model)
    budget: float = 800.0
    sites: Sites = dataclasses.field(default_factory=Sites.at)
    devices: Devices = dataclasses.field(default_factory=Devices.at)
    units: Units = label(Units())
    description: str = label("")
    walls: tuple[Wall, ...] = ()
    zones: tuple[Zone, ...] = ()
    rooms: tuple[Room, ...] = label(())
    floor_plan: FloorPlan | None = label(None)
    origin: Origin | None = label(None)
    drawing: DrawingFrame | None = label(None)
    floor_z: float | None = None
    """The floor's level, on the scale of the points' z, if it was given. Heads and low walls are measured from it."""
    margin_db: float = 0.0
    antenna: Antenna | None = None
    charger_cost: float = 1.0
    currency: str = label("")
    defaults: Defaults | None = label(None)
    """What points get that are added later. Only a scenario that has been through Plan my floor has them."""
    costs: Costs = label(Costs())
    data_sheet: DataSheet | None = label(None)
    """Where the model came from. Only its rectifier bears on a plan, and only under `cover`."""
    scatter_db: float | None = label(None)
    """How far real links scatter around the model, if that was measured or given."""
    measured_with: tuple[tuple[float, ...], ...] = ()
    """The `installation` that the devices' readings were taken with. If it is not given, it is the present one."""
    storey: str = label("")
    """Which storey of its building this is, if that is known."""
    merged_storeys: tuple[str, ...] = label(())
    """The storeys whose points were put on this one floor, as if there were no ceilings."""
    loaded_with: Any = dataclasses.field(default=None, compare=False, metadata={"label": True})
    """What else the file held that `load` read this from, so that `save` loses none of it."""

    def __post_init__(self) -> None:
        checks.text(self.name, "The name")
        checks.text(self.description, "The description")
        for part, kind in (("model", Model), ("field", Field), ("sites", Sites), ("devices", Devices)):
            checks.instance(getattr(self, part), kind, f"A scenario's {part}")
        vars(self).update(
            budget=checks.number(self.budget, "The budget", 0),
            floor_z=None if self.floor_z is None else checks.number(self.floor_z, "The floor's level"),
            margin_db=checks.number(self.margin_db, "The margin in dB", 0, 100),
            charger_cost=checks.number(self.charger_cost, "The price of a charger", 0),
            currency=checks.text(self.currency, "The currency"),
            storey=checks.text(self.storey, "The storey's name"),
            merged_storeys=tuple(checks.text(name, "A storey's name") for name in self.merged_storeys),
            scatter_db=None if self.scatter_db is None else checks.number(self.scatter_db, "The scatter in dB", 0, 30),
        )
        if self.data_sheet and not self.units.known:
            raise ScenarioError("A scenario with a data sheet needs known units, such as m and mW.")
        shapes: list[Wall | Zone] = [*self.walls, *self.zones]
        limits.require(sum(len(shape.points) for shape in shapes), limits.CORNERS, "corners of walls and zones")
        limits.require(sum(len(room.points) for room in self.rooms), 2 * limits.CORNERS, "corners of rooms")
        has_readings = not np.isnan(self.devices.measured).all()
        vars(self).update(measured_with=(self.measured_with or self.installation) if has_readings else ())
        too_high = self.sites.level > self.model.max_level
        if too_high.any():
            row = int(np.argmax(too_high))
            top = self.model.max_level
            self.sites.fail(row, f"level {self.sites.level[row]} is above the highest level (max_level), {top}.")

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}: {len(self.sites)} sites, {len(self.devices)} devices, budget {self.budget:g}>"

    @classmethod
    def from_arrays(
        cls,
        *,
        sites: ArrayLike,
        devices: ArrayLike,
        demand: ArrayLike,
        budget: float,
        model: Model | None = None,
        levels: ArrayLike = 1,
        site_ids: Sequence[str] | None = None,
        device_ids: Sequence[str] | None = None,
        name: str = "Untitled",
    ) -> Self:
        """Build a scenario from (x, y) rows. `demand` and `levels` take one value for all, or one each.

        The field fits itself to the points, and ids default to c1, c2, ... and s1, s2, ...

        >>> Scenario.from_arrays(sites=[(0, 0)], devices=[(10, 0), (0, 20)], demand=0.02, budget=100)
        <Scenario 'Untitled': 1 sites, 2 devices, budget 100>
        """
        places, takers = Sites.at(sites, levels, site_ids), Devices.at(devices, demand, device_ids)
        field = Field.around(np.vstack([places.xy, takers.xy]))
        return cls(name=name, field=field, model=model or Model(), budget=budget, sites=places, devices=takers)

    def replace(self, **changes: Any) -> Self:
        """A checked copy with another `name`, `budget`, `model`, `margin_db` or `charger_cost`."""
        return dataclasses.replace(self, **changes)

    def inputs(self) -> dict[str, Any]:
        """All that a plan may depend on and that is not at its default: fields, and columns such as "sites.level"."""
        found: dict[str, Any] = {}
        for one in dataclasses.fields(self):
            value = getattr(self, one.name)
            if isinstance(value, Points):
                used = (column.name for column in value.declared() if column.is_set(value.values(column.name)).any())
                found |= {f"{one.name}.{name}": value.values(name) for name in used}
                found |= {"devices.stays": value.stays} if isinstance(value, Devices) and value.moving.any() else {}
            elif not one.metadata.get("label") and value != one.default:
                found[one.name] = value
        return found

    @property
    def positions(self) -> Floats:
        """The sites' positions, then every place where a device is."""
        return np.vstack([self.sites.xy, self.devices.spots.xy])

    @property
    def is_occupied(self) -> bool:
        """Whether anything stands on the field."""
        return bool(len(self.sites) or len(self.devices) or self.walls or self.zones or self.floor_plan)

    @property
    def has_heights(self) -> bool:
        return bool(self.sites.z.any() or self.devices.z.any())

    @property
    def site_costs(self) -> Floats:
        """What a new charger costs at each site. An installed one costs nothing."""
        return np.where(np.isnan(self.sites.cost), self.charger_cost, self.sites.cost) * ~self.sites.installed

    @property
    def total_demand(self) -> float:
        return float(self.devices.demand.sum())

    @property
    def installed_levels(self) -> Ints:
        """The plan that holds the installed chargers and nothing else."""
        return np.where(self.sites.installed, self.sites.level, 0)

    @property
    def installation(self) -> tuple[tuple[float, ...], ...]:
        """The x, y, z, aim, tilt and transmit power of each installed charger, sorted."""
        sites = self.sites
        columns = (sites.xy, sites.z, sites.aim_deg % 360, sites.tilt_deg, sites.level * self.model.p_min)
        return tuple(sorted(map(tuple, np.column_stack(columns)[sites.installed].tolist())))

    @cached_property
    def barred(self) -> Bools:
        """Sites that no plan may use: ruled out by hand or inside a zone. An installed charger stays."""
        return (self.sites.excluded | self.kept_out(self.sites.xy)) & ~self.sites.installed

    def kept_out(self, xy: Floats) -> Bools:
        """Which of these positions lie in a keep-out zone."""
        return shapely.intersects_xy(self.keep_out_area, xy[:, 0], xy[:, 1])

    @cached_property
    def keep_out_area(self) -> shapely.Geometry:
        return shapely.union_all([shapely.Polygon(zone.points) for zone in self.zones])
