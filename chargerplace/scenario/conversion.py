"""A scenario in other units."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from chargerplace.basics.arrays import tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.ground import Field, Wall, Zone
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.points import Points
from chargerplace.scenario.readings import carried_over
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import QUANTITIES, Units, factor, known_unit

P = TypeVar("P", bound=Points)
Shape = TypeVar("Shape", Wall, Zone)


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

    def shapes(old: tuple[Shape, ...]) -> tuple[Shape, ...]:
        return tuple(replace(one, points=tidy(np.multiply(one.points, length)).tolist()) for one in old)

    def scaled(height: float | None) -> float | None:
        return None if height is None else float(tidy(height * length))

    def frame(old: Field) -> Field:
        return Field(*tidy(np.multiply([old.width, old.height, old.x, old.y], length)))

    picture, drawing = scenario.floor_plan, scenario.drawing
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
    return changed.replace(
        field=frame(scenario.field),
        floor_z=scaled(scenario.floor_z),
        walls=tuple(
            replace(one, height=scaled(one.height), thickness=scaled(one.thickness) or 0)
            for one in shapes(scenario.walls)
        ),
        zones=shapes(scenario.zones),
        rooms=tuple(room.placed(Placement(length)) for room in scenario.rooms),
        floor_plan=picture and picture.placed(Placement(length)),
        drawing=drawing and replace(drawing, to_field=drawing.to_field.then(Placement(length))),
        devices=replace(changed.devices, stays=scenario.devices.placed(Placement(length)).stays),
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
