"""Figures for the buyer: what each sum buys, and exposure across the floor."""

from typing import Any

import numpy as np

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.exposure import Exposure
from chargerplace.figures import style
from chargerplace.figures.field import Look, field_figure
from chargerplace.figures.style import Figure, axis, figure, line, plain, titled
from chargerplace.planning.plan import CoverPlan, Plan

_BELOW_THE_LIMIT = [[0, "rgba(230,159,0,0)"], [1, "rgba(230,159,0,0.9)"]]
_UP_TO_THE_LIMIT = [[0, "rgba(230,159,0,0)"], [0.35, "rgba(230,159,0,0.45)"], [1, "rgba(213,66,10,0.95)"]]


def spending_chart(curve: list[CoverPlan], limit: float | None) -> Figure:
    """Devices working against chargers bought, or money. Each point's custom data is its cost."""
    scenario, costs = curve[0].scenario, [plan.cost for plan in curve]
    total, critical = len(scenario.devices), int(scenario.devices.critical.sum())
    priced = answer.has_prices(scenario)
    texts = [
        " ".join(answer.headline(plan)) + f"<br>Cost: {plain(answer.price(scenario, plan.cost))}" * priced
        for plan in curve
    ]
    hover: dict[str, Any] = {"customdata": costs, "hovertext": texts, "hoverinfo": "text"}
    series = [("Devices that work", [plan.working for plan in curve], style.FULL)]
    series += [("Critical devices that work", [plan.critical_working for plan in curve], style.ACCENT)] * bool(critical)
    dotted, note = {"color": style.MUTED, "dash": "dot", "width": 1.5}, {"showarrow": False, "xanchor": "left"}
    shapes = [{"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": total, "y1": total, "line": dotted}]
    notes = [{**note, "xref": "paper", "x": 0, "y": total, "yanchor": "bottom", "text": f"All {total:,} devices"}]
    if limit is not None and limit <= 1.2 * costs[-1]:
        shapes.append({"type": "line", "yref": "paper", "x0": limit, "x1": limit, "y0": 0, "y1": 1, "line": dotted})
        notes.append({**note, "yref": "paper", "x": limit, "y": 0.25, "text": " Your limit"})
    return figure(
        [line(name, costs, counts, colour, dots=True, **hover) for name, counts, colour in series],
        xaxis=axis(
            titled("Money spent", scenario.currency) if priced else "Chargers bought", **_counting(costs[-1], priced)
        ),
        yaxis=axis("Devices that work", range=[-0.03 * total, 1.1 * total], **_counting(total, False)),
        shapes=shapes,
        annotations=[{**one, "font": {"color": style.MUTED}} for one in notes],
        hoverdistance=60,
    )


def _counting(top: float, fractions: bool) -> dict[str, object]:
    return {"tickformat": ",~f", **({"dtick": 1} if top <= 15 and not fractions else {})}


def exposure_map(plan: Plan, found: Exposure, image_url: str | None = None, *, numbered: bool = False) -> Figure:
    """The share of the limit at head height. The scale ends at the limit, or at the highest value if that is less."""
    top = float(np.clip(found.share.max(), 1e-6, 1.0))
    bar = {"title": {"text": "Share of the limit", "side": "right"}, "tickformat": ".2~%", "thickness": 9, "len": 0.7}
    heat = {
        "type": "heatmap",
        "name": "Exposure",
        "x": found.x,
        "y": found.y,
        "z": found.share.round(3 - int(np.log10(top))),
        "zmin": 0,
        "zmax": top,
        "zsmooth": "best",
        "colorscale": _UP_TO_THE_LIMIT if top == 1 else _BELOW_THE_LIMIT,
        "colorbar": {**bar, "outlinewidth": 0, "x": 1},
        "hovertemplate": "%{z:.2~%} of the limit<extra></extra>",
    }
    drawn = field_figure(plan, Look(chargers_only=True, numbered=numbered, image_url=image_url, webgl=False))
    return {"data": [heat, *drawn["data"]], "layout": {**drawn["layout"], "showlegend": False}}
