"""The one look of a device, as in the course: a full, a half-full or a hollow dot. Colour only repeats the shape."""

from typing import Any

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.figures import style
from chargerplace.figures.field.look import markers
from chargerplace.figures.style import Trace
from chargerplace.scenario.scenario import Scenario

HOLLOW, HALF, FULL = range(3)
_EDGES = np.array([style.UNSERVED, style.PARTLY, style.FULL])
_SMALLEST_HALF = 6.5
"""In pixels. A smaller dot has no room for a half, and is filled with its colour instead."""


def fills_of(full: Bools, some: Bools) -> Ints:
    """HOLLOW, HALF or FULL for each dot."""
    return np.select([full, some], [FULL, HALF], HOLLOW)


def dot_traces(scenario: Scenario, name: str, xy: Floats, fills: Ints, texts: list[str], size: float) -> list[Trace]:
    """The dots, and on them the lower halves. Plotly has no half disc, but a thick stroke in a ring looks like one."""
    halved = size >= _SMALLEST_HALF
    insides = np.array([style.PAPER, style.PAPER if halved else style.PARTLY, style.FULL])
    ring = _ring(size, _EDGES[fills].tolist())
    traces = [markers(scenario, name, xy, texts, color=insides[fills].tolist(), **ring)]
    if halved:
        # A stroke is 1.4 times as long as its size. This one spans the inside of the ring, and ends under its edge.
        radius = (ring["size"] - ring["line"]["width"]) / 2
        stroke = {"symbol": "line-ew", "size": round(2 * radius / 1.4, 2), "standoff": round(radius / 2, 2)}
        stroke["line"] = {"width": round(radius, 2), "color": style.PARTLY}
        traces.append(markers(scenario, "Half", xy[fills == HALF], **stroke))
    return [{**trace, "showlegend": False} for trace in traces]


def legend_entry(name: str, **marker: Any) -> Trace:
    """A mark that stands in the legend alone."""
    return {"type": "scatter", "mode": "markers", "name": name, "x": [None], "y": [None], "marker": marker}


def dot_legend(names: dict[int, str], size: float) -> list[Trace]:
    """An entry for each fill that is named, drawn or not, so that the legend stays as it is while the plan changes."""
    insides: dict[int, dict[str, Any]] = {
        HOLLOW: {"color": style.PAPER},
        HALF: {"color": style.PARTLY},
        FULL: {"color": style.FULL},
    }
    if size >= _SMALLEST_HALF:
        insides[HALF]["gradient"] = {"type": "vertical", "color": style.PAPER}
    entries = (legend_entry(names[fill], **insides[fill], **_ring(11, str(_EDGES[fill]))) for fill in sorted(names))
    if len(names) == 1:
        return list(entries)
    return [style.saved_as(entry, f"Device: {entry['name'].lower()}", on_screen=True) for entry in entries]


def _ring(size: float, colour: str | list[str]) -> dict[str, Any]:
    """A marker that is `size` wide with its edge."""
    width = round(size / 6, 1)
    return {"size": size - width, "line": {"width": width, "color": colour}}
