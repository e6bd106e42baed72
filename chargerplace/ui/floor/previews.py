"""The figures that show what a step would give."""

from dataclasses import replace
from typing import Any

import numpy as np

from chargerplace.analysis.buying.lone_charger import LoneCharger
from chargerplace.basics.wording import percent
from chargerplace.drawings.drawing import Drawing, Layer
from chargerplace.figures import style
from chargerplace.figures.field import Look, field_figure
from chargerplace.figures.style import Figure, Trace
from chargerplace.planning.plan import Plan
from chargerplace.planning.solving import evaluate
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import factor
from chargerplace.ui.core import components
from chargerplace.ui.core.memo import memo

_SEGMENTS = 12_000
"""The most pieces of line in the preview of a drawing. Each layer shows its longest."""


def unplanned(scenario: Scenario, *, editable: bool = False) -> tuple[Plan, Look]:
    """The floor before there is a plan, so without colours for the demand met."""
    plan = memo("unplanned", scenario, lambda: evaluate(scenario, {}))
    return plan, Look(served_only=True, editable=editable, image_url=components.floor_plan_url(scenario))


def show_floor(scenario: Scenario, height: int) -> None:
    components.chart("preview", field_figure(*unplanned(scenario)), height, "Preview")


def reach_figure(charger: LoneCharger, need: float, scale: float, unit: str) -> Figure:
    """What one charger gives at each distance along the floor. Powers are multiplied by `scale` to be in `unit`."""
    typical = replace(charger, chance=0.5) if charger.chance else charger
    distance = np.linspace(0, 1.15 * (max(typical.reach(), charger.reach()) or abs(charger.drop) or 1), 240)

    def curve(name: str, one: LoneCharger, **look: Any) -> Trace:
        power = one.power(distance) * scale
        return style.line(name, distance, np.where(power, power, np.nan), style.CHARGER, **look)

    if charger.chance:
        sure = f"At least, with a chance of {percent(charger.chance)}"
        traces = [curve("A typical link", typical, dash="dot"), curve(sure, charger)]
    else:
        traces = [curve("From one charger at full power", charger)]
    if need:
        traces.append(style.line("What a device needs", distance[[0, -1]], [need * scale] * 2, style.FULL, dash="dash"))
    return style.figure(
        traces,
        xaxis=style.axis(style.titled("Distance along the floor", charger.scenario.units.length)),
        yaxis=style.axis(style.titled("Power", unit), type="log", dtick=1, tickformat=",~g"),
    )


def layers_figure(drawing: Drawing, chosen: list[int], drawn_in: str, unit: str) -> Figure:
    """The chosen layers stand out, and the view is on them. A click on a line sends the number of its layer."""
    scale = factor("length", drawn_in, unit)
    shown = [k for k, layer in enumerate(drawing.layers) if not layer.hidden and k not in chosen]

    def lines(k: int, layer: Layer) -> Trace:
        pieces, most = layer.segments, _SEGMENTS // 2 // len(chosen if k in chosen else shown) + 1
        pieces = pieces[np.argsort(-np.hypot(*(pieces[:, 1] - pieces[:, 0]).T))[:most]] * scale
        gaps = np.full((len(pieces), 2), np.nan)
        xy = np.stack([pieces[:, 0], pieces.mean(axis=1), pieces[:, 1], gaps], axis=1).reshape(-1, 2)
        line = {"color": style.CHARGER, "width": 1.8} if k in chosen else {"color": style.MUTED, "width": 0.6}
        trace = {"type": "scatter", "mode": "lines", "x": xy[:, 0], "y": xy[:, 1], "customdata": [k] * len(xy)}
        name = style.plain(layer.short_name)
        return {**trace, "name": name, "line": line, "hoverinfo": "name", "hoverlabel": {"namelength": -1}}

    points = np.vstack([drawing.layers[k].points for k in chosen or shown or [0]]) * scale
    low, high, pad = points.min(axis=0), points.max(axis=0), 0.08 * np.ptp(points, axis=0).max()
    x, y = ({"range": [low[k] - pad, high[k] + pad], "ticksuffix": f" {unit}", "showgrid": False} for k in range(2))
    return style.figure(
        [lines(k, drawing.layers[k]) for k in shown + chosen],
        xaxis=style.axis("", **x),
        yaxis=style.axis("", **y, scaleanchor="x"),
        showlegend=False,
        margin={"l": 10, "r": 10, "t": 6, "b": 10},
    )
