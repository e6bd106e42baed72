"""Charts of one scenario: utility by device, a route, a fitted model, and what budget or changes would buy."""

from typing import Any

import numpy as np

from chargerplace.analysis.buying.fitting import Fit
from chargerplace.analysis.explaining.budget import CurvePoint
from chargerplace.analysis.explaining.movement import Journey
from chargerplace.figures import style
from chargerplace.figures.captions import plan_caption
from chargerplace.figures.style import Figure, axis, figure, line, plain, titled
from chargerplace.planning.plan import Plan
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import Units

_BARS = 250


def utility_chart(plan: Plan) -> Figure:
    """Each device's demand, split into what is met and what is not, with wasted surplus on top. Worst served first."""
    devices = plan.scenario.devices
    order = np.lexsort((plan.received - plan.utility, plan.share, plan.full))
    columns = np.array([plan.utility, devices.demand - plan.utility, plan.received - plan.utility, plan.full])[:, order]
    title, names = "Devices, worst served first", [plain(devices.ids[row]) for row in order[:_BARS]]
    if len(order) > _BARS:
        columns = np.column_stack([part.mean(axis=1) for part in np.array_split(columns, _BARS, axis=1)])
        title += f" (each bar is the mean of about {round(len(order) / _BARS):,})"
        names = [f"Group {k + 1}" for k in range(_BARS)]
    utility, short, wasted, full = columns
    places = np.arange(len(names))

    def bars(name: str, values: Any, remark: str = "", **marker: Any) -> style.Trace:
        hover = {"hovertext": names, "hovertemplate": f"<b>%{{hovertext}}</b><br>{name}: %{{y:.3g}}<extra></extra>"}
        return {"type": "bar", "name": name + remark, "x": places, "y": values, "marker": marker, **hover}

    # To a buyer a surplus is no waste: it is what keeps a device working when its links are off.
    surplus = "To spare" if plan.asked.covers else "Wasted surplus"
    lack = "not sure enough" if plan.asked.covers and plan.asked.chance else "too little"
    capped = _capped(columns)
    ticks = {"tickvals": places, "ticktext": names} if len(names) <= 60 else {"showticklabels": False}
    drawn = figure(
        [
            bars("Utility, enough", np.where(full == 1, utility, np.nan), color=style.FULL),
            bars(f"Utility, {lack}", np.where(full < 1, utility, np.nan), color=style.PARTLY),
            bars("Demand not met", short, color=style.FAINT),
            bars(surplus, wasted, ", cut off at the top" if capped else "", color=style.ACCENT, opacity=0.55),
        ],
        barmode="stack",
        bargap=0.15,
        xaxis=axis(title, showgrid=False, **ticks),
        yaxis=axis(titled("Power", plan.scenario.units.power), **capped),
    )
    return style.captioned(drawn, plan_caption(plan))


def _capped(columns: Any) -> dict[str, Any]:
    """A device right beside a charger wastes so much that its bar would flatten all the others."""
    demand, heights = columns[:2].sum(axis=0), columns[:3].sum(axis=0)
    most = max(3 * demand.max(), 2 * np.median(heights)) if len(heights) else 0
    return {"range": [0, most]} if 0 < most < heights.max(initial=0) else {}


def budget_chart(
    curve: list[CurvePoint], scenario: Scenario, rival: str = "TCA (two-choice algorithm)", own: str = "Best (ours)"
) -> Figure:
    """Demand met against budget. At each point, no plan is above the band. Each point's custom data is its budget."""
    budgets, best = [point.budget for point in curve], [point.best for point in curve]
    hover: dict[str, Any] = {"customdata": budgets, "hovertemplate": "Budget %{x:,}<br>%{y:.1%} of demand met"}
    band = {"fill": "tonexty", "fillcolor": "rgba(60,140,235,0.22)", "line": {"width": 0}, "hoverinfo": "skip"}
    ceiling = line("Room left by the proven ceiling", budgets, [point.bound for point in curve], style.CHARGER)
    shown = bool(curve) and scenario.budget <= budgets[-1]
    label = {"text": " Current budget", "font": {"color": style.MUTED}, "showarrow": False}
    place = {"x": scenario.budget, "xanchor": "left", "y": 0.03, "yref": "paper"}
    return figure(
        [
            line(rival, budgets, [point.tca for point in curve], style.ACCENT, dash="dash", **hover),
            line(own, budgets, best, style.CHARGER, dots=True, **hover),
            ceiling | band | {"showlegend": any(point.bound > point.best for point in curve)},
        ],
        xaxis=axis(titled("Power budget", scenario.units.power), tickformat=",~g"),
        yaxis=axis("Demand met", tickformat=".0%", rangemode="tozero"),
        shapes=[_upright(scenario.budget)] if shown else [],
        annotations=[{**label, **place}] if shown else [],
        hoverdistance=60,
    )


def _upright(x: float) -> dict[str, Any]:
    dotted = {"color": style.MUTED, "dash": "dot", "width": 1.5}
    return {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": dotted}


def fit_chart(fit: Fit, units: Units) -> Figure:
    """The readings and the fitted curve, with the residuals beneath."""
    distance = np.linspace(fit.distance.min(), fit.distance.max(), 120)
    dots = {"type": "scatter", "mode": "markers", "x": fit.distance}
    readings = {"name": "Readings", "y": fit.measured, "marker": {"size": 9, "color": style.INK}}
    residuals = {"name": "Residuals", "y": fit.residuals_db, "marker": {"size": 8, "color": style.ACCENT}}
    fitted = line("Fitted model", distance, fit.predict(distance), style.CHARGER)
    return figure(
        [fitted, {**dots, **readings}, {**dots, **residuals, "yaxis": "y2"}],
        xaxis=axis(titled("Distance", units.length), anchor="y2"),
        yaxis=axis(
            titled("Received", units.power), type="log", domain=[0.36, 1], dtick="D2", minorloglabels="complete"
        ),
        yaxis2=axis("Off by (dB)", domain=[0, 0.26], zeroline=True, zerolinecolor=style.MUTED),
    )


def journey_chart(stays: Journey, demand: float, unit: str) -> Figure:
    """The power at each stop of a route, with a bar as wide as the time spent there."""
    middles, top = np.cumsum(stays.share) - stays.share / 2, max(demand, min(stays.power.max(), 2.5 * demand)) or 1
    bars = {
        "type": "bar",
        "x": middles,
        "y": stays.power,
        "width": stays.share,
        "customdata": stays.numbers,
        "marker": {"color": [style.FULL if fed else style.PARTLY for fed in stays.fed], "line": {"color": style.PAPER}},
        "hovertemplate": f"Stop %{{customdata}}: %{{y:.3g}} {plain(unit)}<extra></extra>",
    }
    need = {"xref": "paper", "y0": demand, "y1": demand, "x0": 0, "x1": 1, "line": {"color": style.INK, "dash": "dot"}}
    wide = stays.share > 0.05
    return figure(
        [bars],
        xaxis=axis("", range=[0, 1], showgrid=False, tickvals=middles[wide], ticktext=np.array(stays.numbers)[wide]),
        yaxis=axis("", range=[0, 1.1 * top], tickvals=[0, demand], ticktext=["0", "needs"], showgrid=False),
        shapes=[{"type": "line", **need}],
        margin={"l": 0, "r": 0, "t": 4, "b": 0},
    )


def changes_chart(curve: dict[int, Plan], limit: int | None) -> Figure:
    """Demand met against the changes allowed. Each point's custom data is its limit."""
    limits, met = list(curve), [plan.demand_met for plan in curve.values()]
    hover = "%{x} changes<br>%{y:.1%} of demand met<extra></extra>"
    return figure(
        [line("Best plan found", limits, met, style.CHARGER, dots=True, customdata=limits, hovertemplate=hover)],
        xaxis=axis("Changes allowed, in levels", **({"dtick": 1} if max(limits, default=0) < 15 else {})),
        yaxis=axis("Demand met", tickformat=".1~%"),
        shapes=[_upright(limit)] if limit is not None and limit <= max(limits, default=-1) else [],
        hoverdistance=60,
    )
