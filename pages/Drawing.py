"""The third step of Plan my floor: a picture or an architect's drawing, lined up with the points."""

from chargerplace.ui.drawing.panel import show_drawing
from chargerplace.ui.floor.steps import DRAWING, step

with step(DRAWING, "Is there a drawing of the floor?", "Its walls weaken the links that cross them.") as current:
    show_drawing(current)
