"""Devices and their routes, coloured by what they receive."""

from typing import Any

import numpy as np

from chargerplace.analysis.explaining.explain import demands_are_nominal
from chargerplace.basics.arrays import Floats
from chargerplace.figures import hover, style
from chargerplace.figures.field.look import SVG_POINTS, Look, colour_bar, dot_size, markers, paths, point_count
from chargerplace.figures.style import Trace
from chargerplace.planning.plan import Plan


def device_traces(plan: Plan, look: Look) -> list[Trace]:
    scenario, devices = plan.scenario, plan.scenario.devices
    if not len(devices):
        return []
    received = plan.received if look.received is None else look.received
    if plan.settings and plan.settings.covers:
        return _working_devices(plan)
    share = plan.share if look.received is None else _met(received, devices.demand)
    size, texts = dot_size(scenario), hover.devices(plan, received)
    served_only = demands_are_nominal(plan) if look.served_only is None else look.served_only

    def part(rows: slice) -> Trace:
        edge: dict[str, Any] = {"width": 0.8 if size > 7 else 0, "color": style.PAPER}
        colours = {"color": share[rows].round(3), "cmin": 0, "cmax": 1, **_share_colours(look)}
        colours["showscale"] &= rows.start == 0
        if size > 7 and not share[rows].all():  # A device that gets nothing is hollow.
            colours["symbol"] = ["circle" if value else "circle-open" for value in share[rows]]
            edge["width"] = [0.8 if value else 2 for value in share[rows]]
        if served_only:
            colours = {"color": [style.FULL if value else style.PAPER for value in share[rows]]}
            edge = {"width": 1.8, "color": [style.FULL if value else style.UNSERVED for value in share[rows]]}
        trace = markers(scenario, "Device", devices.places[rows], texts[rows], size=size, line=edge, **colours)
        return {**trace, "showlegend": rows.start == 0}

    step = max(64, 2 ** (len(devices).bit_length() - 2)) if look.editable else len(devices)
    return [part(slice(start, start + step)) for start in range(0, len(devices), step)]


def _working_devices(plan: Plan) -> list[Trace]:
    """Under the second goal a device works or it does not, and a part of its demand is worth nothing."""
    scenario, devices = plan.scenario, plan.scenario.devices
    size, texts = dot_size(scenario), hover.devices(plan, plan.received)
    edge = {"width": 0.8 if size > 7 else 0, "color": style.PAPER}
    groups = [
        ("Critical", devices.critical, {"symbol": "circle-open", "size": size + 7, "color": style.INK}),
        ("Does not work", ~plan.full, {"symbol": "x", "size": size + 2, "color": style.UNSERVED, "line": edge}),
        ("Works", plan.full, {"size": size, "color": style.FULL, "line": edge}),
    ]
    return [
        markers(scenario, name, devices.places[which], [texts[row] for row in np.flatnonzero(which)], **marker)
        for name, which, marker in groups
        if which.any()
    ]


def route_traces(plan: Plan, look: Look) -> list[Trace]:
    """A line through each moving device's stays. The device itself is drawn at the first."""
    scenario, devices, spots = plan.scenario, plan.scenario.devices, plan.scenario.devices.spots
    if not devices.moving.any():
        return []
    ways = [path for path, moves in zip(np.split(spots.xy, spots.first[1:]), devices.moving, strict=True) if moves]
    lines = paths(scenario, "Route", ways, {"color": style.MUTED, "width": 1, "dash": "dot"})
    rows = np.flatnonzero(np.diff(spots.owner, prepend=-1) == 0)
    colours = [*np.array(stay_colours(plan))[rows]] if look.received is None else style.MUTED
    stops = markers(
        scenario, "Stop", spots.xy[rows], hover.stays(plan, rows), size=0.6 * dot_size(scenario), color=colours
    )
    return [*(lines if point_count(scenario) <= SVG_POINTS else []), {**stops, "showlegend": False}]


def stay_colours(plan: Plan) -> list[str]:
    """For each row of the power table, by what is received there. A stay that falls short never looks fed."""
    met = _met(plan.at_spots, plan.scenario.devices.spot_demand) * (not (plan.settings and plan.settings.covers))
    stops, colours = zip(*style.SHARE_SCALE[:-1], strict=True)
    shades = np.array(colours, dtype=object)[np.searchsorted(stops, met, "right") - 1]
    return np.where(plan.fed_spots, style.FULL, shades).tolist()


def pooled_trace(plan: Plan, look: Look) -> Trace:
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


def _met(received: Floats, demand: Floats) -> Floats:
    return np.divide(received, demand, out=np.ones(len(demand)), where=demand > 0).clip(0, 1)


def _share_colours(look: Look) -> dict[str, Any]:
    bar = colour_bar("Demand met", 0.82, tickvals=[0, 0.5, 1], tickformat=".0%")
    return {"colorscale": style.SHARE_SCALE, "showscale": not look.bare, "colorbar": bar}
