"""What lies beneath the points: the axes, the floor plan, walls, zones and the heatmap."""

from typing import Any

import numpy as np
import shapely

from chargerplace.figures import style
from chargerplace.figures.field.look import Look, colour_bar, is_pooled, paths
from chargerplace.figures.style import Trace
from chargerplace.files.images import to_data_uri, upright
from chargerplace.scenario.ground import Field
from chargerplace.scenario.scenario import Scenario

_LOSSES = ("under 5 dB", "5 to 10 dB", "10 dB or more")


def heat_traces(scenario: Scenario, look: Look) -> list[Trace]:
    if look.heat is None or not look.heat.power.any():
        return []
    power = look.heat.power
    top = max(float(np.quantile(power[power > 0], 0.95)), 2 * scenario.model.p_th)
    return [
        {
            "type": "heatmap",
            "name": "Received power",
            "x": look.heat.x,
            "y": look.heat.y,
            "z": np.where(power > 0, power.round(3 - int(np.log10(scenario.model.p_th))), np.nan),
            "zmin": 0,
            "zmax": top,
            "colorscale": style.HEAT_SCALE,
            "hoverongaps": False,
            "hovertemplate": "Power here: %{z:.3g}<extra></extra>",
            "colorbar": colour_bar(style.titled("Power", scenario.units.power), 0.42),
        }
    ]


def building_traces(scenario: Scenario) -> list[Trace]:
    rings = [np.array([*zone.points, zone.points[0]]) for zone in scenario.zones]
    traces = paths(scenario, "Keep-out", rings, {"color": style.ACCENT, "width": 1.2, "dash": "dash"}, style.ZONE)
    for name, is_low, colour in (("Low wall", True, style.MUTED), ("Wall", False, style.INK)):
        walls = [wall for wall in scenario.walls if (wall.height is not None) == is_low]
        widths = np.digitize([wall.loss_db for wall in walls], [5, 10])
        for k, width in enumerate(np.unique(widths)):
            lines = [np.array(wall.points) for wall, own in zip(walls, widths, strict=True) if own == width]
            (trace,) = paths(scenario, name, lines, {"color": colour, "width": 1.6 + 1.3 * width})
            traces.append(style.saved_as({**trace, "opacity": 0.8}, f"{name}, {_LOSSES[width]}", on_screen=k == 0))
    return traces


def outdoor_traces(scenario: Scenario, look: Look) -> list[Trace]:
    """A shade over the rest of the field, so that the area for chargers stays clear."""
    if look.indoors is None:
        return []
    rest = shapely.get_parts(shapely.orient_polygons(shapely.box(*scenario.field.bounds) - look.indoors))
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(rest)]
    return paths(scenario, "Not indoors", rings, {"width": 0}, style.GRID)


def layout_of(scenario: Scenario, look: Look) -> dict[str, Any]:
    left, bottom, right, top = scenario.field.bounds
    view = scenario.field.including(scenario.positions)
    view = view.including(scenario.floor_plan.corners) if scenario.floor_plan and look.editable else view
    pad = 0.025 * view.side
    unit = f" {style.plain(scenario.units.length)}" if scenario.units.length else ""
    axes = {"visible": not look.bare, "showgrid": False, "zeroline": False, "ticksuffix": unit, "nticks": 8}
    axes |= {"exponentformat": "none", "tickfont": {"size": 11, "color": style.MUTED}}
    # A field that is edited keeps the room for a colour bar, so that showing one shifts nothing.
    has_bar = look.editable or look.heat is not None or look.chargers_only or is_pooled(scenario, look.webgl)
    extra_digits = max(0, int(np.log10(max(map(abs, view.bounds)))) - 2)
    margin = {"l": 46 + 6 * extra_digits, "r": 76 if has_bar else 14, "t": 30, "b": 22}
    frame = {"type": "rect", "x0": left, "y0": bottom, "x1": right, "y1": top, "layer": "below"}
    layout = {
        "xaxis": {**axes, "range": [view.x - pad, view.x + view.width + pad]},
        "yaxis": {**axes, "range": [view.y - pad, view.y + view.height + pad], "scaleanchor": "x"},
        "shapes": [{**frame, "line": {"color": style.FAINT, "width": 1}, "fillcolor": "rgba(128,138,156,0.05)"}],
        "margin": dict.fromkeys("lrtb", 2) if look.bare else margin,
        "showlegend": not look.bare,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 12}}
        | {"traceorder": "reversed", "itemclick": False, "itemdoubleclick": False},
    }
    if picture := scenario.floor_plan:
        box = Field.spanning(picture.corners)
        place = {"x": box.x, "y": box.y + box.height, "sizex": box.width, "sizey": box.height, "xref": "x", "yref": "y"}
        source = look.image_url or to_data_uri(*upright(picture))
        layout["images"] = [
            {"source": source, **place, "sizing": "stretch", "layer": "below", "opacity": picture.opacity}
        ]
    return layout
