"""Sites and chargers, with their coverage, their aim and the changes to a kept plan."""

from typing import Any

import numpy as np

from chargerplace.analysis.buying.naming import charger_numbers
from chargerplace.analysis.explaining.changes import work_list
from chargerplace.analysis.explaining.coverage import outlines
from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.figures import hover, style
from chargerplace.figures.field.look import SVG_POINTS, Look, dot_size, markers, paths, point_count
from chargerplace.figures.style import Trace
from chargerplace.planning.plan import CoverPlan, Plan

_LABELLED_CHARGERS, _NAMED_SITES = 150, 40
_FIELD_PIXELS = 500
"""About how long the field's longer side is drawn."""
_UPPER_SIDES = ("middle right", "top right", "top center", "top left")
_SIDES = (*_UPPER_SIDES, "middle left", "bottom left", "bottom center", "bottom right")
"""Anticlockwise from +x."""
_ON_THE_MARK = "middle center"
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
    labelled, dot = on.sum() <= _LABELLED_CHARGERS and point_count(scenario) <= SVG_POINTS, dot_size(scenario)
    size = min(9 + dot, 20 if len(sites) <= 40 else 14) if labelled else 2 * dot
    texts, font = hover.sites(plan), {"size": round(0.65 * size), "weight": 700}
    numbered = look.numbered or isinstance(plan, CoverPlan)
    written, meaning = (charger_numbers(plan), "number") if numbered else (plan.site_levels, "level")

    def group(name: str, in_full: str, which: Bools, **marker: Any) -> Trace:
        rows = np.flatnonzero(which)
        trace = markers(scenario, name, sites.xy[rows], [texts[row] for row in rows], **marker)
        return style.saved_as(trace | {"customdata": rows}, in_full, on_screen=True)

    def write(trace: Trace, numbers: Ints, meaning: str, colour: str) -> None:
        trace |= {"mode": "markers+text", "text": list(map(str, numbers)), "textfont": font | {"color": colour}}
        trace["meta"]["legend"] += f", with its {meaning}"

    dimmed = {"color": style.PAPER, "line": {"color": style.MUTED, "width": 1.3}, "opacity": 0.85}
    solid = {"color": style.CHARGER, "line": {"color": style.PAPER, "width": 1}, "size": size}
    free, small = ~on & ~scenario.barred, size if look.own_levels else 1.1 * dot
    unused = group("Unused", "Unused site", free, symbol="square", size=small, **dimmed)
    excluded = group("Ruled out", "Site ruled out", scenario.barred, symbol="square-x", size=1.1 * dot, **dimmed)
    new = group("Charger", "Charger", on & ~sites.installed, symbol="square", **solid)
    installed = group("Installed", "Installed charger", sites.installed, symbol="diamond", **solid)
    if labelled and look.own_levels:
        write(unused, sites.level[free], "own level", style.MUTED)
    if labelled:
        sides = np.full(len(sites), _ON_THE_MARK, dtype=object)
        sides[on] = _sides_of_numbers(sites.xy[on], 0.75 * size * scenario.field.side / _FIELD_PIXELS)
        for trace in (new, installed):
            rows = trace["customdata"]
            write(trace, written[rows], meaning, style.PAPER)
            if (beside := sides[rows] != _ON_THE_MARK).any():
                trace["textposition"] = sides[rows].tolist()
                trace["textfont"]["color"] = np.where(beside, style.CHARGER, style.PAPER).tolist()
                trace["textfont"]["shadow"] = np.where(beside, _HALO, "none").tolist()
    traces = [trace for trace in (unused, excluded, new, installed) if len(trace["x"])]
    if 0 < len(look.named) <= _NAMED_SITES:
        hidden = markers(scenario, "Names", sites.xy[look.named], size=size - 4, opacity=0)
        names = _above([style.plain(sites.ids[row]) for row in look.named])
        traces.append(hidden | names | {"showlegend": False, "cliponaxis": False})
    return traces


def _sides_of_numbers(xy: Floats, apart: float) -> list[str]:
    """Chargers that hang close together have their numbers beside them, each on its own side, away from the others."""
    offsets, sides = xy[:, None] - xy, [_ON_THE_MARK] * len(xy)
    near = abs(offsets).max(axis=2) < apart
    for k in np.flatnonzero(near.sum(axis=1) > 1):
        dx, dy = offsets[k, near[k]].sum(axis=0)
        away = round(np.arctan2(dy, dx) / (np.pi / 4))
        choices = [_SIDES[(away + turn) % 8] for turn in (0, 2, 6, 4, 1, 7, 3, 5)]
        sides[k] = min(choices, key=[sides[other] for other in np.flatnonzero(near[k])].count)
    return sides


def _above(words: list[str], **font: Any) -> Trace:
    font = {"size": 12, "shadow": _HALO, **font}
    return {"mode": "markers+text", "text": words, "textposition": "top center", "textfont": font}


def change_traces(plan: Plan) -> list[Trace]:
    """A ring and a word at each site that differs from the kept plan."""
    scenario, changes = plan.scenario, work_list(plan)
    if not changes:
        return []
    xy, size = scenario.sites.xy[[one.site for one in changes]], 17 + dot_size(scenario)
    trace = markers(scenario, "To change", xy, symbol="square-open", size=size, color=style.ACCENT, line={"width": 2.5})
    if len(changes) <= _NAMED_SITES:
        words = [f"{one.action} {one.old}→{one.new}" if one.old and one.new else one.action for one in changes]
        trace |= _above(words, weight=700, color=style.ACCENT)
    return [trace]
