"""Every input of a plan, in the terms in which the user gave it, and what is assumed besides."""

from collections import Counter
from dataclasses import replace

import numpy as np

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.naming import power_text, series, storey_title
from chargerplace.basics.arrays import Floats
from chargerplace.basics.wording import amount, counted, percent
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.reception import scatter_of
from chargerplace.scenario.hardware import follows_sheet, sheet_in_use
from chargerplace.scenario.needs import need_origin
from chargerplace.scenario.presets import hardware_in_use
from chargerplace.scenario.scenario import Scenario

_KINDS_OF_WALL, _ROUTES, _STOPS = 8, 10, 12
_NO_LIMIT = "No limit"
Rows = list[tuple[str, str]]


def inputs_of(*plans: Plan) -> Rows:
    """What all storeys share stands once, and anything else once for each."""
    floors = [_floor(plan.scenario) for plan in plans]
    each = [dict(floor + _hardware(plan) + _question(plan)) for floor, plan in zip(floors, plans, strict=True)]
    per_storey = {name for floor in floors for name, _ in floor} | {"Most to spend", "Power budget"}
    rows = []
    for name in dict.fromkeys(name for own in each for name in own):
        values = [own.get(name) for own in each]
        lines = (f"{storey_title(plan.scenario)}: {one}" for plan, one in zip(plans, values, strict=True) if one)
        is_shared = len(plans) == 1 or (len(set(values)) == 1 and (name not in per_storey or values[0] == _NO_LIMIT))
        rows.append((name, each[0][name] if is_shared else "\n".join(lines)))
    return rows


def assumptions_of(*plans: Plan) -> list[str]:
    scenario, model, preset = plans[0].scenario, plans[0].scenario.model, hardware_in_use(plans[0].scenario)
    falls = f"received = {amount(model.alpha)} × transmit power ÷ (distance + {amount(model.beta)})²"
    least = power_text(model.p_th, scenario.units, 4)
    adds = f"Less than {least} from one charger counts as nothing, and the rest adds up."
    if _uses_curve(plans[0]):
        adds = "The radio power of all chargers adds up, and the rectifier's threshold and curve act on that sum."
    walls = [wall for plan in plans for wall in plan.scenario.walls]
    between = "Each wall weakens the power that passes straight through it by a fixed amount."
    if any(wall.height is not None for wall in walls):
        between += " Power that passes above a low one is not weakened."
    return [
        *([f"Of the hardware: {preset.assumed}."] if preset else []),
        f"Power falls with the square of the distance: {falls}.",
        f"{adds} A device works when it gets all that it needs, and what it gets beyond that is wasted.",
        between if walls else "Nothing stands between chargers and devices.",
        *(["No new charger stands in a keep-out zone."] if any(plan.scenario.zones for plan in plans) else []),
        f"Each link is off by a random amount, with a standard deviation of {scatter_of(scenario):g} dB."
        + (" Chargers that hang close together are off alike." if scenario.units.knows("length") else ""),
        "Reflections, furniture, people and interference are not traced. Measure once the chargers hang.",
    ]


def _uses_curve(plan: Plan) -> bool:
    return isinstance(plan, CoverPlan) and bool(plan.scenario.data_sheet and plan.scenario.data_sheet.rectifier)


def _floor(scenario: Scenario) -> Rows:
    sites, devices, field = scenario.sites, scenario.devices, scenario.field
    rows = [("Floor", f"{amount(field.width)} × {amount(field.height, scenario.units.length)}")]
    if len(devices):
        kinds = (("critical", devices.critical), ("moving", devices.moving))
        special = "".join(f", {which.sum():,} of them {words}" for words, which in kinds if which.any())
        rows.append(("Devices", f"{len(devices):,}{special}{_heights(scenario, devices.z)}"))
        least, most = (power_text(one, scenario.units, 4) for one in (devices.demand.min(), devices.demand.max()))
        needs = least if least == most else f"{least} to {most}"
        rows.append(("Each device needs", ". ".join(filter(None, [needs, need_origin(scenario)]))))
        for row in np.flatnonzero(devices.moving)[:_ROUTES]:
            rows.append((f"Route of {devices.ids[row]}", _route(scenario, row)))
    kinds = (("installed", sites.installed), ("ruled out or in a keep-out zone", scenario.barred))
    special = "".join(f"; {which.sum():,} {words}" for words, which in kinds if which.any())
    rows += [("Sites", f"{len(sites):,}{_heights(scenario, sites.z)}{special}"), ("Walls", _walls(scenario))]
    if scenario.zones:
        rows.append(("Keep-out zones", ", ".join(zone.name or "unnamed" for zone in scenario.zones[:20])))
    return rows


def _hardware(plan: Plan) -> Rows:
    scenario, model = plan.scenario, plan.scenario.model
    units, sheet, preset = scenario.units, sheet_in_use(scenario), hardware_in_use(scenario)
    beam = f"a beam {scenario.antenna.beam_deg:g}° wide" if scenario.antenna else "radiating equally all round"
    levels = f"{counted(model.max_level, 'level')}, in steps of {power_text(model.p_min, units, 4)} of transmit power"
    least = model.p_th
    if sheet and _uses_curve(plan):
        least = plan.reach.setup.model.p_th * 10 ** (sheet.rectifier[0][0] / 10) / sheet.faintest_link_mw
    radius = amount(replace(model, p_th=least).radius(model.max_level), units.length, 3)
    reach = f"{radius} in the open at the top level, before any margin"
    if sheet is None:
        source = "The paper's made-up constants" if model.is_papers else "Constants without a data sheet"
        return [("Charger", f"{source}, {beam}"), ("Settings", levels), ("Range", reach)]
    fed = f"{amount(sheet.transmit_mw / 1000, 'W')} into {sheet.charger_dbi:.3g} dBi"
    rectifier = f"rectifier of {percent(sheet.efficiency)} efficiency from {sheet.sensitivity_dbm:.3g} dBm up"
    if _uses_curve(plan):
        points = [f"{percent(efficiency)} at {dbm:g} dBm" for dbm, efficiency in sheet.rectifier]
        rectifier = f"rectifier of {series(points, _STOPS)}"
    return [
        ("Hardware", preset.title if preset else "From the figures of a data sheet"),
        ("Charger", f"{amount(sheet.frequency_mhz, 'MHz')}, {amount(sheet.eirp_watts, 'W', 3)} EIRP ({fed}), {beam}"),
        ("Settings", levels),
        ("Receiver", f"{sheet.device_dbi:.3g} dBi antenna, {rectifier}"),
        ("Range", reach if follows_sheet(scenario) else f"{reach}. The constants were fitted to readings, or typed"),
        *([("Sources", preset.sources)] if preset else []),
    ]


def _question(plan: Plan) -> Rows:
    scenario, settings = plan.scenario, plan.asked
    rows = [("Safety margin", f"{scenario.margin_db:g} dB on every link")]
    if settings.covers and settings.chance is not None:
        rows = [("How sure", f"A chance of {answer.chance_title(settings.chance)} was asked for each device")]
    if settings.covers and settings.survive:
        rows.append(("Failure", "That was asked to hold whichever one charger fails"))
    if answer.has_prices(scenario):
        usual = answer.price(scenario, scenario.charger_cost)
        if own := int((~np.isnan(scenario.sites.cost)).sum()):
            usual += f"; {counted(own, 'site')} with a price of {'its' if own == 1 else 'their'} own"
        rows.append(("Price of a charger", usual))
    if settings.covers:
        limit = settings.max_cost
        return [*rows, ("Most to spend", _NO_LIMIT if limit is None else answer.price(scenario, limit))]
    if settings.max_changes is not None:
        rows.append(("Changes allowed", f"{counted(settings.max_changes, 'level')}, from a kept plan"))
    return [*rows, ("Power budget", f"{power_text(scenario.budget, scenario.units, 4)} of transmit power in all")]


def _heights(scenario: Scenario, z: Floats) -> str:
    if not (scenario.has_heights and len(z)):
        return ""
    lowest = f"{amount(z.min())} to " if np.ptp(z) else ""
    return f", at a height of {lowest}{amount(z.max(), scenario.units.length)}"


def _route(scenario: Scenario, device: int) -> str:
    spots = scenario.devices.spots
    rows = np.flatnonzero(spots.owner == device)
    stops = [
        f"{percent(spots.share[k])} at ({amount(spots.xy[k, 0])}, {amount(spots.xy[k, 1])})" for k in rows[:_STOPS]
    ]
    if len(rows) > _STOPS:
        stops.append(f"{len(rows) - _STOPS} further stops")
    return "; ".join(stops)


def _walls(scenario: Scenario) -> str:
    kinds = Counter(
        f"{wall.material or 'Unnamed material'}, {wall.loss_db:g} dB"
        + ("" if wall.height is None else f", {amount(wall.height, scenario.units.length)} high")
        for wall in scenario.walls
    )
    named = [f"{kind}: {counted(count, 'wall')}" for kind, count in kinds.most_common(_KINDS_OF_WALL)]
    if len(kinds) > len(named):
        named.append(f"{len(kinds) - len(named)} further kinds")
    return "; ".join(named) or "None"
