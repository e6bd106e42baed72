"""Figures for the buyer: what each sum buys, what certainty costs, the readings, and exposure across the floor."""

from typing import Any

import numpy as np

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.certainty import Choice
from chargerplace.analysis.buying.exposure import Exposure
from chargerplace.analysis.buying.mending import readings_table
from chargerplace.analysis.buying.spending import KEEPS_TO_SITES
from chargerplace.basics.wording import amount, counted
from chargerplace.figures import style
from chargerplace.figures.field import Look, field_figure
from chargerplace.figures.style import Figure, axis, figure, line, plain, titled
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.scenario.scenario import Scenario

_DOTTED = {"color": style.MUTED, "dash": "dot", "width": 1.5}
_NOTE = {"showarrow": False, "xanchor": "left", "font": {"color": style.MUTED}}
_BELOW_THE_LIMIT = [[0, "rgba(230,159,0,0)"], [1, "rgba(230,159,0,0.9)"]]
_UP_TO_THE_LIMIT = [[0, "rgba(230,159,0,0)"], [0.35, "rgba(230,159,0,0.45)"], [1, "rgba(213,66,10,0.95)"]]


def spending_chart(curve: list[CoverPlan], limit: float | None) -> Figure:
    """Devices against chargers bought, or money. Each point's custom data is its cost."""
    scenario, chance, costs = curve[0].scenario, curve[0].asked.chance, [plan.cost for plan in curve]
    total, does = len(scenario.devices), f"with at least {answer.chance_title(chance)}" if chance else "on paper"
    hover: dict[str, Any] = {"customdata": costs, "hovertext": list(map(_summary, curve)), "hoverinfo": "text"}
    series = [
        ("Expected to work", [round(plan.expected, 1) for plan in curve], style.FULL),
        (f"Served {does}", [plan.working for plan in curve], style.CHARGER),
    ]
    if scenario.devices.critical.any():
        series.append(("Critical ones among those", [plan.critical_working for plan in curve], style.ACCENT))
    marks = [_across(total, f"{total:,} devices")]
    if limit is not None and limit <= 1.2 * costs[-1]:
        upright = {"type": "line", "yref": "paper", "x0": limit, "x1": limit, "y0": 0, "y1": 1, "line": _DOTTED}
        marks.append((upright, {**_NOTE, "yref": "paper", "x": limit, "y": 0.25, "text": " Your limit"}))
    drawn = figure(
        [line(name, costs, counts, colour, dots=True, **hover) for name, counts, colour in series],
        xaxis=_cost_axis(scenario, costs[-1]),
        yaxis=axis("Devices", range=[-0.03 * total, 1.1 * total], **_counting(total, False)),
        shapes=[shape for shape, _ in marks],
        annotations=[note for _, note in marks],
        hoverdistance=60,
    )
    return style.captioned(drawn, f"{scenario.name}: what each sum buys. {KEEPS_TO_SITES}")


def certainty_chart(curve: list[Choice], chances: list[float | None], present: CoverPlan) -> Figure:
    """The cost of each chance. A point's custom data is twice its place in the curve, and one more if it is placed."""
    numbered = list(enumerate(curve))[::-1]
    own = {2 * k: one.own for k, one in numbered if one.own.cost or one.own.working or not one.placed}
    placed = {2 * k + 1: one.placed.after for k, one in numbered if one.placed}
    costs, traces = {point: plan.cost for point, plan in (own | placed).items()}, []
    for name, plans, colour in (("At your sites", own, style.MUTED), ("Placed afresh", placed, style.CHARGER)):
        x, y = [chances.index(plan.asked.chance) for plan in plans.values()], [costs[point] for point in plans]
        short = [len(plan.full) - plan.working for plan in plans.values()]
        words = [
            counted(len(plan.bought), "charger") + (f", {count:,} short" if count else "")
            for plan, count in zip(plans.values(), short, strict=True)
        ]
        # Of the two points of one chance, the upper has its words above it.
        sides = ["top center" if (costs[k], k) > (costs.get(k ^ 1, -1), k ^ 1) else "bottom center" for k in plans]
        dots = {"size": 12, "color": [style.PAPER if count else colour for count in short]}
        trace = line(name, x, y, colour, customdata=list(plans), hovertext=list(map(_summary, plans.values())))
        trace |= {"mode": "lines+markers+text", "text": words, "textposition": sides, "hoverinfo": "text"}
        traces += [{**trace, "marker": {**dots, "line": {"color": colour, "width": 2}}}] if plans else []
    ring = {"symbol": "circle-open", "size": 20, "color": style.ACCENT, "line": {"width": 2.5}}
    here = {"x": [chances.index(present.asked.chance)], "y": [present.cost], "marker": ring, "hoverinfo": "skip"}
    top = max([present.cost, 1, *costs.values()])
    marks = [] if present.asked.max_cost is None else [_across(present.asked.max_cost, "Your limit")]
    # A margin can make the plan on paper dearer than one for a low chance.
    margin = f"<br>+ {present.scenario.margin_db:g} dB margin" if present.scenario.margin_db else ""
    titles = [answer.chance_title(chance) + (margin if chance is None else "") for chance in chances]
    ticks = {"tickvals": list(range(len(chances))), "ticktext": titles}
    drawn = figure(
        [*traces, {"type": "scatter", "mode": "markers", "name": "Your plan", **here}],
        xaxis=axis("Each device's chance to work", range=[-0.5, len(chances) - 0.5], showgrid=False, **ticks),
        yaxis=_cost_axis(present.scenario, top) | {"range": [-0.08 * top, 1.15 * top]},
        shapes=[shape for shape, _ in marks],
        annotations=[note for _, note in marks],
        showlegend=True,
        hoverdistance=60,
    )
    return style.captioned(drawn, f"{present.scenario.name}: what each chance costs. Hollow points leave some short.")


def readings_chart(plan: CoverPlan) -> Figure:
    """Measured against predicted, on logarithmic axes. A power of nothing is drawn at their lower end."""
    table, unit = readings_table(plan), plan.scenario.units.power
    predicted, measured, short = (np.array(table[key]) for key in ("predicted", "measured", "short"))
    powers = np.array([one for one in (*predicted, *measured, *table["demand"]) if one > 0] or [1.0])
    low, high = powers.min() / 2, powers.max() * 1.5
    texts = np.array(
        [
            f"<b>{plain(name)}</b><br>Measured {amount(seen, digits=3)}<br>Predicted {amount(said, digits=3)}"
            for name, seen, said in zip(table["id"], measured, predicted, strict=True)
        ]
    )
    groups = (("Gets enough", ~short, style.FULL, "circle"), ("Falls short", short, style.UNSERVED, "x"))
    dots = [
        {"type": "scatter", "mode": "markers", "name": name, "hovertext": texts[which], "hoverinfo": "text"}
        | {"x": predicted[which].clip(low), "y": measured[which].clip(low)}
        | {"marker": {"color": colour, "symbol": symbol, "size": 8}}
        for name, which, colour, symbol in groups
        if which.any()
    ]
    scale = {"type": "log", "range": np.log10([low / 1.3, high]), "dtick": "D2" if high < 1000 * low else 1}
    scale |= {"tickformat": "~g"}
    return figure(
        [line("As predicted", [low, high], [low, high], style.MUTED, dash="dot", hoverinfo="skip"), *dots],
        xaxis=axis(titled("Predicted", unit), **scale),
        yaxis=axis(titled("Measured", unit), **scale),
    )


def _summary(plan: CoverPlan) -> str:
    count, rest = answer.headline(plan)
    cost = f" {plain(answer.price(plan.scenario, plan.cost))}" if answer.has_prices(plan.scenario) else ""
    return f"<b>{count}</b>{cost}<br>{rest}"


def _across(y: float, words: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """A dotted line from side to side, and its note."""
    shape = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y, "line": _DOTTED}
    return shape, {**_NOTE, "xref": "paper", "x": 0, "y": y, "yanchor": "bottom", "text": words}


def _cost_axis(scenario: Scenario, top: float) -> dict[str, Any]:
    priced = answer.has_prices(scenario)
    return axis(titled("Money spent", scenario.currency) if priced else "Chargers bought", **_counting(top, priced))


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
