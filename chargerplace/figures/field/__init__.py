"""The field: coverage, sites, devices and the building, true to scale."""

from chargerplace.figures import style
from chargerplace.figures.captions import plan_caption
from chargerplace.figures.field.devices import device_traces, pooled_trace, route_traces, stay_fills
from chargerplace.figures.field.ground import building_traces, heat_traces, layout_of, outdoor_traces
from chargerplace.figures.field.look import SVG_POINTS, Look, dot_size, is_pooled, markers, point_count
from chargerplace.figures.field.rooms import room_traces
from chargerplace.figures.field.sites import aim_traces, change_traces, coverage_traces, site_traces
from chargerplace.figures.style import Figure
from chargerplace.planning.plan import Plan

__all__ = ["SVG_POINTS", "Look", "field_figure", "is_pooled", "point_count", "stay_fills"]


def field_figure(plan: Plan, look: Look | None = None) -> Figure:
    look, scenario = look or Look(), plan.scenario
    traces = [*outdoor_traces(scenario, look), *heat_traces(scenario, look), *building_traces(scenario)]
    if look.rooms:
        traces = [*room_traces(scenario), *traces]
    if look.chargers_only:
        traces += [trace for trace in site_traces(plan, look) if trace["name"] in ("Charger", "Installed")]
    elif is_pooled(scenario, look.webgl):
        traces.insert(0, pooled_trace(plan, look))
    else:
        traces += [
            *coverage_traces(plan),
            *aim_traces(plan),
            *route_traces(plan, look),
            *device_traces(plan, look),
            *site_traces(plan, look),
            *change_traces(plan),
        ]
    if len(look.marked):
        ring = {"symbol": "circle-open", "size": 14 + 1.3 * dot_size(scenario) ** 1.1, "line": {"width": 2.5}}
        traces.append(markers(scenario, look.marked_as, scenario.sites.xy[look.marked], color=style.ACCENT, **ring))
    if look.proposed is not None:
        star = {"symbol": "star-open", "size": 17, "line": {"width": 2}}
        traces.append(markers(scenario, "Suggested", look.proposed, None, color=style.ACCENT, **star))
    return style.captioned(style.figure(traces, **layout_of(scenario, look)), look.caption or plan_caption(plan))
