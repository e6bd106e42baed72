"""Every input of a plan, in the terms in which the user gave it."""

from collections import Counter

import numpy as np

from chargerplace.analysis.buying import answer
from chargerplace.basics.arrays import Floats
from chargerplace.basics.wording import amount, counted, percent
from chargerplace.planning.plan import Plan
from chargerplace.scenario.hardware import follows_sheet, sheet_in_use
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import WATTS, factor

_KINDS_OF_WALL, _ROUTES, _STOPS = 8, 10, 12


def inputs_of(plan: Plan) -> list[tuple[str, str]]:
    scenario, units = plan.scenario, plan.scenario.units
    sites, devices, field = scenario.sites, scenario.devices, scenario.field
    rows = [("Floor", f"{amount(field.width)} × {amount(field.height, units.length)}")]
    if len(devices):
        critical = f", {devices.critical.sum():,} of them critical" * bool(devices.critical.any())
        moving = f", {devices.moving.sum():,} of them moving" * bool(devices.moving.any())
        rows.append(("Devices", f"{len(devices):,}{critical}{moving}{_heights(scenario, devices.z)}"))
        rows.append(("Each device needs", _powers(scenario, devices.demand)))
        rows += [
            (f"Route of {devices.ids[row]}", _route(scenario, row)) for row in np.flatnonzero(devices.moving)[:_ROUTES]
        ]
    kinds = (("installed", sites.installed), ("ruled out or in a keep-out zone", scenario.barred))
    special = "".join(f"; {which.sum():,} {words}" for words, which in kinds if which.any())
    rows.append(("Sites", f"{len(sites):,}{_heights(scenario, sites.z)}{special}"))
    rows += _hardware(scenario)
    rows += [("Safety margin", f"{scenario.margin_db:g} dB on every link"), ("Walls", _walls(scenario))]
    if scenario.zones:
        rows.append(("Keep-out zones", ", ".join(zone.name or "unnamed" for zone in scenario.zones[:20])))
    if answer.has_prices(scenario):
        own = int((~np.isnan(sites.cost)).sum())
        others = f"; {counted(own, 'site')} with a price of {'its' if own == 1 else 'their'} own" * bool(own)
        rows.append(("Price of a charger", answer.price(scenario, scenario.charger_cost) + others))
    if plan.settings and plan.settings.covers:
        limit = plan.settings.max_cost
        return [*rows, ("Most to spend", "No limit" if limit is None else answer.price(scenario, limit))]
    if plan.settings and plan.settings.max_changes is not None:
        rows.append(("Changes allowed", f"{counted(plan.settings.max_changes, 'level')}, from a kept plan"))
    return [*rows, ("Power budget", f"{amount(scenario.budget, units.power)} of transmit power in all")]


def _hardware(scenario: Scenario) -> list[tuple[str, str]]:
    model, units, sheet = scenario.model, scenario.units, sheet_in_use(scenario)
    beam = f"a beam {scenario.antenna.beam_deg:g}° wide" if scenario.antenna else "radiating equally all round"
    levels = f"{counted(model.max_level, 'level')}, in steps of {amount(model.p_min, units.power)} of transmit power"
    reach = f"{amount(model.radius(model.max_level), units.length, 3)} in the open at the top level, before the margin"
    if sheet is None:
        source = "The paper's made-up constants" if model.is_papers else "Constants without a data sheet"
        return [("Charger", f"{source}, {beam}"), ("Settings", levels), ("Range", reach)]
    radiated = (
        f"{amount(sheet.eirp_watts, 'W', 3)} EIRP ({amount(sheet.transmit_mw, 'mW')} into {sheet.charger_dbi:.3g} dBi)"
    )
    rectifier = f"rectifier of {percent(sheet.efficiency)} efficiency from {sheet.sensitivity_dbm:.3g} dBm up"
    return [
        ("Charger", f"{amount(sheet.frequency_mhz, 'MHz')}, {radiated}, {beam}"),
        ("Settings", levels),
        ("Receiver", f"{sheet.device_dbi:.3g} dBi antenna, {rectifier}"),
        ("Range", reach + ". The constants were fitted to readings, or typed" * (not follows_sheet(scenario))),
    ]


def _span(values: Floats, unit: str) -> str:
    low, high = values.min(), values.max()
    return amount(high, unit) if low == high else f"{amount(low)} to {amount(high, unit)}"


def _heights(scenario: Scenario, z: Floats) -> str:
    return f", at a height of {_span(z, scenario.units.length)}" if scenario.has_heights and len(z) else ""


def _powers(scenario: Scenario, values: Floats) -> str:
    """As given, and also in the unit that a data sheet would use if that is another."""
    given = _span(values, scenario.units.power)
    if not scenario.units.knows("power") or not 0 < values.max() < 1:
        return given
    scaled = {unit: values * factor("power", scenario.units.power, unit) for unit in WATTS}
    unit = next((unit for unit, one in scaled.items() if one.max() >= 1), None)
    return f"{given} ({_span(scaled[unit], unit)})" if unit else given


def _route(scenario: Scenario, device: int) -> str:
    spots = scenario.devices.spots
    rows = np.flatnonzero(spots.owner == device)
    stops = [
        f"{percent(spots.share[k])} at ({amount(spots.xy[k, 0])}, {amount(spots.xy[k, 1])})" for k in rows[:_STOPS]
    ]
    return "; ".join(stops + [f"{len(rows) - _STOPS} further stops"] * (len(rows) > _STOPS))


def _walls(scenario: Scenario) -> str:
    kinds = Counter((wall.material or "Unnamed material", wall.loss_db) for wall in scenario.walls)
    named = [f"{name}, {db:g} dB: {counted(count, 'wall')}" for (name, db), count in kinds.most_common(_KINDS_OF_WALL)]
    return "; ".join(named + [f"{len(kinds) - len(named)} further kinds"] * (len(kinds) > len(named))) or "None"
