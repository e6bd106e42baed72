"""Laying a picture or an architect's drawing on the field. It moves; the surveyed points do not."""

from dataclasses import replace
from typing import Literal

import numpy as np
import shapely

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount
from chargerplace.scenario.conversion import relabelled
from chargerplace.scenario.drawing_units import DRAWING_METRES
from chargerplace.scenario.ground import DrawingFrame, Field, FloorPlan, Wall
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.readings import carried_over
from chargerplace.scenario.rooms import Room
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.shapes import placed_shapes, with_walls
from chargerplace.scenario.units import METRES, factor, known_unit

Sheet = Literal["picture", "drawing"]
"""What can be lined up: a picture of its own, or a drawing with its walls and its backdrop."""


def sheets_of(scenario: Scenario) -> list[Sheet]:
    picture = scenario.floor_plan
    has_drawing = (picture and picture.from_drawing) or any(wall.from_drawing for wall in scenario.walls)
    present: dict[Sheet, object] = {"picture": picture and not picture.from_drawing, "drawing": has_drawing}
    return [sheet for sheet, is_there in present.items() if is_there]


def outline_of(scenario: Scenario, sheet: Sheet) -> Floats:
    """The sheet's four corners, anticlockwise."""
    picture = scenario.floor_plan
    if picture and picture.from_drawing == (sheet == "drawing"):
        return picture.corners
    turned = Placement(turn_deg=scenario.drawing.to_field.turn_deg if scenario.drawing else 0)
    upright = turned.inverse().apply(np.vstack([wall.points for wall in scenario.walls if wall.from_drawing]))
    (left, bottom), (right, top) = upright.min(axis=0), upright.max(axis=0)
    return turned.apply([(left, bottom), (right, bottom), (right, top), (left, top)])


def with_floor_plan(scenario: Scenario, image: bytes, aspect: float) -> Scenario:
    """The picture as large as fits the field, in its lower-left corner."""
    field = scenario.field
    width = min(field.width, field.height * aspect)
    frame = replace(field, width=width, height=width / aspect)
    return scenario.replace(floor_plan=FloorPlan(image, frame), field=field if len(scenario.positions) else frame)


def with_next_page(scenario: Scenario, page: FloorPlan, earlier: FloorPlan, lying: FloorPlan) -> Scenario:
    """`page` and `earlier` are parts of two sheets of one size. The page is laid as the earlier one is `lying`."""
    picture = replace(page.placed(Placement.matching(earlier.corners[:2], lying.corners[:2])), opacity=lying.opacity)
    laid = scenario.replace(floor_plan=picture)
    return laid if len(scenario.positions) else _refitted(laid)


def without_walls(scenario: Scenario) -> Scenario:
    """Also without those that were traced, and without the rooms."""
    return without_drawing(scenario).replace(walls=(), rooms=())


def with_drawing(
    scenario: Scenario,
    frame: DrawingFrame,
    walls: tuple[Wall, ...],
    backdrop: FloorPlan | None,
    rooms: tuple[Room, ...] = (),
) -> Scenario:
    """In place of any earlier drawing. The walls, the backdrop and the rooms are in the drawing's own coordinates."""
    bare = without_drawing(scenario)
    walls = placed_shapes(tuple(replace(wall, from_drawing=True) for wall in walls), range(len(walls)), frame.to_field)
    picture = replace(backdrop.placed(frame.to_field), from_drawing=True) if backdrop else bare.floor_plan
    rooms = tuple(replace(room.placed(frame.to_field), from_drawing=True) for room in rooms) or bare.rooms
    return _refitted(bare.replace(drawing=frame, walls=bare.walls + walls, floor_plan=picture, rooms=rooms))


def without_drawing(scenario: Scenario) -> Scenario:
    picture, walls = scenario.floor_plan, tuple(wall for wall in scenario.walls if not wall.from_drawing)
    return scenario.replace(
        drawing=None,
        walls=walls,
        rooms=tuple(room for room in scenario.rooms if not room.from_drawing),
        floor_plan=None if picture and picture.from_drawing else picture,
    )


def move_sheet(scenario: Scenario, sheet: Sheet, placement: Placement) -> Scenario:
    if sheet not in sheets_of(scenario):
        raise ScenarioError("There is no floor plan to move.")
    picture, drawing = scenario.floor_plan, scenario.drawing
    if picture and picture.from_drawing == (sheet == "drawing"):
        scenario = scenario.replace(floor_plan=picture.placed(placement))
    if sheet == "picture" and len(scenario.positions):
        return scenario
    if sheet == "drawing":
        chosen = {k for k, wall in enumerate(scenario.walls) if wall.from_drawing}
        scenario = with_walls(scenario, placed_shapes(scenario.walls, chosen, placement))
        scenario = scenario.replace(
            drawing=drawing and replace(drawing, to_field=drawing.to_field.then(placement)),
            rooms=tuple(room.placed(placement) if room.from_drawing else room for room in scenario.rooms),
        )
    return _refitted(scenario)


def about(point: Floats, scale: float = 1.0, turn_deg: float = 0.0) -> Placement:
    """The placement that scales and turns about this point."""
    return Placement(scale, turn_deg, *(point - Placement(scale, turn_deg).apply(point)))


def rescale(scenario: Scenario, sheet: Sheet, marked: float, true: float, *, everything: bool = False) -> Scenario:
    """Stretch a sheet about its corner, so that a marked distance becomes the true one.

    With `everything`, the points, walls and zones stretch with it and keep their places on the picture.
    """
    if sheet not in sheets_of(scenario):
        raise ScenarioError("There is no floor plan to scale.")
    by = checks.positive(true, "The real distance") / checks.positive(marked, "The marked distance")
    stretch = about(outline_of(scenario, sheet)[0], float(f"{by:.4g}"))  # No mark is more exact than this.
    if not everything:
        return move_sheet(scenario, sheet, stretch)
    picture, drawing = scenario.floor_plan, scenario.drawing
    stretched = scenario.replace(
        sites=scenario.sites.placed(stretch),
        devices=scenario.devices.placed(stretch),
        walls=placed_shapes(scenario.walls, range(len(scenario.walls)), stretch),
        zones=placed_shapes(scenario.zones, range(len(scenario.zones)), stretch),
        rooms=tuple(room.placed(stretch) for room in scenario.rooms),
        floor_plan=picture and picture.placed(stretch),
        drawing=drawing and replace(drawing, to_field=drawing.to_field.then(stretch)),
    )
    (left, bottom), (right, top) = tidy(stretch.apply(np.reshape(scenario.field.bounds, (2, 2))))
    return carried_over(scenario, stretched.replace(field=Field(right - left, top - bottom, left, bottom)))


def apart(scenario: Scenario) -> str:
    """A warning if most of the devices lie outside the drawing, and otherwise ""."""
    if "drawing" not in sheets_of(scenario) or not len(scenario.devices):
        return ""
    building, places = shapely.multipoints(_corners(scenario)).convex_hull, scenario.devices.places
    distance = shapely.distance(building, shapely.points(places[:: len(places) // 2000 + 1]))
    if np.median(distance) <= building.length / 100:
        return ""
    if distance.min() < building.length / 100:
        return "Most of the devices lie outside the drawing."
    return f"The drawing lies {amount(distance.min(), scenario.units.length, 3)} from the nearest device."


def centred(scenario: Scenario) -> Scenario:
    """With the middle of the drawing on the middle of the devices."""
    middles = [(xy.min(axis=0) + xy.max(axis=0)) / 2 for xy in (scenario.devices.spots.xy, _corners(scenario))]
    return move_sheet(scenario, "drawing", Placement(1, 0, *(middles[0] - middles[1])))


def _corners(scenario: Scenario) -> Floats:
    """Those of the drawing's walls, or else of its backdrop."""
    walls = [wall.points for wall in scenario.walls if wall.from_drawing]
    return np.vstack(walls) if walls else outline_of(scenario, "drawing")


def with_length_unit(scenario: Scenario, unit: str) -> Scenario:
    """The positions were in this unit all along. Real hardware keeps its reach, and a drawing its true size.

    A picture or a drawing that was scaled to fit the points has no size of its own, and stays on them.
    """
    old, drawing = known_unit(scenario.units.length), scenario.drawing
    changed = relabelled(scenario, replace(scenario.units, length=unit))
    if not (drawing and old in METRES and unit in METRES and "drawing" in sheets_of(scenario)):
        return changed
    if not np.isclose(drawing.to_field.scale * METRES[old], list(DRAWING_METRES.values()), 1e-6, 0).any():
        return changed
    moved = move_sheet(changed, "drawing", Placement(factor("length", old, unit)))
    return _refitted(moved.replace(sites=scenario.sites))


def _refitted(scenario: Scenario) -> Scenario:
    """On a field that just holds the points, walls and zones. A picture counts only while there are no points."""
    shapes = [one.points for one in scenario.walls] + [one.points for one in scenario.zones]
    xy = np.vstack([scenario.positions, *shapes])
    if scenario.floor_plan and not len(scenario.positions):
        xy = np.vstack([xy, scenario.floor_plan.corners])
    has_area = len(xy) and np.ptp(xy, axis=0).all()
    return scenario.replace(field=Field.spanning(tidy(xy)) if has_area else Field.around(xy))
