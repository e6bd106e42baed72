"""The rooms, tinted and named."""

import numpy as np
import shapely

from chargerplace.figures import style
from chargerplace.figures.field.look import paths
from chargerplace.figures.style import Trace
from chargerplace.scenario.rooms import floor_areas, middles
from chargerplace.scenario.scenario import Scenario

_MOST_NAMES, _LONGEST_NAME = 60, 20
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
    names = [scenario.rooms[k].name for k in named]
    text = [style.plain(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…") for name in names]
    labels: Trace = {
        "type": "scatter",
        "mode": "text",
        "name": "Names of rooms",
        "x": xy[:, 0],
        "y": xy[:, 1],
        "text": text,
    }
    labels |= {"textfont": {"size": 12, "color": style.CHARGER}, "hoverinfo": "skip", "showlegend": False}
    return [*paths(scenario, "Room", rings, {"width": 0}, _TINT), labels]
