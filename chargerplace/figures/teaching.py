"""The figures of the lesson pages."""

import math
from typing import Any

import numpy as np

from chargerplace.analysis.coverage import outlines
from chargerplace.analysis.explain import demands_are_nominal
from chargerplace.basics.wording import amount, counted
from chargerplace.figures import style
from chargerplace.figures.field import Look, field_figure
from chargerplace.figures.style import Figure, axis, figure, line, plain
from chargerplace.lessons import fig4
from chargerplace.lessons.diminishing import CASES, GpaCourse, Returns
from chargerplace.lessons.replay import Step
from chargerplace.planning.plan import Plan
from chargerplace.scenario.scenario import Scenario

_RETURN_BARS = 45


def case_figure(plan: Plan, *, small: bool) -> Figure:
    """A Fig. 4 case. Markers shrink with the circles, so that a device stays clear of its charger."""
    drawing = field_figure(plan, Look(own_levels=True, potential=True, served_only=True, bare=True))
    scale = min(1.0, (480 if small else 800) / plan.scenario.field.width)
    for trace in drawing["data"]:
        if "marker" in trace:
            trace["marker"]["size"] *= max(scale, 0.6)
        if "textfont" in trace:
            trace["textfont"]["size"] = max(9, round(trace["textfont"]["size"] * scale))
    drawing["layout"] |= {"shapes": [], "hovermode": "closest" if small else False}
    return drawing


def shares_chart(case: fig4.Case) -> Figure:
    """The measured share of the optimum for each L, beside 1/L and the guarantee of Algorithm 2."""
    found, every = fig4.for_every_level(case), list(fig4.LEVELS)
    smooth = np.linspace(every[0], every[-1], 100)

    def dots(name: str, values: list[float], colour: str, symbol: str) -> style.Trace:
        marker = {"color": colour, "symbol": symbol, "size": [15 if one == case.levels else 8 for one in every]}
        hover = "L = %{x}: %{y:.1%}<extra></extra>"
        return {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": every,
            "y": values,
            "marker": marker,
            "hovertemplate": hover,
        }

    guarantee = [fig4.TWO_CHOICE_GUARANTEE] * 2
    return figure(
        [
            dots(f"{case.equation}, measured", [one.share(one.fooled) for one in found], style.UNSERVED, "circle"),
            line("1/L", smooth, 1 / smooth, style.UNSERVED, dash="dot", hoverinfo="skip"),
            dots("Algorithm 2, measured", [one.share(one.two_choice) for one in found], style.CHARGER, "square"),
            line(
                "Its guarantee, (1 − 1/e)/2",
                [every[0], every[-1]],
                guarantee,
                style.CHARGER,
                dash="dash",
                hoverinfo="skip",
            ),
        ],
        xaxis=axis("Levels (L)", dtick=2),
        yaxis=axis("Share of the best plan", tickformat=".0%", range=[0, 1.07]),
    )


def step_figure(step: Step, final: Plan, image_url: str | None) -> Figure:
    look = Look(
        own_levels=final.fixed_levels,
        named=np.union1d(step.marked, [c.site for c in step.candidates]).astype(np.int64),
        marked=step.marked,
        received=step.received,
        served_only=demands_are_nominal(final),
        bare=True,
        webgl=False,
        image_url=image_url,
    )
    return field_figure(step.plan, look)


def candidates_chart(step: Step) -> Figure:
    """Gain and gain per unit of power side by side, ranked by the one that this pass goes by."""
    rows = step.candidates
    places, traces = list(range(len(rows))), []
    looks: dict[str, tuple[str, dict[str, Any]]] = {
        "winner": ("Winner", {"color": style.ACCENT}),
        "fits": ("Fits the budget", {"color": style.CHARGER}),
        "too dear": ("No longer fits", {"color": style.FAINT, "pattern": {"shape": "/", "fgcolor": style.MUTED}}),
    }
    layout = {}
    for k, (title, values) in enumerate(
        (("Gain", [c.gain for c in rows]), ("Gain per unit of power", [c.per_unit for c in rows]))
    ):
        decides = bool(k) == step.by_ratio
        for state, (name, marker) in looks.items():
            mine = [place for place in places if rows[place].state == state]
            bars = {"y": mine, "x": [values[p] for p in mine], "text": [amount(values[p], digits=3) for p in mine]}
            options = {"textposition": "outside", "cliponaxis": False, "hoverinfo": "skip", "showlegend": decides}
            looks_now = {"marker": {**marker, "opacity": 1 if decides else 0.4}, "xaxis": f"x{k + 1}"}
            traces.append({"type": "bar", "orientation": "h", "name": name, **bars, **options, **looks_now})
        layout[f"xaxis{k + 1 if k else ''}"] = axis(
            f"<b>{title}</b> (decides)" if decides else title,
            side="top", domain=[0.52 * k, 0.48 + 0.52 * k], range=[0, 1.5 * max(values, default=0) or 1],
            showgrid=False, showticklabels=False, visible=bool(rows), automargin=False,
        )  # fmt: skip
    return figure(
        traces,
        **layout,
        yaxis=axis(tickvals=places, ticktext=[plain(c.label) for c in rows], range=[8.6, -0.6], showgrid=False),
        barmode="overlay",
        legend={"orientation": "h", "x": 0, "y": 0, "yanchor": "top"},
        margin={"l": 120, "r": 6, "t": 34, "b": 34},
    )


def returns_field(smaller: Plan, larger: Plan, site: int, level: int, image_url: str | None) -> Figure:
    """The larger set on the field, with the chargers that the smaller one lacks ringed, and the added site's reach."""
    scenario = larger.scenario
    extra = np.flatnonzero(larger.site_levels != smaller.site_levels)
    drawing = field_figure(
        larger, Look(marked=extra, proposed=scenario.sites.xy[[site]], bare=True, webgl=False, image_url=image_url)
    )
    (ring,) = outlines(scenario, np.array([site]), np.array([level]))
    drawing["data"].append(line("Added", ring[:, 0], ring[:, 1], style.ACCENT, dash="dash", hoverinfo="skip"))
    return drawing


def returns_chart(split: Returns, scenario: Scenario) -> Figure:
    """The new charger's gain at each device given the smaller and the larger set, grouped by the proof's cases."""
    groups = [np.flatnonzero(split.case == case) for case in range(len(CASES))]
    room = _RETURN_BARS // max(1, sum(map(bool, map(len, groups))))
    groups = [group[np.argsort(-split.given_smaller[group], kind="stable")][:room] for group in groups]
    widths = np.array([max(len(group), 0.3 * sum(map(len, groups)), 1) for group in groups])
    edges = np.r_[0, np.cumsum(widths + 0.5)]
    places = np.concatenate(
        [
            edge + (width - len(group)) / 2 + 0.5 + np.arange(len(group))
            for edge, width, group in zip(edges, widths, groups, strict=False)
        ]
    )
    shown = np.concatenate(groups)
    names = [plain(scenario.devices.ids[device]) for device in split.devices[shown]]
    sets = (
        ("Given the smaller set", split.given_smaller, "#8fc1f5"),
        ("Given the larger set", split.given_larger, style.CHARGER),
    )
    totals = [np.bincount(split.case, gains, len(CASES)) for _, gains, _ in sets]
    headings = [
        f"<b>{title}</b><br>{counted(int((split.case == case).sum()), 'device')}: "
        f"{totals[0][case]:.3g} → {totals[1][case]:.3g}"
        for case, title in enumerate(CASES)
    ]
    spans = [(edge, edge + width) for edge, width in zip(edges, widths, strict=False)]
    band = {
        "type": "rect",
        "y0": 0,
        "y1": 1,
        "yref": "paper",
        "layer": "below",
        "line": {"width": 0},
        "fillcolor": "rgba(128,138,156,0.08)",
    }
    return figure(
        [
            {
                "type": "bar",
                "name": name,
                "x": places,
                "y": gains[shown],
                "marker": {"color": colour},
                "hoverinfo": "y",
                "width": 0.4,
            }
            for name, gains, colour in sets
        ],
        xaxis=axis(
            "Devices that the new charger reaches",
            tickvals=places,
            ticktext=names,
            tickangle=-45 if max(map(len, names), default=0) > 4 else 0,
            tickfont={"size": 11},
            showgrid=False,
            range=[0, spans[-1][1]],
        ),
        yaxis=axis("Gain", range=[0, 1.35 * split.given_smaller.max(initial=0) or 1]),
        shapes=[{**band, "x0": start, "x1": stop} for start, stop in spans],
        annotations=[
            {
                "x": (start + stop) / 2,
                "y": 1,
                "yref": "paper",
                "yanchor": "top",
                "text": text,
                "showarrow": False,
                "font": {"size": 12},
            }
            for (start, stop), text in zip(spans, headings, strict=True)
        ],
    )


def course_chart(course: GpaCourse) -> Figure:
    """GPA's quality after each pick, against the optimum at its level and 1 - 1/e of that."""
    picks, ceiling = list(range(len(course.qualities))), course.optimum.upper_bound or 0.0
    ends, word = [0, max(1, picks[-1])], "optimum" if course.optimum.proven_optimal else "proven bound"
    return figure(
        [
            line("GPA", picks, course.qualities, style.CHARGER, dots=len(picks) < 60),
            line(f"The {word} at this level", ends, [ceiling] * 2, style.INK, dash="dot"),
            line(f"1 − 1/e of the {word}", ends, [ceiling * (1 - 1 / math.e)] * 2, style.ACCENT, dash="dash"),
        ],
        xaxis=axis("Chargers picked", dtick=max(1, len(picks) // 10)),
        yaxis=axis("Charging quality (Q)", rangemode="tozero"),
    )


def search_chart(history: list[float]) -> Figure:
    """The lowest share of the optimum so far, try by try."""
    shares = np.minimum(history, 1)
    kept = np.flatnonzero(np.r_[True, np.diff(shares[:-1]) != 0, True][: len(shares)])
    trace = line("Worst so far", kept + 1, shares[kept], style.UNSERVED)
    trace["line"]["shape"] = "hv"
    return figure(
        [trace],
        xaxis=axis("Layouts tried", type="log", dtick=1),
        yaxis=axis("Worst share of the optimum", tickformat=".0%", range=[0, 1.05]),
    )
