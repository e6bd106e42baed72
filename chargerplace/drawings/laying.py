"""A drawing's walls and backdrop put into a scenario, at their true size."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from chargerplace.drawings.backdrop import backdrop
from chargerplace.drawings.drawing import Drawing
from chargerplace.drawings.walls import THICKEST, WallLayer, walls_of
from chargerplace.scenario.ground import DrawingFrame, FloorPlan, Wall
from chargerplace.scenario.lining_up import with_drawing
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import factor


@dataclass(frozen=True)
class Traced:
    """What is taken from a drawing, in its own coordinates."""

    walls: tuple[Wall, ...]
    backdrop: FloorPlan | None
    unit: str
    """The unit that it is really in."""
    unit_code: int

    def laid(self, scenario: Scenario, where: Placement | None = None) -> Scenario:
        """In place of an earlier drawing. Unless told `where`, it shares the origin and the axes of the points."""
        if not scenario.is_occupied and not scenario.units.knows("length"):
            scenario = scenario.replace(units=replace(scenario.units, length="m"))
        where = where or Placement(factor("length", self.unit, scenario.units.length))
        return with_drawing(scenario, DrawingFrame(where, self.unit_code), self.walls, self.backdrop)


def traced(
    drawing: Drawing, layers: Sequence[WallLayer], unit: str, *, with_backdrop: bool = False, thickest: float = THICKEST
) -> Traced:
    """The walls on these layers. The backdrop shows the other layers that are switched on."""
    walls, taken = walls_of(drawing, layers, unit, unit, thickest=thickest), [drawing.layer(one.name) for one in layers]
    others = [layer.name for layer in drawing.chosen(None) if layer not in taken]
    return Traced(walls, backdrop(drawing, others) if with_backdrop and others else None, unit, drawing.unit_code)
