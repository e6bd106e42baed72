"""What a field shows, and the marks that all its parts are drawn with."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from chargerplace.analysis.explaining.coverage import PowerMap
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.figures.style import Trace
from chargerplace.scenario.scenario import Scenario

SVG_POINTS = 5_000
"""Up to this many points the field is drawn as SVG, and can be edited with the mouse."""
DRAWN_POINTS = 30_000
"""Up to this many each point is drawn, with WebGL. Past it devices are pooled in cells."""


def _no_sites() -> Ints:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Look:
    """What to show besides the plan."""

    heat: PowerMap | None = None
    own_levels: bool = False
    """Write each unused site's own level on it."""
    named: Ints = field(default_factory=_no_sites)
    """Sites whose id is written beside them."""
    marked: Ints = field(default_factory=_no_sites)
    marked_as: str = "Marked"
    proposed: Floats | None = None
    indoors: shapely.Geometry | None = None
    """The area that placing keeps to."""
    rooms: bool = False
    """Tint and name the rooms."""
    received: Floats | None = None
    """What the devices' labels say that they receive, if it is not the plan's power."""
    at_spots: Floats | None = None
    """Fill the dots by this power at each device or stay, not by the plan's."""
    served_only: bool | None = None
    """Show only whether a device gets power. By default that is so where the demands are far out of reach."""
    bare: bool = False
    """Leave out the axes, legend and colour bar."""
    numbered: bool = False
    """Write on each charger its number, not its level. Under Least cost that is always so."""
    chargers_only: bool = False
    """Leave out devices, coverage and unused sites."""
    editable: bool = False
    """Split the devices over a few traces, so that the browser redraws only those that an edit changes."""
    caption: str = ""
    """For a saved figure, in place of the plan's own."""
    webgl: bool = True
    image_url: str | None = None
    """Where the browser finds the floor plan. Without it the picture is embedded."""


def point_count(scenario: Scenario) -> int:
    return len(scenario.sites) + len(scenario.devices.spots.xy)


def is_pooled(scenario: Scenario, webgl: bool = True) -> bool:
    return point_count(scenario) > (DRAWN_POINTS if webgl else SVG_POINTS)


def dot_size(scenario: Scenario) -> float:
    """The diameter of a device in pixels, smaller on a crowded field. It goes in steps, so few edits change it."""
    return round(2 * float(np.interp(np.log10(point_count(scenario) + 1), [1.7, 2.4, 3.3, 4.3], [11, 9, 5.5, 3]))) / 2


def markers(scenario: Scenario, name: str, xy: Floats, texts: list[str] | None = None, **marker: Any) -> Trace:
    return {
        "type": "scattergl" if SVG_POINTS < point_count(scenario) <= DRAWN_POINTS else "scatter",
        "mode": "markers",
        "name": name,
        "x": xy[:, 0],
        "y": xy[:, 1],
        "marker": marker,
        **({"hoverinfo": "skip"} if texts is None else {"hoverinfo": "text", "hovertext": texts}),
    }


def paths(scenario: Scenario, name: str, lines: list[Floats], line: dict[str, Any], fill: str = "") -> list[Trace]:
    """Many lines or rings as one trace, which plotly draws far faster than as shapes."""
    if not lines:
        return []
    gap = np.full((1, 2), np.nan)
    xy = scenario.field.rounded(np.vstack([part for path in lines for part in (path, gap)]))
    trace = {"type": "scatter", "mode": "lines", "name": name, "x": xy[:, 0], "y": xy[:, 1], "hoverinfo": "skip"}
    return [{**trace, "line": {**line, "simplify": False}, **({"fill": "toself", "fillcolor": fill} if fill else {})}]


def colour_bar(title: str, top: float, **options: Any) -> dict[str, Any]:
    place = {"thickness": 9, "len": 0.36, "y": top, "yanchor": "top", "x": 1, "xpad": 6, "outlinewidth": 0}
    heading = {"text": title, "side": "right", "font": {"size": 12}}
    return {"title": heading, "tickfont": {"size": 11}, **place, **options}
