"""A drawing's walls, rooms and backdrop put into a scenario, at their true size."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from chargerplace.basics.arrays import Floats, tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.drawings.backdrop import backdrop, cropped
from chargerplace.drawings.capped import capped
from chargerplace.drawings.drawing import Drawing
from chargerplace.drawings.room_finding import keeping_names, rooms_of
from chargerplace.drawings.size import metres_of
from chargerplace.drawings.walls import WallLayer, walls_of
from chargerplace.scenario.ground import DrawingFrame, FloorPlan, Wall
from chargerplace.scenario.lining_up import with_drawing
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.rooms import Room
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.shapes import placed_shapes
from chargerplace.scenario.units import factor

_STOREY = re.compile(
    r"\b(?:(?:(?:lower|upper) )?(?:ground|first|second|third|fourth|fifth|top|main|upper|lower|\d+(?:st|nd|rd|th))"
    r" (?:floor|storey|story|level)|(?:floor|storey|level|étage|planta|piano|etage) -?\d+|basement|mezzanine"
    r"|(?:\d\. ?)?(?:erd|ober|unter|dach|keller)geschoss|rez-de-chaussée|planta baja)\b",
    re.IGNORECASE,
)


class NoPlan(ScenarioError):
    """A page that holds no floor plan, such as a cover sheet."""


@dataclass(frozen=True)
class Choice:
    """How a drawing is to be read."""

    layers: tuple[WallLayer, ...]
    unit: str
    """The unit that it is really in."""
    scale: float = 1.0
    """How many times larger the building is than the sheet."""
    thickest: float | None = None
    with_backdrop: bool = False


@dataclass(frozen=True)
class Traced:
    """What is taken from a drawing, in its own coordinates at its real size. The walls' heights are in metres."""

    walls: tuple[Wall, ...]
    rooms: tuple[Room, ...]
    backdrop: FloorPlan | None
    unit: str
    unit_code: int
    notes: tuple[str, ...]

    def laid(self, scenario: Scenario, where: Placement | None = None, *, keep_names: bool = False) -> Scenario:
        """In place of an earlier drawing. Unless told `where`, it shares the origin and the axes of the points."""
        if not scenario.is_occupied and not scenario.units.knows("length"):
            scenario = scenario.replace(units=replace(scenario.units, length="m"))
        metre = factor("length", "m", scenario.units.length)
        frame = DrawingFrame(where or Placement(float(f"{metres_of(self.unit) * metre:.15g}")), self.unit_code)
        walls = tuple(replace(wall, height=wall.height and float(tidy(wall.height * metre))) for wall in self.walls)
        laid = with_drawing(scenario, frame, walls, self.backdrop, self.rooms)
        return laid.replace(rooms=keeping_names(laid.rooms, scenario.rooms)) if keep_names else laid


def traced(drawing: Drawing, choice: Choice) -> Traced:
    """Found under the caps. The backdrop is a PDF's page around the walls, or a DXF's other layers that are on."""
    return capped(_traced, drawing.enlarged(choice.scale), choice)


def _traced(drawing: Drawing, choice: Choice) -> Traced:
    metre = 1 / metres_of(choice.unit)
    in_metres, notes = walls_of(drawing, choice.layers, choice.unit, choice.thickest)
    walls = placed_shapes(in_metres, range(len(in_metres)), Placement(metre))
    picture = _backdrop(drawing, choice, walls) if choice.with_backdrop else None
    return Traced(walls, rooms_of(walls, metre, drawing.texts), picture, choice.unit, drawing.unit_code, notes)


def devices_in_metres(scenario: Scenario) -> Floats:
    """Where a new drawing would have them, for judging a guess."""
    if not scenario.units.knows("length"):
        return np.zeros((0, 2))
    return scenario.devices.xy * factor("length", scenario.units.length, "m")


def storey_name(drawing: Drawing) -> str:
    """What a page of several calls its storey, in its tallest words that name one. Otherwise the page's number."""
    if not drawing.page or drawing.page.count == 1:
        return ""
    named = [(text.height, found[0]) for text in drawing.texts if (found := _STOREY.search(text.words))]
    tallest = max(named, default=(0.0, ""))[0]
    names = {name for height, name in named if height > 0.95 * tallest}
    return names.pop() if len(names) == 1 else f"Page {drawing.page.number}"


def renamed_storey(scenario: Scenario, name: str) -> Scenario:
    """Before a page is laid. A name that the user or a list gave stays, and one from an earlier page does not."""
    from_page = scenario.drawing and (_STOREY.fullmatch(scenario.storey) or re.fullmatch(r"Page \d+", scenario.storey))
    return scenario.replace(storey=name) if name and (from_page or not scenario.storey) else scenario


def _backdrop(drawing: Drawing, choice: Choice, walls: Sequence[Wall]) -> FloorPlan | None:
    if drawing.page:
        picture = drawing.page.picture
        return cropped(picture, np.vstack([wall.points for wall in walls])) if walls else picture
    taken = [drawing.layer(one.name) for one in choice.layers]
    others = [layer for layer in drawing.chosen(None) if layer not in taken]
    return backdrop(others) if others else None
