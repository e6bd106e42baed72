"""The field as the report prints it: cropped to what is planned, with the devices' names."""

import io

import numpy as np
from PIL import Image
from scipy.spatial import cKDTree

from chargerplace.basics.arrays import Floats
from chargerplace.figures import style
from chargerplace.figures.field import Look, field_figure, is_pooled
from chargerplace.figures.style import Figure
from chargerplace.files.images import upright
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.report import labels
from chargerplace.scenario.ground import Field, FloorPlan
from chargerplace.scenario.scenario import Scenario

WIDTH = 676
_NAMED_DEVICES = 150
_CHARGER_PIXELS, _LEGEND_PIXELS = 9, 75
_PAPER_GREY = 245
_HALO = ", ".join(["0 0 2px white"] * 3)


def layout_figure(plan: Plan) -> Figure:
    scenario = plan.scenario
    figure = cropped(field_figure(plan, Look(numbered=True, webgl=False)), scenario, 760)
    if isinstance(plan, CoverPlan):
        figure["data"] = [trace for trace in figure["data"] if trace.get("name") != "Unused"]
    if 0 < len(scenario.devices) <= _NAMED_DEVICES and not is_pooled(scenario, webgl=False):
        figure["data"].append(_names(plan, figure["layout"]))
    return figure


def cropped(figure: Figure, scenario: Scenario, most_height: int) -> Figure:
    """A figure of the field at its size on the page, without the margins of the sheet that the floor came from."""
    view, margin = _view(scenario), figure["layout"]["margin"]
    pad = 0.05 * view.side  # A charger at the edge may have its number beside it.
    height = (WIDTH - margin["l"] - margin["r"]) * (view.height + 2 * pad) / (view.width + 2 * pad)
    layout = figure["layout"] | {
        "width": WIDTH,
        "height": round(np.clip(height + margin["b"] + _LEGEND_PIXELS, 260, most_height)),
    }
    layout["xaxis"] = layout["xaxis"] | {"range": [view.x - pad, view.x + view.width + pad]}
    layout["yaxis"] = layout["yaxis"] | {"range": [view.y - pad, view.y + view.height + pad]}
    return {**figure, "layout": layout}


def _view(scenario: Scenario) -> Field:
    if scenario.floor_plan is None:
        return scenario.field.including(scenario.positions)
    shapes = [wall.points for wall in scenario.walls] + [zone.points for zone in scenario.zones]
    planned = np.vstack([scenario.positions, *shapes])
    if sum(len(wall.points) for wall in scenario.walls) < 4 or not np.ptp(planned, axis=0).all():
        planned = np.vstack([planned, _inked_corners(scenario.floor_plan)])
    return Field.spanning(planned)


def _inked_corners(picture: FloorPlan) -> Floats:
    """Of the box around all that is drawn on a picture."""
    image = Image.open(io.BytesIO(upright(picture)[0])).convert("LA")
    grey, opacity = np.asarray(image).transpose(2, 0, 1)
    ink = Image.fromarray((grey < _PAPER_GREY) & (opacity > 0))
    left, top, right, bottom = ink.getbbox() or (0, 0, *image.size)
    frame, shares = Field.spanning(picture.corners), np.array([(left, top), (right, bottom)]) / image.size
    return (frame.x, frame.y + frame.height) + shares * (frame.width, -frame.height)


def _names(plan: Plan, layout: Figure) -> style.Trace:
    devices, margin = plan.scenario.devices, layout["margin"]
    low, high = np.transpose([layout["xaxis"]["range"], layout["yaxis"]["range"]])
    size = np.array([WIDTH - margin["l"] - margin["r"], layout["height"] - margin["b"] - _LEGEND_PIXELS])
    scale = (size / (high - low)).min()
    dots, chargers = (
        (xy - (low + high) / 2) * scale + size / 2 for xy in (devices.places, plan.scenario.sites.xy[plan.chargers])
    )
    names = [labels.shortened(name) for name in devices.ids]
    # Chargers that hang close together have their numbers beside them.
    close = cKDTree(chargers).query_ball_point(chargers, 2 * _CHARGER_PIXELS, np.inf, return_length=True) > 1
    half = np.where(close, 2.5, 1) * _CHARGER_PIXELS
    taken = np.column_stack([chargers, half, half])
    sides = labels.sides_for(dots, names, taken, tuple(size))
    rows = [row for row, side in enumerate(sides) if side]
    return {
        "type": "scatter",
        "mode": "markers+text",
        "name": "Names",
        "x": devices.places[rows, 0],
        "y": devices.places[rows, 1],
        "text": [style.plain(names[row]) for row in rows],
        "textposition": [sides[row] for row in rows],
        "textfont": {"size": labels.FONT_PIXELS, "shadow": _HALO},
        "marker": {"size": 2 * labels.DOT_PIXELS - 3, "opacity": 0},
        "hoverinfo": "skip",
        "showlegend": False,
    }
