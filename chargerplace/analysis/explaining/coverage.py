"""Where chargers reach: their outlines, the share of the field inside them, and received power across the field."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from chargerplace.basics.arrays import Floats
from chargerplace.physics.outlines import area_within, rings_of
from chargerplace.physics.reach import Reach, reach_in
from chargerplace.planning.plan import Plan
from chargerplace.scenario.editing import typical_height

_HEAT_CELLS = 20_000
_HEAT_PAIRS = 250_000


def outlines(plan: Plan) -> list[Floats]:
    """The rings of all the chargers together."""
    return [ring for rings in outlines_by_charger(plan) for ring in rings]


def outlines_by_charger(plan: Plan) -> list[list[Floats]]:
    """Where each charger reaches, at the height of most devices and with the plan's margin taken off.

    Behind a rectifier even a faint link counts, so there it is where the charger alone serves the usual device.
    """
    scenario, setup = plan.scenario, plan.reach.setup.only(plan.chargers)
    if setup.model != scenario.model and plan.needs.any():
        usual = float(np.median(plan.needs[plan.needs > 0]))
        setup = replace(setup, model=replace(setup.model, p_th=max(usual, setup.model.p_th)))
    return rings_of(setup, plan.site_levels[plan.chargers], typical_height(scenario.devices))


def covered_share(plan: Plan) -> float:
    """The share of the field that at least one charger reaches."""
    field = shapely.box(*plan.scenario.field.bounds)
    covered = shapely.union_all([area_within(rings) for rings in outlines_by_charger(plan)])
    return float(covered.intersection(field).area / field.area) if field.area else 0.0


@dataclass(frozen=True, eq=False)
class PowerMap:
    x: Floats
    y: Floats
    power: Floats
    """By row and column."""
    reach: Reach


def power_map(plan: Plan, previous: PowerMap | None = None) -> PowerMap:
    """What a device at the usual height would receive on a grid, which is coarser where many chargers overlap."""
    scenario, field = plan.scenario, plan.scenario.field
    overlap = min(1.0, np.pi * scenario.model.search_radius() ** 2 / (field.width * field.height)) * len(plan.chargers)
    # Halving, where a smooth rule would do, keeps the grid the same from one edit to the next.
    halvings = int(np.ceil(np.log2(max(1.0, overlap * _HEAT_CELLS / _HEAT_PAIRS))))
    columns, rows = field.grid_shape(max(4, _HEAT_CELLS >> halvings))
    cells = field.grid(columns, rows)
    targets = np.column_stack([cells, np.full(len(cells), typical_height(scenario.devices))])
    setup = replace(plan.reach.setup.only(plan.chargers), targets=targets)
    reach = reach_in(setup, previous.reach if previous else None)
    power = reach.table.received(plan.site_levels[plan.chargers]).reshape(rows, columns)
    return PowerMap(cells[:columns, 0], cells[::columns, 1], power, reach)
