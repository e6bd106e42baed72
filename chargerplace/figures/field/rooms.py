"""The rooms, tinted and named."""

import numpy as np
import shapely

from chargerplace.figures import style
from chargerplace.figures.field.look import paths
from chargerplace.figures.style import Trace
from chargerplace.scenario.rooms import floor_areas, middles
from chargerplace.scenario.scenario import Scenario

_MOST_NAMES = 60
_LETTERS = 90
"""About how many fit across the field."""
_TINT = "rgba(70,140,220,0.09)"


def room_traces(scenario: Scenario) -> list[Trace]:
    """A name stands below the middle of its room, where a device may be. Of many rooms, the largest are named."""
    if not scenario.rooms:
        return []
    areas = np.array(floor_areas(scenario.rooms))
    insets = shapely.get_parts(shapely.buffer(areas, -scenario.field.side / 120, join_style="mitre"))
    rings = [shapely.get_coordinates(one.exterior) for one in insets if one.area]
    named = np.argsort(-shapely.area(areas), kind="stable")[:_MOST_NAMES]
    xy = middles(scenario.rooms)[named]
    xy[:, 1] -= shapely.distance(shapely.points(xy), shapely.boundary(areas[named])) / 2
    left, _, right, _ = shapely.bounds(areas[named]).T
    letters = ((right - left) / scenario.field.side * _LETTERS).astype(int)
    text = [style.plain(_shortened(scenario.rooms[k].name, most)) for k, most in zip(named, letters, strict=True)]
    labels: Trace = {"type": "scatter", "mode": "text", "name": "Names of rooms", "x": xy[:, 0], "y": xy[:, 1]}
    labels |= {"text": text, "textfont": {"size": 12, "color": style.CHARGER}, "hoverinfo": "skip", "showlegend": False}
    return [*paths(scenario, "Room", rings, {"width": 0}, _TINT), labels]


def _shortened(name: str, letters: int) -> str:
    name = name if len(name) <= letters else name.removeprefix("Room ")
    return name if len(name) <= max(letters, 4) else f"{name[: max(letters - 1, 3)].rstrip()}…"
