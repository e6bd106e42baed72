"""Sites and chargers, with their coverage, their aim and the changes to a kept plan."""

from typing import Any

import numpy as np

from chargerplace.analysis.buying.naming import charger_numbers
from chargerplace.analysis.explaining.changes import work_list
from chargerplace.analysis.explaining.coverage import outlines
from chargerplace.basics.arrays import Bools, Ints
from chargerplace.figures import hover, style
from chargerplace.figures.field.look import SVG_POINTS, Look, dot_size, markers, paths, point_count
from chargerplace.figures.style import Trace
from chargerplace.planning.plan import CoverPlan, Plan

_LABELLED_CHARGERS, _NAMED_SITES = 150, 40
_IN_FULL = {
    "Unused": "Unused site",
    "Excluded": "Excluded site",
    "Charger": "Charger",
    "Installed": "Installed charger",
}
_HALO = ", ".join(["0 0 3px var(--st-background-color, white)"] * 4)


def coverage_traces(plan: Plan) -> list[Trace]:
    rings = outlines(plan)
    traces = paths(plan.scenario, "Coverage", rings, {"color": style.COVERAGE_EDGE, "width": 1.2}, style.COVERAGE)
    return [style.saved_as(trace, "Coverage") for trace in traces]


def aim_traces(plan: Plan) -> list[Trace]:
    """A stroke from each site along its beam, which is the shorter the steeper the beam is."""
    scenario, setup = plan.scenario, plan.reach.setup
    if setup.antenna is None or point_count(scenario) > SVG_POINTS:
        return []
    strokes = np.stack([setup.sources, setup.sources + setup.axes * scenario.field.side / 24], axis=1)[..., :2]
    on = plan.site_levels > 0
    traces = [
        *paths(scenario, "Possible aim", list(strokes[~on & ~scenario.barred]), {"color": style.MUTED, "width": 1}),
        *paths(scenario, "Aim", list(strokes[on]), {"color": style.CHARGER, "width": 2.5}),
    ]
    return [style.saved_as(trace, trace["name"]) for trace in traces]


def site_traces(plan: Plan, look: Look) -> list[Trace]:
    scenario, sites, on = plan.scenario, plan.scenario.sites, plan.site_levels > 0
    labelled = on.sum() <= _LABELLED_CHARGERS and point_count(scenario) <= SVG_POINTS
    size = min(9 + dot_size(scenario), 20 if len(sites) <= 40 else 14) if labelled else 2 * dot_size(scenario)
    texts, numbered = hover.sites(plan), look.numbered or isinstance(plan, CoverPlan)
    written, meaning = (charger_numbers(plan), "number") if numbered else (plan.site_levels, "level")

    def group(name: str, which: Bools, numbers: Ints | None, ink: str, **marker: Any) -> list[Trace]:
        rows = np.flatnonzero(which)
        trace = markers(scenario, name, sites.xy[rows], [texts[row] for row in rows], **marker)
        trace["customdata"] = rows
        if numbers is not None and labelled:
            font = {"color": ink, "size": round(0.65 * size), "weight": 700}
            trace |= {"mode": "markers+text", "text": [str(number) for number in numbers[rows]], "textfont": font}
            trace = style.saved_as(
                trace, f"{_IN_FULL[name]}, with its {meaning if numbers is written else 'own level'}", on_screen=True
            )
        elif name in _IN_FULL:
            trace = style.saved_as(trace, _IN_FULL[name], on_screen=True)
        return [trace] if len(rows) else []

    own = sites.level if look.own_levels else None
    dimmed = {"color": style.PAPER, "line": {"color": style.MUTED, "width": 1.3}, "opacity": 0.85}
    solid = {"color": style.CHARGER, "line": {"color": style.PAPER, "width": 1}}
    small = size if look.own_levels else 1.1 * dot_size(scenario)
    traces = [
        *group("Unused", ~on & ~scenario.barred, own, style.MUTED, symbol="square", size=small, **dimmed),
        *group("Excluded", scenario.barred, None, "", symbol="square-x", size=1.1 * dot_size(scenario), **dimmed),
        *group(
            "Charger",
            on & ~sites.installed,
            written,
            style.PAPER,
            symbol="square",
            size=size,
            **solid,
        ),
        *group("Installed", sites.installed, written, style.PAPER, symbol="diamond", size=size, **solid),
    ]
    if 0 < len(look.named) <= _NAMED_SITES:
        names = {
            "mode": "markers+text",
            "text": [style.plain(sites.ids[row]) for row in look.named],
            "textposition": "top center",
        }
        hidden = markers(scenario, "Names", sites.xy[look.named], size=size - 4, opacity=0)
        traces.append(
            {**hidden, **names, "textfont": {"size": 12, "shadow": _HALO}, "showlegend": False, "cliponaxis": False}
        )
    return traces


def change_traces(plan: Plan) -> list[Trace]:
    """A ring and a word at each site that differs from the kept plan."""
    scenario, changes = plan.scenario, work_list(plan)
    if not changes:
        return []
    ring: dict[str, Any] = {
        "symbol": "square-open",
        "size": 17 + dot_size(scenario),
        "color": style.ACCENT,
        "line": {"width": 2.5},
    }
    trace = markers(scenario, "To change", scenario.sites.xy[[one.site for one in changes]], **ring)
    if len(changes) <= _NAMED_SITES:
        words = [f"{one.action} {one.old}→{one.new}" if one.old and one.new else one.action for one in changes]
        font = {"size": 12, "weight": 700, "color": style.ACCENT, "shadow": _HALO}
        trace |= {"mode": "markers+text", "text": words, "textposition": "top center", "textfont": font}
    return [trace]
