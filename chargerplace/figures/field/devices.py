"""Devices and their routes, drawn by what they receive."""

import numpy as np

from chargerplace.analysis.buying.mending import measured_short
from chargerplace.analysis.explaining.explain import demands_are_nominal
from chargerplace.basics.arrays import Ints
from chargerplace.figures import hover, style
from chargerplace.figures.field.dots import FULL, HALF, HOLLOW, dot_legend, dot_traces, fills_of, legend_entry
from chargerplace.figures.field.look import SVG_POINTS, Look, colour_bar, dot_size, markers, paths, point_count
from chargerplace.figures.style import Trace
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.scenario.model import TIE

_SURE, _HOPELESS = 0.9, 0.05


def device_traces(plan: Plan, look: Look) -> list[Trace]:
    scenario, devices = plan.scenario, plan.scenario.devices
    if not len(devices):
        return []
    size, texts = dot_size(scenario), hover.devices(plan, plan.received if look.received is None else look.received)
    fills, names = _grades(plan, look)
    traces = []
    if isinstance(plan, CoverPlan) and devices.critical.any():
        ring = {"symbol": "circle-open", "size": size + 7, "color": style.INK}
        traces.append(markers(scenario, "Critical", devices.places[devices.critical], None, **ring))
    if isinstance(plan, CoverPlan) and len(short := measured_short(plan)):
        ring = {"symbol": "diamond-open", "size": size + 12, "color": style.UNSERVED, "line": {"width": 2}}
        traces.append(markers(scenario, "Measured short", devices.places[short], None, **ring))
    step = max(64, 2 ** (len(devices).bit_length() - 2)) if look.editable else len(devices)
    for rows in (slice(start, start + step) for start in range(0, len(devices), step)):
        traces += dot_traces(scenario, "Device", devices.places[rows], fills[rows], texts[rows], size)
    return traces + dot_legend(names, size)


def _grades(plan: Plan, look: Look) -> tuple[Ints, dict[int, str]]:
    """How full each device's dot is, and what the legend calls each fill."""
    if isinstance(plan, CoverPlan):
        return _grades_by_chance(plan)
    spots, at_stays = plan.scenario.devices.spots, stay_fills(plan, look)
    fills = fills_of(spots.all(at_stays == FULL), ~spots.all(at_stays == HOLLOW))
    if look.served_only and not len(plan.chargers):
        return fills, {HOLLOW: "Device"}
    if demands_are_nominal(plan) if look.served_only is None else look.served_only:
        return np.where(fills == HOLLOW, HOLLOW, FULL), {FULL: "Gets power", HOLLOW: "Gets none"}
    return fills, {FULL: "Gets enough", HALF: "Gets some", HOLLOW: "Gets none"}


def _grades_by_chance(plan: CoverPlan) -> tuple[Ints, dict[int, str]]:
    """A device that works on paper may be a toss-up on the floor. So a full dot always takes a chance as well."""
    sure = plan.asked.chance or _SURE
    names = {FULL: f"Chance {100 * sure:.6g}% or more", HALF: "Less sure", HOLLOW: f"Under {_HOPELESS:.0%}"}
    if plan.asked.survive:
        names[FULL] += ", and survives a loss"
    return fills_of(plan.full & (plan.chances >= sure), plan.chances >= _HOPELESS), names


def stay_fills(plan: Plan, look: Look | None = None) -> Ints:
    """For each row of the power table, by what is received there."""
    power = plan.at_spots if look is None or look.at_spots is None else look.at_spots
    return fills_of(power >= plan.needs * (1 - TIE), power > 0)


def route_traces(plan: Plan, look: Look) -> list[Trace]:
    """A line through each moving device's stays. The device itself is drawn at the first."""
    scenario, devices, spots = plan.scenario, plan.scenario.devices, plan.scenario.devices.spots
    if not devices.moving.any():
        return []
    ways = [path for path, moves in zip(np.split(spots.xy, spots.first[1:]), devices.moving, strict=True) if moves]
    lines = paths(scenario, "Route", ways, {"color": style.MUTED, "width": 1, "dash": "dot"})
    rows = np.flatnonzero(np.diff(spots.owner, prepend=-1) == 0)
    fills, size = stay_fills(plan, look)[rows], 0.7 * dot_size(scenario)
    stops = dot_traces(scenario, "Stop", spots.xy[rows], fills, hover.stays(plan, rows), size)
    key = style.saved_as(legend_entry("Stops", size=size, color=style.MUTED), "Later stop, filled as a device is")
    return [*(lines if point_count(scenario) <= SVG_POINTS else []), *stops, key]


def pooled_trace(plan: Plan, look: Look) -> Trace:
    scenario = plan.scenario
    area = scenario.field.including(scenario.devices.spots.xy)
    columns, rows = area.grid_shape(min(10_000, len(scenario.devices) // 8 + 1))
    left, bottom, right, top = area.bounds
    title, words, parts = "Demand met", "of the demand here is met", (plan.utility, scenario.devices.demand)
    if isinstance(plan, CoverPlan):
        title, words, parts = "Mean chance", "are expected to work here", (plan.chances, np.ones(len(plan.chances)))
    met, asked = (
        np.histogramdd(scenario.devices.places, (columns, rows), [(left, right), (bottom, top)], weights=weights)[0].T
        for weights in parts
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
        "hovertemplate": f"%{{z:.0%}} {words}<extra></extra>",
        "colorscale": style.SHARE_SCALE,
        "showscale": not look.bare,
        "colorbar": colour_bar(title, 0.82, tickvals=[0, 0.5, 1], tickformat=".0%"),
    }
