"""The hover labels of the field."""

import math

import numpy as np

from chargerplace.analysis.buying.answer import spare_text
from chargerplace.analysis.buying.naming import charger_numbers
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.wording import amount, counted, percent, rounded_down
from chargerplace.figures.style import plain
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.scenario.points import Points
from chargerplace.scenario.readings import in_force
from chargerplace.scenario.rooms import room_names
from chargerplace.scenario.scenario import Scenario

_SOURCES_SHOWN = 5


def devices(plan: Plan, received: Floats) -> list[str]:
    """What each device receives and asks for, and from which chargers, strongest first."""
    scenario = plan.scenario
    unit, names = plain(scenario.units.power), _site_names(plan)
    site, device, power = plan.links()
    order = np.lexsort((-power, device))
    firsts = np.searchsorted(device[order], np.arange(len(received) + 1)).tolist()
    links = list(zip(site[order].tolist(), power[order].tolist(), strict=True))
    rows = zip(scenario.devices.ids, received.tolist(), scenario.devices.demand.tolist(), strict=True)
    moving, utilities = scenario.devices.moving.tolist(), plan.utility.tolist()
    texts, spares, heights = [], plan.spare_db.tolist(), _heights(scenario, scenario.devices)
    chances = rounded_down(plan.chances, 2).tolist() if isinstance(plan, CoverPlan) else []
    measured = in_force(scenario).tolist()
    rooms = [f", {plain(room)}" if room else "" for room in room_names(scenario.rooms, scenario.devices.places)]
    for k, (name, gets, asks) in enumerate(rows):
        mine = links[firsts[k] : firsts[k + 1]]
        sources = [f"from {names[source]}: {part:.3g}" for source, part in mine[:_SOURCES_SHOWN]]
        if len(mine) > _SOURCES_SHOWN:
            sources.append(f"and {len(mine) - _SOURCES_SHOWN} more")
        lines = [
            f"<b>{plain(name)}</b>{rooms[k]}",
            f"Receives {amount(gets, unit, 3)}{' on average' if moving[k] else ''}",
            f"Demand {amount(asks, unit, 3)}",
        ]
        if isinstance(plan, CoverPlan):
            lines.insert(1, f"Chance to work {percent(chances[k])}")
            if not math.isnan(measured[k]):
                lines.insert(2, f"Measured {amount(measured[k], unit, 3)}, predicted {plan.predicted[k]:.3g}")
        elif received is plan.received:
            lines.append(f"Utility {amount(utilities[k], unit, 3)}")
        if received is plan.received and not math.isnan(spares[k]):
            lines.append(spare_text(spares[k]))
        lines += heights[k]
        texts.append("<br>".join(lines + (sources or ["No charger reaches it"])))
    return texts


def stays(plan: Plan, rows: Ints) -> list[str]:
    devices, unit = plan.scenario.devices, plain(plan.scenario.units.power)
    columns = (devices.spots.owner[rows].tolist(), devices.spots.share[rows].tolist(), plan.delivered[rows].tolist())
    return [
        f"<b>{plain(devices.ids[device])}</b>, {percent(share)} of its time<br>Receives {amount(power, unit, 3)} here"
        f"<br>Demand {amount(devices.demand[device], unit, 3)}"
        for device, share, power in zip(*columns, strict=True)
    ]


def sites(plan: Plan) -> list[str]:
    scenario = plan.scenario
    model, units, heights = plan.reach.setup.weakened, scenario.units, _heights(scenario, scenario.sites)
    reached = np.bincount(plan.links()[0], minlength=len(scenario.sites)).tolist()
    texts = []
    for k, (name, level) in enumerate(zip(_site_names(plan), plan.site_levels.tolist(), strict=True)):
        if level:
            place = f", at site {plain(scenario.sites.ids[k])}" if isinstance(plan, CoverPlan) else ""
            state = (
                f"{'Installed charger' if scenario.sites.installed[k] else 'Charger'} at level {level}{place}"
                f"<br>Transmits {amount(level * model.p_min, plain(units.power))}"
                f"<br>Range {amount(model.radius(level), plain(units.length), 3)}"
                f"<br>Reaches {counted(reached[k], 'device')}"
            )
        elif scenario.barred[k]:
            state = "Ruled out" if scenario.sites.excluded[k] else "In a keep-out zone"
        elif isinstance(plan, CoverPlan):
            state = "Unused site"
        else:
            state = f"Unused site, own level {scenario.sites.level[k]}"
        aim = [f"Aim {scenario.sites.aim_deg[k]:g}°, tilt {scenario.sites.tilt_deg[k]:g}°"] if scenario.antenna else []
        texts.append("<br>".join([f"<b>{name}</b>", state, *heights[k], *aim]))
    return texts


def _site_names(plan: Plan) -> list[str]:
    """Under Least cost a charger goes by its number."""
    names = [plain(name) for name in plan.scenario.sites.ids]
    if isinstance(plan, CoverPlan):
        for site, number in zip(plan.chargers, charger_numbers(plan)[plan.chargers], strict=True):
            names[site] = f"Charger {number}"
    return names


def _heights(scenario: Scenario, points: Points) -> list[list[str]]:
    """A line for each point, or none on a flat field."""
    if not scenario.has_heights:
        return [[]] * len(points)
    return [[f"Height {amount(z, plain(scenario.units.length))}"] for z in points.values("z").tolist()]
