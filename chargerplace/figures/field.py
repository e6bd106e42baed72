"""The field: coverage, sites, devices and the building, true to scale."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from chargerplace.analysis.changes import work_list
from chargerplace.analysis.coverage import PowerMap, outlines
from chargerplace.analysis.explain import demands_are_nominal
from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.figures import hover, style
from chargerplace.figures.style import Figure, Trace
from chargerplace.files.images import to_data_uri, upright
from chargerplace.planning.plan import Plan
from chargerplace.scenario.ground import Field
from chargerplace.scenario.scenario import Scenario

SVG_POINTS = 5_000
"""Up to this many points the field is drawn as SVG, and can be edited with the mouse."""
DRAWN_POINTS = 30_000
"""Up to this many each point is drawn, with WebGL. Past it devices are pooled in cells."""
_LABELLED_CHARGERS, _NAMED_SITES = 150, 40
_HALO = ", ".join(["0 0 3px var(--st-background-color, white)"] * 4)


def _no_sites() -> Ints:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Look:
    """What to show besides the plan."""

    heat: PowerMap | None = None
    own_levels: bool = False
    """Write each unused site's own level on it."""
    potential: bool = False
    """Draw the circle that each unused site would have at its own level."""
    named: Ints = field(default_factory=_no_sites)
    """Sites whose id is written beside them."""
    marked: Ints = field(default_factory=_no_sites)
    marked_as: str = "Marked"
    proposed: Floats | None = None
    received: Floats | None = None
    """Colour the devices by this power, not by the plan's."""
    served_only: bool | None = None
    """Show only whether a device gets power. By default that is so where the demands are far out of reach."""
    bare: bool = False
    """Leave out the axes, legend and colour bar."""
    numbered: bool = False
    """Write on each charger its place in the table of chargers, not its level."""
    chargers_only: bool = False
    """Leave out devices, coverage and unused sites."""
    editable: bool = False
    """Split the devices over a few traces, so that the browser redraws only those that an edit changes."""
    webgl: bool = True
    image_url: str | None = None
    """Where the browser finds the floor plan. Without it the picture is embedded."""


def point_count(scenario: Scenario) -> int:
    return len(scenario.sites) + len(scenario.devices.spots.xy)


def is_pooled(scenario: Scenario, webgl: bool = True) -> bool:
    return point_count(scenario) > (DRAWN_POINTS if webgl else SVG_POINTS)


def field_figure(plan: Plan, look: Look | None = None) -> Figure:
    look, scenario = look or Look(), plan.scenario
    traces = [*_heat(scenario, look), *_building(scenario)]
    if look.chargers_only:
        traces += [trace for trace in _sites(plan, look) if trace["name"] in ("Charger", "Installed")]
    elif is_pooled(scenario, look.webgl):
        traces.insert(0, _pooled_devices(plan, look))
    else:
        traces += [
            *_coverage(plan, look),
            *_aims(plan),
            *_routes(plan, look),
            *_devices(plan, look),
            *_sites(plan, look),
            *_changes(plan),
        ]
    if len(look.marked):
        ring = {"symbol": "circle-open", "size": 14 + 1.3 * _size(scenario) ** 1.1, "line": {"width": 2.5}}
        traces.append(_markers(scenario, look.marked_as, scenario.sites.xy[look.marked], color=style.ACCENT, **ring))
    if look.proposed is not None:
        traces.append(
            _markers(
                scenario, "Suggested", look.proposed, symbol="star-open", size=17, line={"width": 2}, color=style.ACCENT
            )
        )
    return style.figure(traces, **_layout(scenario, look))


def _size(scenario: Scenario) -> float:
    """The diameter of a device in pixels, smaller on a crowded field. It goes in steps, so few edits change it."""
    return round(2 * float(np.interp(np.log10(point_count(scenario) + 1), [1.7, 2.4, 3.3, 4.3], [11, 9, 5.5, 3]))) / 2


def _markers(scenario: Scenario, name: str, xy: Floats, texts: list[str] | None = None, **marker: Any) -> Trace:
    return {
        "type": "scattergl" if SVG_POINTS < point_count(scenario) <= DRAWN_POINTS else "scatter",
        "mode": "markers",
        "name": name,
        "x": xy[:, 0],
        "y": xy[:, 1],
        "marker": marker,
        **({"hoverinfo": "skip"} if texts is None else {"hoverinfo": "text", "hovertext": texts}),
    }


def _paths(scenario: Scenario, name: str, paths: list[Floats], line: dict[str, Any], fill: str = "") -> list[Trace]:
    """Many lines or rings as one trace, which plotly draws far faster than as shapes."""
    if not paths:
        return []
    gap = np.full((1, 2), np.nan)
    xy = scenario.field.rounded(np.vstack([part for path in paths for part in (path, gap)]))
    trace = {"type": "scatter", "mode": "lines", "name": name, "x": xy[:, 0], "y": xy[:, 1], "hoverinfo": "skip"}
    return [{**trace, "line": {**line, "simplify": False}, **({"fill": "toself", "fillcolor": fill} if fill else {})}]


def _heat(scenario: Scenario, look: Look) -> list[Trace]:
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
            "colorbar": _colour_bar(style.titled("Power", scenario.units.power), 0.42),
        }
    ]


def _colour_bar(title: str, top: float, **options: Any) -> dict[str, Any]:
    place = {"thickness": 9, "len": 0.36, "y": top, "yanchor": "top", "x": 1, "xpad": 6, "outlinewidth": 0}
    return {
        "title": {"text": title, "side": "right", "font": {"size": 12}},
        "tickfont": {"size": 11},
        **place,
        **options,
    }


def _share_colours(look: Look) -> dict[str, Any]:
    bar = _colour_bar("Demand met", 0.82, tickvals=[0, 0.5, 1], tickformat=".0%")
    return {"colorscale": style.SHARE_SCALE, "showscale": not look.bare, "colorbar": bar}


def _building(scenario: Scenario) -> list[Trace]:
    rings = [np.array([*zone.points, zone.points[0]]) for zone in scenario.zones]
    traces = _paths(scenario, "Keep-out", rings, {"color": style.ACCENT, "width": 1.2, "dash": "dash"}, style.ZONE)
    widths = np.digitize([wall.loss_db for wall in scenario.walls], [5, 10])
    for k, width in enumerate(np.unique(widths)):
        paths = [np.array(wall.points) for wall, own in zip(scenario.walls, widths, strict=True) if own == width]
        (trace,) = _paths(scenario, "Wall", paths, {"color": style.INK, "width": 1.6 + 1.3 * width})
        traces.append({**trace, "showlegend": k == 0, "opacity": 0.8})
    return traces


def _coverage(plan: Plan, look: Look) -> list[Trace]:
    scenario, off = plan.scenario, np.flatnonzero((plan.site_levels == 0) & look.potential)
    would = outlines(scenario, off, scenario.sites.level[off])
    rings = outlines(scenario, plan.chargers, plan.site_levels[plan.chargers])
    traces = [
        *_paths(scenario, "Possible coverage", would, {"color": style.MUTED, "width": 1, "dash": "dot"}),
        *_paths(scenario, "Coverage", rings, {"color": style.COVERAGE_EDGE, "width": 1.2}, style.COVERAGE),
    ]
    return [{**trace, "showlegend": False} for trace in traces]


def _devices(plan: Plan, look: Look) -> list[Trace]:
    scenario, devices = plan.scenario, plan.scenario.devices
    if not len(devices):
        return []
    received = plan.received if look.received is None else look.received
    if plan.settings and plan.settings.covers:
        return _working_devices(plan)
    share = plan.share if look.received is None else _met(received, devices.demand)
    size, texts = _size(scenario), hover.devices(plan, received)
    served_only = demands_are_nominal(plan) if look.served_only is None else look.served_only

    def part(rows: slice) -> Trace:
        edge: dict[str, Any] = {"width": 0.8 if size > 7 else 0, "color": style.PAPER}
        colours = {"color": share[rows].round(3), "cmin": 0, "cmax": 1, **_share_colours(look)}
        colours["showscale"] &= rows.start == 0
        if served_only:
            colours = {"color": [style.FULL if value else style.PAPER for value in share[rows]]}
            edge = {"width": 1.8, "color": [style.FULL if value else style.UNSERVED for value in share[rows]]}
        trace = _markers(scenario, "Device", devices.places[rows], texts[rows], size=size, line=edge, **colours)
        return {**trace, "showlegend": rows.start == 0}

    step = max(64, 2 ** (len(devices).bit_length() - 2)) if look.editable else len(devices)
    return [part(slice(start, start + step)) for start in range(0, len(devices), step)]


def _working_devices(plan: Plan) -> list[Trace]:
    """Under the second goal a device works or it does not, and a part of its demand is worth nothing."""
    scenario, devices = plan.scenario, plan.scenario.devices
    size, texts = _size(scenario), hover.devices(plan, plan.received)
    edge = {"width": 0.8 if size > 7 else 0, "color": style.PAPER}
    groups = [
        ("Critical", devices.critical, {"symbol": "circle-open", "size": size + 7, "color": style.INK}),
        ("Does not work", ~plan.full, {"symbol": "x", "size": size + 2, "color": style.UNSERVED, "line": edge}),
        ("Works", plan.full, {"size": size, "color": style.FULL, "line": edge}),
    ]
    return [
        _markers(scenario, name, devices.places[which], [texts[row] for row in np.flatnonzero(which)], **marker)
        for name, which, marker in groups
        if which.any()
    ]


def _met(received: Floats, demand: Floats) -> Floats:
    return np.divide(received, demand, out=np.ones(len(demand)), where=demand > 0).clip(0, 1)


def stay_colours(plan: Plan) -> list[str]:
    """For each row of the power table, by what is received there. A stay that falls short never looks fed."""
    met = _met(plan.at_spots, plan.scenario.devices.spot_demand) * (not (plan.settings and plan.settings.covers))
    stops, colours = zip(*style.SHARE_SCALE[:-1], strict=True)
    shades = np.array(colours, dtype=object)[np.searchsorted(stops, met, "right") - 1]
    return np.where(plan.fed_spots, style.FULL, shades).tolist()


def _routes(plan: Plan, look: Look) -> list[Trace]:
    """A line through each moving device's stays. The device itself is drawn at the first."""
    scenario, devices, spots = plan.scenario, plan.scenario.devices, plan.scenario.devices.spots
    if not devices.moving.any():
        return []
    paths = [path for path, moves in zip(np.split(spots.xy, spots.first[1:]), devices.moving, strict=True) if moves]
    lines = _paths(scenario, "Route", paths, {"color": style.MUTED, "width": 1, "dash": "dot"})
    rows = np.flatnonzero(np.diff(spots.owner, prepend=-1) == 0)
    colours = [*np.array(stay_colours(plan))[rows]] if look.received is None else style.MUTED
    stops = _markers(
        scenario, "Stop", spots.xy[rows], hover.stays(plan, rows), size=0.6 * _size(scenario), color=colours
    )
    return [*(lines if point_count(scenario) <= SVG_POINTS else []), {**stops, "showlegend": False}]


def _aims(plan: Plan) -> list[Trace]:
    """A stroke from each site along its beam, which is the shorter the steeper the beam is."""
    scenario, setup = plan.scenario, plan.reach.setup
    if setup.antenna is None or point_count(scenario) > SVG_POINTS:
        return []
    strokes = np.stack([setup.sources, setup.sources + setup.axes * scenario.field.side / 24], axis=1)[..., :2]
    on = plan.site_levels > 0
    traces = [
        *_paths(scenario, "Possible aim", list(strokes[~on & ~scenario.barred]), {"color": style.MUTED, "width": 1}),
        *_paths(scenario, "Aim", list(strokes[on]), {"color": style.CHARGER, "width": 2.5}),
    ]
    return [{**trace, "showlegend": False} for trace in traces]


def _pooled_devices(plan: Plan, look: Look) -> Trace:
    scenario = plan.scenario
    area = scenario.field.including(scenario.devices.spots.xy)
    (columns, rows), (left, bottom, right, top) = (
        area.grid_shape(min(10_000, len(scenario.devices) // 8 + 1)),
        area.bounds,
    )
    met, asked = (
        np.histogramdd(scenario.devices.places, (columns, rows), [(left, right), (bottom, top)], weights=weights)[0].T
        for weights in (plan.utility, scenario.devices.demand)
    )
    cells = area.grid(columns, rows)
    return {
        "type": "heatmap",
        "name": "Devices, pooled",
        "x": cells[:columns, 0],
        "y": cells[::columns, 1],
        "z": np.divide(met, asked, out=np.full(met.shape, np.nan), where=asked > 0).round(3),
        "zmin": 0,
        "zmax": 1,
        "hoverongaps": False,
        "hovertemplate": "%{z:.0%} of the demand here is met<extra></extra>",
        **_share_colours(look),
    }


def _sites(plan: Plan, look: Look) -> list[Trace]:
    scenario, sites, on = plan.scenario, plan.scenario.sites, plan.site_levels > 0
    labelled = on.sum() <= _LABELLED_CHARGERS and point_count(scenario) <= SVG_POINTS
    size = min(9 + _size(scenario), 20 if len(sites) <= 40 else 14) if labelled else 2 * _size(scenario)
    texts = hover.sites(plan)

    def group(name: str, which: Bools, numbers: Ints | None, ink: str, **marker: Any) -> list[Trace]:
        rows = np.flatnonzero(which)
        trace = _markers(scenario, name, sites.xy[rows], [texts[row] for row in rows], **marker)
        trace["customdata"] = rows
        if numbers is not None and labelled:
            font = {"color": ink, "size": round(0.65 * size), "weight": 700}
            trace |= {"mode": "markers+text", "text": [str(number) for number in numbers[rows]], "textfont": font}
        return [trace] if len(rows) else []

    own = sites.level if look.own_levels else None
    written = np.cumsum(on, dtype=np.int64) if look.numbered else plan.site_levels
    dimmed = {"color": style.PAPER, "line": {"color": style.MUTED, "width": 1.3}, "opacity": 0.85}
    solid = {"color": style.CHARGER, "line": {"color": style.PAPER, "width": 1}}
    small = size if look.own_levels else 1.1 * _size(scenario)
    traces = [
        *group("Unused", ~on & ~scenario.barred, own, style.MUTED, symbol="square", size=small, **dimmed),
        *group("Excluded", scenario.barred, None, "", symbol="square-x", size=1.1 * _size(scenario), **dimmed),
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
        hidden = _markers(scenario, "Names", sites.xy[look.named], size=size - 4, opacity=0)
        traces.append(
            {**hidden, **names, "textfont": {"size": 12, "shadow": _HALO}, "showlegend": False, "cliponaxis": False}
        )
    return traces


def _changes(plan: Plan) -> list[Trace]:
    """A ring and a word at each site that differs from the kept plan."""
    scenario, changes = plan.scenario, work_list(plan)
    if not changes:
        return []
    ring: dict[str, Any] = {
        "symbol": "square-open",
        "size": 17 + _size(scenario),
        "color": style.ACCENT,
        "line": {"width": 2.5},
    }
    trace = _markers(scenario, "To change", scenario.sites.xy[[one.site for one in changes]], **ring)
    if len(changes) <= _NAMED_SITES:
        words = [f"{one.action} {one.old}→{one.new}" if one.old and one.new else one.action for one in changes]
        font = {"size": 12, "weight": 700, "color": style.ACCENT, "shadow": _HALO}
        trace |= {"mode": "markers+text", "text": words, "textposition": "top center", "textfont": font}
    return [trace]


def _layout(scenario: Scenario, look: Look) -> dict[str, Any]:
    left, bottom, right, top = scenario.field.bounds
    view = scenario.field.including(scenario.positions)
    view = view.including(scenario.floor_plan.corners) if scenario.floor_plan and look.editable else view
    pad = 0.025 * view.side
    unit = f" {style.plain(scenario.units.length)}" if scenario.units.length else ""
    axes = {"visible": not look.bare, "showgrid": False, "zeroline": False, "ticksuffix": unit, "nticks": 8}
    axes |= {"exponentformat": "none", "tickfont": {"size": 11, "color": style.MUTED}}
    frame = {"type": "rect", "x0": left, "y0": bottom, "x1": right, "y1": top, "layer": "below"}
    layout = {
        "xaxis": {**axes, "range": [view.x - pad, view.x + view.width + pad]},
        "yaxis": {**axes, "range": [view.y - pad, view.y + view.height + pad], "scaleanchor": "x"},
        "shapes": [{**frame, "line": {"color": style.FAINT, "width": 1}, "fillcolor": "rgba(128,138,156,0.05)"}],
        "margin": dict.fromkeys("lrtb", 2)
        if look.bare
        else {"l": 46 + 6 * max(0, int(np.log10(max(map(abs, view.bounds)))) - 2), "r": 66, "t": 30, "b": 22},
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
