"""Measure and mend: install a plan, hold readings against the model, and say what to add."""

from dataclasses import replace
from typing import Any

import numpy as np

from chargerplace.analysis.buying.naming import (
    charger_names,
    charger_numbers,
    device_names,
    in_number_order,
    site_places,
)
from chargerplace.basics.arrays import Floats, Ints, tidy
from chargerplace.basics.wording import counted
from chargerplace.planning.document import Document
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.scenario import readings
from chargerplace.scenario.model import TIE
from chargerplace.scenario.rooms import room_names

_IMPLAUSIBLE = 50


def with_plan_installed(document: Document, plan: CoverPlan) -> Document:
    """Every charger keeps its number. What was spent comes off a limit, which would otherwise buy as much again."""
    scenario, order = readings.installed(plan.scenario, plan.site_levels), np.arange(len(plan.site_levels))
    order[plan.chargers] = in_number_order(plan)
    limit = document.settings.max_cost
    left = None if limit is None else max(0.0, float(tidy(limit - plan.cost)))
    installed = document.with_scenario(scenario.replace(sites=scenario.sites.take(order)))
    return replace(installed, settings=replace(installed.settings, max_cost=left))


def reading_count(plan: Plan) -> int:
    return int((~np.isnan(readings.in_force(plan.scenario))).sum())


def measured_short(plan: CoverPlan) -> Ints:
    """The devices that were seen to get less than they need."""
    return np.flatnonzero(readings.in_force(plan.scenario) < plan.scenario.devices.demand * (1 - TIE))


def errors_db(plan: CoverPlan) -> Floats:
    """Each reading over its prediction. NaN without a reading, or where either is nothing."""
    with np.errstate(divide="ignore", invalid="ignore"):
        errors = 10 * np.log10(readings.in_force(plan.scenario) / plan.predicted)
    return np.where(np.isfinite(errors), errors, np.nan)


def unit_doubt(plan: CoverPlan) -> str | None:
    """A reading in µW that was taken for mW would make any plan look good."""
    scenario = plan.scenario
    if not plan.reception.is_read.any():
        return None
    most = _IMPLAUSIBLE * np.maximum(plan.predicted, scenario.devices.demand)
    if not len(rows := np.flatnonzero(readings.in_force(scenario) > most)):
        return None
    return (
        f"Over {_IMPLAUSIBLE} times the predicted power was measured at {device_names(scenario, rows)}. Is that really "
        f"in {scenario.units.power or 'the unit of the demands'}? If not, this plan is too good to be true."
    )


def readings_table(plan: CoverPlan) -> dict[str, list[Any]]:
    """The measured devices, those with the least of their demand first."""
    scenario, measured = plan.scenario, readings.in_force(plan.scenario)
    devices, short = scenario.devices, set(measured_short(plan).tolist())
    rows = np.flatnonzero(~np.isnan(measured))
    rows = rows[np.argsort(-np.arctan2(devices.demand[rows], measured[rows]), kind="stable")]
    return {
        "id": [devices.ids[row] for row in rows],
        "room": room_names(scenario.rooms, devices.places[rows]),
        "demand": devices.demand[rows].tolist(),
        "predicted": plan.predicted[rows].tolist(),
        "measured": measured[rows].tolist(),
        "error_db": [None if np.isnan(error) else round(error, 1) + 0.0 for error in errors_db(plan)[rows].tolist()],
        "short": [row in short for row in rows.tolist()],
    }


def readings_sentence(plan: CoverPlan) -> str:
    total, count = len(plan.full), reading_count(plan)
    taken = f"{count:,} of {counted(total, 'device')} {'was' if count == 1 else 'were'} measured"
    if not len(short := measured_short(plan)):
        return f"{taken}, and none of them falls short."
    falls = "falls" if len(short) == 1 else "fall"
    return f"{taken}, and {len(short):,} {falls} short: {device_names(plan.scenario, short)}."


def additions(plan: CoverPlan) -> list[str]:
    """Each new charger that reaches devices that were measured short, with where it goes. Then the others together."""
    scenario, (site, device, _) = plan.scenario, plan.links()
    mended = np.isin(device, measured_short(plan)) & plan.full[device]
    helping = np.intersect1d(plan.bought, site[mended])
    sentences = [
        f"Add {name}, for {device_names(scenario, device[mended & (site == new)])}."
        for new, name in zip(helping, _with_places(plan, helping), strict=True)
    ]
    if len(others := np.setdiff1d(plan.bought, helping)):
        named = _with_places(plan, others)[0] if len(others) == 1 else charger_names(plan, others, 8)
        sentences.append(f"Add {named}, to give the devices nearby a better chance.")
    return sentences


def _with_places(plan: CoverPlan, sites: Ints) -> list[str]:
    places = zip(charger_numbers(plan)[sites], site_places(plan.scenario, sites), strict=True)
    return [f"charger {number} ({place})" if place else f"charger {number}" for number, place in places]


def unmended(plan: CoverPlan) -> Ints:
    """The devices that were measured short, and that the plan's new chargers do not bring up to what was asked."""
    short = measured_short(plan)
    return short[~plan.full[short]]
