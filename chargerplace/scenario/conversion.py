"""A scenario in other units."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from chargerplace.basics.arrays import tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.ground import Field
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.points import Points
from chargerplace.scenario.readings import carried_over
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.shapes import placed_shape
from chargerplace.scenario.units import QUANTITIES, Units, factor, known_unit

P = TypeVar("P", bound=Points)


def converted(scenario: Scenario, units: Units) -> Scenario:
    """The same floor and hardware, with every length and power expressed in these units."""
    length, power = scenario.units.factors_to(units)
    _require_metres(scenario, units)
    factors = {"length": length, "power": power, "": 1}

    def points(old: P) -> P:
        columns = {one.name: (old.values(one.name), factors[one.measure]) for one in old.declared()}
        return old.of(
            old.ids, old.extras() | {name: v if by == 1 else tidy(v * by) for name, (v, by) in columns.items()}
        )

    changed = scenario.replace(
        units=units,
        model=scenario.model.scaled(length, power),
        budget=scenario.budget if power == 1 else float(tidy(scenario.budget * power)),
        sites=points(scenario.sites),
        devices=points(scenario.devices),
    )
    if scenario.defaults and scenario.defaults.budget == scenario.budget:
        changed = changed.replace(defaults=replace(scenario.defaults, budget=changed.budget))
    changed = carried_over(scenario, changed)
    if length == 1:
        return changed
    field, stretch = scenario.field, Placement(length)

    def scaled(height: float | None) -> float | None:
        return None if height is None else float(tidy(height * length))

    return changed.replace(
        field=Field(*tidy(np.multiply([field.width, field.height, field.x, field.y], length))),
        floor_z=scaled(scenario.floor_z),
        walls=tuple(replace(placed_shape(wall, stretch), height=scaled(wall.height)) for wall in scenario.walls),
        zones=tuple(placed_shape(zone, stretch) for zone in scenario.zones),
        rooms=tuple(room.placed(stretch) for room in scenario.rooms),
        floor_plan=scenario.floor_plan and scenario.floor_plan.placed(stretch),
        drawing=scenario.drawing and replace(scenario.drawing, to_field=scenario.drawing.to_field.then(stretch)),
        devices=replace(changed.devices, stays=scenario.devices.placed(stretch).stays),
    )


def relabelled(scenario: Scenario, units: Units) -> Scenario:
    """The user's numbers, which were in these units all along. Only a model of real hardware converts."""
    _require_metres(scenario, units)
    old, real = scenario.units, not scenario.model.is_papers
    length, power = (
        factor(one, getattr(old, one), getattr(units, one)) if real and old.knows(one) and units.knows(one) else 1.0
        for one in QUANTITIES
    )
    sheet = scenario.data_sheet if units.known else None
    changed = scenario.replace(units=units, model=scenario.model.scaled(length, power), data_sheet=sheet)
    return carried_over(scenario, changed)


def _require_metres(scenario: Scenario, units: Units) -> None:
    if scenario.origin and units.length != scenario.units.length and known_unit(units.length) != "m":
        raise ScenarioError("These positions came from longitude and latitude, so they stay in metres.")
