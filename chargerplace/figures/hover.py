"""The hover labels of the field."""

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.basics.wording import amount, counted
from chargerplace.figures.style import plain
from chargerplace.planning.plan import Plan

_SOURCES_SHOWN = 5


def devices(plan: Plan, received: Floats) -> list[str]:
    """What each device receives and asks for, and from which chargers, strongest first."""
    scenario = plan.scenario
    unit, names = plain(scenario.units.power), {site: plain(scenario.sites.ids[site]) for site in plan.chargers}
    site, device, power = plan.links()
    order = np.lexsort((-power, device))
    firsts = np.searchsorted(device[order], np.arange(len(received) + 1)).tolist()
    rows = zip(scenario.devices.ids, received.tolist(), scenario.devices.demand.tolist(), strict=True)
    texts = []
    for k, (name, gets, asks) in enumerate(rows):
        mine = order[firsts[k] : firsts[k + 1]]
        sources = [f"from {names[site[e]]}: {power[e]:.3g}" for e in mine[:_SOURCES_SHOWN]]
        if len(mine) > _SOURCES_SHOWN:
            sources.append(f"and {len(mine) - _SOURCES_SHOWN} more")
        lines = [f"<b>{plain(name)}</b>", f"Receives {amount(gets, unit, 3)}", f"Demand {amount(asks, unit, 3)}"]
        texts.append("<br>".join(lines + (sources or ["No charger reaches it"])))
    return texts


def sites(plan: Plan) -> list[str]:
    scenario = plan.scenario
    model, units = scenario.model, scenario.units
    reached = np.bincount(plan.links()[0], minlength=len(scenario.sites)).tolist()
    texts = []
    for k, (name, level) in enumerate(zip(scenario.sites.ids, plan.site_levels.tolist(), strict=True)):
        if level:
            state = (
                f"{'Installed charger' if scenario.sites.installed[k] else 'Charger'} at level {level}"
                f"<br>Draws {amount(level * model.p_min, plain(units.power))}"
                f"<br>Radius {amount(model.radius(level), plain(units.length), 3)}"
                f"<br>Reaches {counted(reached[k], 'device')}"
            )
        elif scenario.barred[k]:
            state = "Ruled out" if scenario.sites.excluded[k] else "In a keep-out zone"
        else:
            state = f"Unused site, own level {scenario.sites.level[k]}"
        texts.append(f"<b>{plain(name)}</b><br>{state}")
    return texts
