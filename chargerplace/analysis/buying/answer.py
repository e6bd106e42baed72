"""The headline and what stands beside it, in plain words: the same in the app, the report and the terminal."""

from dataclasses import replace

import numpy as np

from chargerplace.analysis.buying.hindrances import hindrances
from chargerplace.analysis.buying.mending import reading_count, unit_doubt
from chargerplace.analysis.buying.naming import device_names, series
from chargerplace.basics.arrays import Ints
from chargerplace.basics.errors import quoted
from chargerplace.basics.wording import amount, counted, money, percent, rounded_down
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.solving import cover_plan
from chargerplace.scenario.costs import Costs
from chargerplace.scenario.elevation import needs_floor_level
from chargerplace.scenario.readings import in_force, lapse_notice
from chargerplace.scenario.scenario import Scenario

_HOPELESS = 0.05


def has_prices(scenario: Scenario) -> bool:
    """Without them a charger costs 1, and a cost is a count of chargers."""
    return bool(scenario.currency or scenario.charger_cost != 1 or not np.isnan(scenario.sites.cost).all())


def price(scenario: Scenario, cost: float) -> str:
    if has_prices(scenario):
        return money(cost, scenario.currency)
    return counted(int(cost), "charger") if float(cost).is_integer() else f"{cost:g} chargers"


def chance_title(chance: float | None) -> str:
    """An answer to "How sure?"."""
    return "On paper" if chance is None else f"{100 * chance:.6g}%"


def chance_text(chance: float) -> str:
    """Rounded against the device."""
    return percent(rounded_down(chance, 2))


def headline(*plans: Plan) -> tuple[str, str]:
    """What to buy and what will happen, on one floor or on all storeys together.

    Such as "11 chargers." and "Expect 52 of 54 devices to work; each has at least 90%."
    """
    bought = sum(len(plan.bought) for plan in plans)
    installed = sum(len(plan.chargers) for plan in plans) - bought
    if not any(len(plan.full) for plan in plans):
        return "–", "There are no devices yet."
    words = "; ".join(filter(None, [expectation(*plans), _promise(plans) if bought + installed else ""]))
    if installed:
        return f"{counted(bought, 'new charger')}.", f"With the {installed:,} installed, {words}."
    return f"{counted(bought, 'charger')}.", f"{words[0].upper()}{words[1:]}."


def expectation(*plans: Plan) -> str:
    total, expected = sum(len(plan.full) for plan in plans), sum(plan.expected for plan in plans)
    if total == 1:
        return f"the device has a chance of {chance_text(expected)} to work"
    who = f"all {total:,}" if expected == total else f"{about(*plans)} of {total:,}"
    return f"expect {who} devices to work"


def about(*plans: Plan) -> str:
    """How many devices are expected to work, rounded down so that it is never all unless it is.

    Tenths are given among a few devices, and where a whole number would be less than the weakest chance promises.
    """
    chances = np.concatenate([plan.chances for plan in plans])
    expected = float(chances.sum())
    if len(chances) < 20 or int(expected) < len(chances) * chances.min():
        return f"{np.floor(10 * expected) / 10:,.1f}".removesuffix(".0")
    return f"{int(expected):,}"


def _promise(plans: tuple[Plan, ...]) -> str:
    """What was asked for, and how many devices do not get it."""
    settings = min((plan.asked for plan in plans), key=lambda one: (one.chance or 0, one.survive))
    chances = np.concatenate([plan.chances for plan in plans])
    short, loss = len(chances) - sum(plan.working for plan in plans), "if one charger fails"
    if short:
        one, who = short == 1, "it" if len(chances) == 1 else f"{short:,}"
        if settings.chance is not None:
            words = f"{who} {'has' if one else 'have'} less than {chance_title(settings.chance)}"
        else:
            words = f"{who} {'falls' if one else 'fall'} short on paper"
            words += " with the margin" if plans[0].scenario.margin_db else ""
        return f"{words} {loss}" if settings.survive else words
    if settings.chance is None and settings.survive:
        return f"on paper, nothing stops {loss}"
    words = f"{'it' if len(chances) == 1 else 'each'} has at least {chance_title(settings.chance)}"
    if settings.survive:
        return f"{words}, even {loss}"
    if len(chances) == 1 or chances.min() == 1:
        return ""
    return words if settings.chance else f"the weakest has {chance_text(chances.min())}"


def key_figures(*plans: Plan) -> list[tuple[str, str]]:
    """The few facts that stand beneath the headline, each with its name."""
    scenario, figures = plans[0].scenario, []
    if has_prices(scenario):
        name = "Cost" if scenario.costs == Costs() else "Cost of the chargers"
        figures.append((name, price(scenario, sum(plan.cost for plan in plans))))
    if len(critical := np.concatenate([plan.chances[plan.scenario.devices.critical] for plan in plans])):
        figures.append(("Weakest critical device", chance_text(critical.min())))
    if margin := plans[0].reach.setup.margin_db:
        figures.append(("Safety margin", f"{margin:g} dB"))
    if measured := sum(map(reading_count, plans)):
        figures.append(("Devices measured", f"{measured:,}"))
    return figures


def proof(plan: CoverPlan) -> str:
    """What is proven, and about which positions."""
    scenario, settings = plan.scenario, plan.asked
    where = " at these sites and aims" if scenario.antenna else " at these sites"
    where = " among the positions tried" if plan.tried else where
    limit = " within the limit" if _limit_matters(plan) else ""
    more = f"more to {chance_title(settings.chance)}" if settings.chance else "more work on paper"
    brings = "bring" if settings.chance else "make"
    if not plan.most_proven and not plan.full.all():
        return f"{'Another plan' if settings.chance else 'A longer search'} might {brings} {more}{limit}."
    most = f"No plan{where}{limit} {brings}s {more}"
    most += ", with the critical ones first." if limit and scenario.devices.critical.any() else "."
    if not plan.cost:
        return "Nothing needs to be paid for." if plan.full.all() else most
    as_many = where if plan.full.all() else " for as many"
    if plan.proven_optimal:
        least = f"No {'cheaper plan' if has_prices(scenario) else 'fewer'} will do{as_many}."
    elif plan.cost_bound >= plan.cost / 2:  # A weaker bound tells a buyer nothing.
        least = f"A cheaper plan may exist{as_many}, but none under {price(scenario, plan.cost_bound)}."
    else:
        least = f"Nothing cheaper was found{as_many}."
    if plan.full.all():
        return least if settings.chance else f"On paper, {least[0].lower()}{least[1:]}"
    return f"{most} {least}"


def _limit_matters(plan: CoverPlan) -> bool:
    """Not if every device works, or if the limit would pay for a charger at every site."""
    scenario, limit = plan.scenario, plan.asked.max_cost
    if limit is None or plan.full.all():
        return False
    return plan.tried > 0 or limit < scenario.site_costs[~scenario.barred].sum()


def obstacles(plan: CoverPlan) -> list[str]:
    """Why a limit buys nothing, and which devices do not work, with why and what would help."""
    scenario, limit = plan.scenario, plan.asked.max_cost
    if len(scenario.devices) and not len(scenario.sites):
        return ["There are no sites yet. Drop some on the field, or have the chargers placed for you."]
    notes = [*filter(None, [lapse_notice(scenario), unit_doubt(plan)])]
    prices = scenario.site_costs[~(scenario.barred | scenario.sites.installed)]
    if limit is not None and len(prices) and limit < prices.min() and not (len(plan.bought) or plan.full.all()):
        cheapest = f": the cheapest costs {price(scenario, prices.min())}" if has_prices(scenario) else ""
        notes.append(f"The limit of {price(scenario, limit)} buys no charger{cheapest}.")
    for one in hindrances(plan):
        who = device_names(scenario, one.devices)
        notes.append(f"{_verdict(plan, one.devices)}: {who}.\n{one.why}. {one.help}")
    return notes


def _verdict(plan: CoverPlan, devices: Ints) -> str:
    """By what this plan gives them. It buys nothing for a device that it cannot make safe."""
    if plan.asked.chance is not None and plan.chances[devices].max() >= _HOPELESS:
        return f"Less than {chance_title(plan.asked.chance)}" + (" if one charger fails" if plan.asked.survive else "")
    bare = plan.scenario.replace(devices=plan.scenario.devices.take(devices), margin_db=0)
    on_paper = cover_plan(bare, plan.site_levels, replace(plan.asked, chance=None, survive=0), plan.reach)
    return "Not safe" if on_paper.full.all() else "Will not work"


def caveat(scenario: Scenario) -> str | None:
    """What must stand beside the headline when the whole answer is in doubt."""
    doubts = []
    if scenario.model.is_papers and (scenario.units.knows("length") or scenario.origin):
        doubts.append(
            "This uses the paper's made-up constants, not real hardware, so it says nothing about a real floor."
        )
    if needs_floor_level(scenario) and any(wall.height is not None for wall in scenario.walls):
        doubts.append(
            "The heights may be elevations, and then the walls that have a height stop nothing here. "
            "Give the floor's level."
        )
    if scenario.merged_storeys:
        storeys = series([quoted(name) for name in scenario.merged_storeys], 8)
        doubts.append(
            f"The storeys {storeys} were merged into one, and the floors between them were ignored. "
            "Far more chargers may be needed: plan each storey by itself."
        )
    return "\n".join(doubts) or None


def spare_text(decibels: float) -> str:
    """Rounded against the device."""
    tenths = rounded_down(decibels, 1)
    return f"{tenths + 0:.1f} dB to spare" if decibels >= 0 else f"{-tenths:.1f} dB short"


def receipt(plan: Plan, row: int) -> str:
    """What one device gets."""
    scenario, spare = plan.scenario, plan.spare_db[row]
    more = "" if np.isnan(spare) else f": {spare_text(spare)}"
    chance = f" Its chance to work is {chance_text(plan.chances[row])}." if isinstance(plan, CoverPlan) else ""
    if scenario.devices.moving[row]:
        least = amount(plan.delivered[scenario.devices.spots.owner == row].min(), scenario.units.power, 3)
        words = f"Over its time, {percent(plan.share[row])} of its demand is met. Its worst stop gets {least}"
    else:
        received = amount(plan.received[row], scenario.units.power, 3)
        words = f"Receives {received}, which meets {percent(plan.share[row])} of its demand"
    if isinstance(plan, CoverPlan) and not np.isnan(seen := in_force(scenario)[row]):
        unit = scenario.units.power
        beside = f"Measured {amount(seen, unit, 3)}, predicted {amount(plan.predicted[row], unit, 3)}."
        if np.isclose(seen, plan.received[row], atol=0):
            return f"{beside} That meets {percent(plan.share[row])} of its demand{more}."
        words = f"{beside} With the new chargers: {words[0].lower()}{words[1:]}"
    return f"{words}{more}.{chance}"
