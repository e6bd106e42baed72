"""The edits that Plan my floor makes. Their record in `Scenario.defaults` tells them from the user's own."""

import hashlib
from collections.abc import Sequence
from dataclasses import astuple, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, tidy
from chargerplace.scenario.defaults import Defaults
from chargerplace.scenario.editing import KINDS, Kind, set_heights
from chargerplace.scenario.elevation import needs_floor_level
from chargerplace.scenario.ground import Field
from chargerplace.scenario.hardware import usual_charger_height, usual_device_height, usual_need
from chargerplace.scenario.lining_up import with_length_unit
from chargerplace.scenario.points import Sites
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import FRIIS_UNITS, factor

_LOWEST_STOREY_METRES = 2.2
_HEIGHT_KEYS = {"devices": "device_height_m", "sites": "charger_height_m"}


def empty_floor() -> Scenario:
    blank = Scenario(name="My floor", field=Field(40, 30), units=FRIIS_UNITS)
    return recorded(blank, budget=blank.budget)


def defaults_of(scenario: Scenario) -> Defaults:
    return scenario.defaults or Defaults()


def recorded(scenario: Scenario, **changes: Any) -> Scenario:
    return scenario.replace(defaults=replace(defaults_of(scenario), **changes))


def with_missing(scenario: Scenario, missing: set[str], given: set[str]) -> Scenario:
    """Record which of "demand", "devices" and "sites" (their heights) a file lacked, and which are now known."""
    return recorded(scenario, missing=tuple(sorted({*defaults_of(scenario).missing} - given | missing)))


def lacks_need(scenario: Scenario) -> bool:
    """Whether nobody has said what a device needs."""
    told, demands = defaults_of(scenario), scenario.devices.demand
    if not len(demands):
        return told.demand(scenario.units) is None
    is_missing = "demand" in told.missing and scenario.units.knows("power")
    return is_missing and bool((demands == usual_need(scenario.units)).all())


def lacks_heights(scenario: Scenario, kind: Kind) -> bool:
    """Whether nobody has said how high these points are."""
    told, points = defaults_of(scenario), getattr(scenario, kind)
    if not len(points):
        return told.height(kind, scenario.units) is None
    return kind in told.missing and not points.z.any()


def needs(scenario: Scenario) -> Floats:
    """The devices' demands, or else the one that later devices will get, if there is one."""
    told = defaults_of(scenario).demand(scenario.units)
    return scenario.devices.demand if len(scenario.devices) or told is None else np.array([told])


def heights(scenario: Scenario, kind: Kind) -> Floats:
    """How far these points are above the floor. Where there are none, or they lack heights, the height to propose."""
    points = getattr(scenario, kind)
    if len(points) and not lacks_heights(scenario, kind):
        return tidy(np.unique(points.z) - (scenario.floor_z or 0))
    usual = usual_charger_height if kind == "sites" else usual_device_height
    return tidy([usual(scenario) - (scenario.floor_z or 0)])


def unknown_floor_levels(storeys: Sequence[Scenario]) -> list[int]:
    """The places of the storeys whose heights look like elevations, alone or beside those of the other storeys."""
    lowest = {k: float(one.devices.z.min()) for k, one in enumerate(storeys) if len(one.devices)}
    units = storeys[0].units
    spread = np.ptp(list(lowest.values())) if lowest and units.knows("length") else 0
    are_stacked = spread and spread * factor("length", units.length, "m") > _LOWEST_STOREY_METRES
    return [k for k in lowest if needs_floor_level(storeys[k]) or (are_stacked and storeys[k].floor_z is None)]


def with_need(scenario: Scenario, demand: float, device: str = "", seconds: float | None = None) -> Scenario:
    """For all devices, and for those that are added later. It may follow from a type of `device` and its interval."""
    units, devices = scenario.units, replace(scenario.devices, demand=np.array(checks.number(demand, "The need", 0)))
    microwatts = float(tidy(demand * factor("power", units.power, "µW"))) if units.knows("power") else None
    changed = recorded(scenario.replace(devices=devices), demand_uw=microwatts, device=device, report_seconds=seconds)
    return with_missing(changed, set(), {"demand"})


def with_height(scenario: Scenario, kind: Kind, height: float) -> Scenario:
    """Above the floor: for all these points, and for those that are added later."""
    units = scenario.units
    checks.number(height, "The height", 0)
    changed = set_heights(scenario, kind, float(tidy(height + (scenario.floor_z or 0))))
    metres = float(tidy(height * factor("length", units.length, "m"))) if units.knows("length") else None
    return with_missing(recorded(changed, **{_HEIGHT_KEYS[kind]: metres}), set(), {kind})


def in_unit(scenario: Scenario, unit: str) -> Scenario:
    """The positions were in this unit all along. Heights that were typed are real, and are converted."""
    own, told = own_part(scenario), defaults_of(scenario)
    changed = with_length_unit(own, unit)
    for kind in KINDS:
        before, after = (told.height(kind, one.units) for one in (own, changed))
        if before is not None and after is not None and (heights(own, kind) == before).all():
            changed = with_height(changed, kind, after)
    return changed


def has_chosen_budget(scenario: Scenario) -> bool:
    """Whether the power budget is the route's choice, and so follows the hardware and the chargers."""
    return defaults_of(scenario).budget == scenario.budget


def with_budget(scenario: Scenario, budget: float) -> Scenario:
    """A budget that was the route's choice still is."""
    changed = scenario.replace(budget=budget)
    return recorded(changed, budget=budget) if has_chosen_budget(scenario) else changed


def as_placed(scenario: Scenario) -> Scenario:
    """With its sites on record as the route's own. A budget that the route chose gives them all full power."""
    placed = recorded(scenario, placed="-".join(_digests(scenario)))
    budget = float(tidy(scenario.model.p_min * scenario.model.max_level * max(1, len(scenario.sites))))
    return with_budget(placed, budget) if has_chosen_budget(placed) else placed


def own_part(scenario: Scenario) -> Scenario:
    """Without the chargers that the route placed, unless the user has since worked on them."""
    if len(placed := defaults_of(scenario).placed.split("-")) != 3:
        return scenario
    same_sites, same_places, same_drawing = (old == new for old, new in zip(placed, _digests(scenario), strict=True))
    # Chargers on a drawing's walls go with it when it is lined up again.
    is_untouched = same_sites and (same_places or not same_drawing)
    return recorded(scenario.replace(sites=Sites.at()), placed="") if is_untouched else scenario


def _digests(scenario: Scenario) -> list[str]:
    """Of the sites but for their places, of their places, and of where the drawing lies."""
    columns, drawing = scenario.sites.arrays(), scenario.drawing
    places = [columns.pop(name) for name in ("xy", "aim_deg")]
    return [_digest(*columns.values()), _digest(*places), _digest(astuple(drawing.to_field) if drawing else ())]


def _digest(*arrays: ArrayLike) -> str:
    numbers = (np.nan_to_num(np.asarray(one, dtype=float), nan=-1) + 0.0 for one in arrays)  # Adding makes -0.0 plain.
    return hashlib.sha256(b"".join(one.tobytes() for one in numbers)).hexdigest()[:8]
