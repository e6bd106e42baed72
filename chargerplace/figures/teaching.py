"""The lessons' plotly figures. Their small fields are boards: see lessons/board.py."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from chargerplace.analysis.explaining.explain import demands_are_nominal
from chargerplace.basics.arrays import Ints
from chargerplace.figures import style
from chargerplace.figures.captions import plan_caption
from chargerplace.figures.field import Look, field_figure
from chargerplace.figures.style import Figure, axis, figure, line
from chargerplace.lessons import fig4
from chargerplace.lessons.course.numbers import share
from chargerplace.lessons.course.slide import GapChart, RatioChart
from chargerplace.lessons.instance import GREEDY_FLOOR
from chargerplace.lessons.prefix import Block
from chargerplace.lessons.replay import Step
from chargerplace.planning.plan import Plan
from chargerplace.solvers.registry import algorithm_named

_MARGIN = {"l": 10, "r": 14, "t": 10, "b": 10}
_CLEAR = "rgba(0,0,0,0)"


def slide_chart(chart: fig4.Case | RatioChart | GapChart) -> tuple[str, Figure]:
    """What the chart shows, in words, and its figure."""
    match chart:
        case RatioChart():
            return "Ratio against cost, for the overspent plan and the best plan", _ratio_chart(chart)
        case GapChart():
            return "Share of the best plan against the budget spent", _gap_chart(chart)
    return "Share of the best plan against L", _shares_chart(chart)


def _edges(blocks: Sequence[Block]) -> list[float]:
    return np.cumsum([0, *(block.cost for block in blocks)]).tolist()


def _colours(blocks: Sequence[Block]) -> list[str]:
    return [style.ACCENT if block.blocked else style.CHARGER for block in blocks]


def _remark(text: str, x: float, y: float, colour: str = style.INK, **options: Any) -> dict[str, Any]:
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": {"color": colour}, **options}


def _upright(x: float) -> dict[str, Any]:
    return {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": {"color": style.INK}}


def _ratio_chart(chart: RatioChart) -> Figure:
    """The overspent plan as filled blocks, and the best plan as a line over them."""
    blocks, starts, steps = chart.overspent, _edges(chart.overspent), _edges(chart.best)
    filled = {
        "type": "bar",
        "x": starts[:-1],
        "y": [block.ratio for block in blocks],
        "offset": 0,
        "width": [block.cost for block in blocks],
        "marker": {"color": _colours(blocks), "opacity": 0.3, "line": {"color": style.PAPER, "width": 3}},
        "hoverinfo": "skip",
    }
    heights = [block.ratio for block in chart.best]
    outline = line(
        "Best plan", np.repeat(steps, 2), [0, *np.repeat(heights, 2).tolist(), 0], style.FULL, hoverinfo="skip"
    )
    outline["line"]["width"] = 4
    remarks = [_remark("budget", chart.budget, 1, yref="paper", xanchor="left", yanchor="top")]
    above = {"xanchor": "left", "yanchor": "bottom", "xshift": 6}
    for block, start, colour in zip(blocks, starts, _colours(blocks), strict=False):
        remarks.append(_remark(f"<b>{block.name}</b>", start, block.ratio, colour, **above))
    for block, start in zip(chart.best, steps, strict=False):
        remarks.append(_remark(f"<b>★{block.name}</b>", start + block.cost / 2, block.ratio, style.FULL, yanchor="top"))
    tallest = max((block.ratio for block in (*blocks, *chart.best)), default=1)
    return figure(
        [filled, outline],
        xaxis=axis("Cost, added up", range=[-2, max(starts[-1], 1.3 * chart.budget)], dtick=50),
        yaxis=axis("Ratio", range=[0, 1.25 * tallest]),
        shapes=[_upright(chart.budget)],
        annotations=remarks,
        showlegend=False,
        margin=_MARGIN,
    )


def _gap_chart(chart: GapChart) -> Figure:
    """Each pick as a point, over the curve that no pick can end below."""
    spent = np.array(_edges(chart.picks)) / chart.budget
    reached = np.cumsum([0, *(block.gain for block in chart.picks)]) / (chart.best or 1)
    smooth = np.linspace(0, max(1.2, spent[-1] + 0.1), 50)
    picks = line("After each pick", spent, reached, style.CHARGER, hoverinfo="skip") | {
        "mode": "lines+markers+text",
        "text": ["", *(block.name for block in chart.picks)],
        "textposition": "top left",
        "marker": {
            "size": [0, *(11 for _ in chart.picks)],
            "color": [style.CHARGER, *_colours(chart.picks)],
            "opacity": 1,
        },
    }
    floor = line(
        "Floor: 1 − e<sup>−spent</sup>", smooth, 1 - np.exp(-smooth), style.UNSERVED, dash="dash", hoverinfo="skip"
    )
    crossing = {"showarrow": True, "ax": -35, "ay": 110, "arrowcolor": style.UNSERVED}
    return figure(
        [floor, picks],
        xaxis=axis("Budget spent", tickformat=".0%", range=[0, smooth[-1]]),
        yaxis=axis("Share of the best plan", tickformat=".0%", range=[0, max(1, 1.1 * reached[-1])]),
        shapes=[_upright(1)],
        annotations=[_remark(f"<b>{share(GREEDY_FLOOR)}</b>", 1, GREEDY_FLOOR, style.UNSERVED, **crossing)],
        legend={"x": 0, "y": 1, "bgcolor": _CLEAR, "itemclick": False, "itemdoubleclick": False},
        margin=_MARGIN,
    )


def _shares_chart(case: fig4.Case) -> Figure:
    """The fooled rule's share of the best plan for each L, beside 1/L."""
    every = list(fig4.LEVELS)
    smooth = np.linspace(every[0], every[-1], 100)
    solved = {
        "type": "scatter",
        "mode": "markers",
        "name": f"The {case.fooled} rule in trap ({case.letter})",
        "x": every,
        "y": fig4.shares_by_level(case.letter, case.eps),
        "marker": {"color": style.UNSERVED, "size": [20 if one == case.levels else 8 for one in every], "opacity": 1},
        "hovertemplate": "L = %{x}: %{y:.1%}<extra></extra>",
    }
    return figure(
        [line("1/L", smooth, 1 / smooth, style.MUTED, dash="dot", hoverinfo="skip"), solved],
        xaxis=axis("The big site's level, L", dtick=2),
        yaxis=axis("Share of the best plan", tickformat=".0%", range=[0, 0.8]),
        legend={"x": 1, "y": 1, "xanchor": "right", "bgcolor": _CLEAR},
        margin=_MARGIN,
    )


def step_figure(step: Step, final: Plan, named: Ints, image_url: str | None) -> Figure:
    """A step on a field of any size."""
    doubled = not np.allclose(step.at_spots, step.plan.at_spots, atol=0)
    look = Look(
        own_levels=final.fixed_levels,
        named=named,
        marked=step.marked,
        received=step.received if doubled else None,
        at_spots=step.at_spots,
        served_only=demands_are_nominal(final),
        caption=plan_caption(step.plan, f"{algorithm_named(final.algorithm).title}, {step.phase.lower()}"),
        bare=True,
        webgl=False,
        image_url=image_url,
    )
    return field_figure(step.plan, look)
