"""The origin and the units that a scenario shares with the points that come into it."""

from dataclasses import replace

import numpy as np

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import amount
from chargerplace.drawings.size import BUILDING_METRES
from chargerplace.files.projection import centre_of, to_metres
from chargerplace.importing.point_list import PointList
from chargerplace.importing.questions import UNIT_FLAGS, unit_question, with_flags
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.ground import Origin
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import METRES, QUANTITIES, SIZES, Quantity, Units, factor, known_unit

PAPERS_MODEL = "The paper's model has no units of its own"
_FAR_METRES = 500_000
_WHAT = {"length": "positions", "power": "demands"}


def with_units(scenario: Scenario, lists: list[PointList], said: Units, own: Units, notes: list[str]) -> Scenario:
    """The scenario in units that the points can be converted to. `said` is about the files, `own` about it."""
    for quantity in QUANTITIES:
        label, answer = getattr(scenario.units, quantity), getattr(own, quantity)
        units = [*(getattr(points.units, quantity) for points in lists), getattr(said, quantity)]
        incoming = next((unit for unit in units if unit in SIZES[quantity]), "")
        if scenario.units.knows(quantity):
            if answer not in ("", known_unit(label)):
                raise ScenarioError(f"The scenario is in {label}, but its unit was given as {answer}.")
        elif answer or incoming:
            has_values = _has_values(scenario, quantity)
            if not answer and (has_values or not scenario.model.is_papers):  # The paper's constants fit any unit.
                held = _WHAT[quantity] if has_values else f"model has {quantity}s that"
                state = f"are in {quoted(label)}, which is not a known unit" if label else "have no unit"
                text = f"The new {_WHAT[quantity]} are in {incoming}, but the scenario's {held} {state}."
                raise unit_question(f"{text} Which unit are those in?", quantity, "scenario-")
            scenario = scenario.replace(units=replace(scenario.units, **{quantity: answer or incoming}))
            if quantity == "power" and scenario.model.is_papers:
                least = amount(scenario.model.p_th, scenario.units.power)
                notes.append(f"{PAPERS_MODEL}, so the least that counts is {least}.")
    if any(points.lonlat for points in lists) and known_unit(scenario.units.length) != "m":
        notes.append(f"The scenario was converted from {scenario.units.length} to m, as longitude and latitude need.")
        return converted(scenario, replace(scenario.units, length="m"))
    return scenario


def likely_unit(base: Scenario, lists: list[PointList], side: float) -> str | None:
    """The unit of positions that name none and span `side`: that of the other file or of the scenario, or else metres.

    It is "" for a scenario that does without units, and None where it must be asked.
    """
    named = [points.units.length for points in lists if points.units.length]
    if not all(unit in METRES for unit in named):
        return None
    if named:
        return named[0]
    if base.is_occupied and not base.units.knows("length"):
        return ""
    unit = known_unit(base.units.length) if base.units.knows("length") else "m"
    least, most = BUILDING_METRES
    if base.is_occupied:
        least, most = 0, max(most, 3 * base.field.side * METRES[unit])
    return unit if not side or least <= side * METRES[unit] <= most else None


def require_unit(scenario: Scenario, quantity: Quantity, incoming: bool, purpose: str) -> None:
    """Ask for a unit that is not known, if the scenario has numbers in it or some are `incoming`."""
    held = _has_values(scenario, quantity)
    if (held or incoming) and not scenario.units.knows(quantity):
        whose = "the scenario's" if held else "the"
        text = f"{purpose} real units. Which unit are {whose} {_WHAT[quantity]} in?"
        raise unit_question(text, quantity, "scenario-" if held else "")


def _has_values(scenario: Scenario, quantity: Quantity) -> bool:
    return scenario.is_occupied if quantity == "length" else len(scenario.devices) > 0


def conversion(scenario: Scenario, quantity: Quantity, unit: str, said: Units, who: str, notes: list[str]) -> float:
    """What a file's values in `unit` are multiplied by."""
    wanted, what = getattr(scenario.units, quantity), _WHAT[quantity]
    source = unit if unit in SIZES[quantity] else getattr(said, quantity)
    if source:
        if source != known_unit(wanted):
            notes.append(f"{who}: The {what} were converted from {source} to {wanted}.")
        return factor(quantity, source, wanted)
    if unit and wanted and unit.casefold() != wanted.casefold():
        text = f"The {who.lower()} have their {what} in {quoted(unit)}, which is not a known unit, and the scenario in"
        raise unit_question(f"{text} {quoted(wanted)}. Which unit are they in?", quantity)
    if wanted and not unit:
        text = f"{who}: The file names no unit for its {what}, so they were read as {wanted}, like the scenario's."
        notes.append(with_flags(text, f"--{UNIT_FLAGS[quantity]} if that is wrong"))
    return 1.0


def with_origin(scenario: Scenario, lists: list[PointList], notes: list[str], shared: Origin | None) -> Scenario:
    """`shared` is the origin of a building's other storeys."""
    lonlat = [points for points in lists if points.lonlat]
    occupied = scenario.is_occupied
    if lonlat and (len(lonlat) < len(lists) or (occupied and not scenario.origin)):
        raise ScenarioError(
            "Some positions are longitude and latitude and others are plain x and y, so they cannot be put on one "
            "field. Give them all in the same way, or start a new scenario."
        )
    origin = scenario.origin if occupied else None
    if lonlat and not occupied:
        origin = shared or centre_of(np.vstack([one.places for one in lonlat]))
    if lonlat and origin:
        notes.append(f"Longitude and latitude were projected to metres around {origin.lon:g}, {origin.lat:g}.")
        reaches = [abs(to_metres(one.xy, origin)).max(axis=1) for one in lonlat]
        reach, points = max(zip(reaches, lonlat, strict=True), key=lambda pair: pair[0].max())
        if reach.max() > _FAR_METRES:
            row = int(reach.argmax())
            name = quoted(points.ids[row]) if points.ids else f"number {row + 1}"
            text = f"Some points are over 500 km from the middle, {name} the farthest. Check them, that no file swaps"
            flags = "--device-column x=COLUMN --device-column y=COLUMN for a plane"
            notes.append(with_flags(f"{text} the two, and that they are degrees at all.", flags))
    return scenario.replace(origin=origin)
