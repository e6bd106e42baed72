"""The buyer's questions in plain words, the same in the app, the report and the terminal."""

import numpy as np

from chargerplace.analysis.buying.exposure import Exposure
from chargerplace.analysis.buying.hindrances import MARGIN, hindrances
from chargerplace.analysis.buying.robustness import USUAL_SCATTER_DB, Failure, Outlook, scatter_of, spare_db
from chargerplace.basics.arrays import Ints
from chargerplace.basics.wording import amount, counted, listed, money, percent, percent_at_most, rounded_down
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.scenario.scenario import Scenario

ESTIMATE = (
    "All chargers are added up, with a reflection from the ground and nothing taken off for walls or the margin. "
    "It is an estimate, not a certificate."
)


def has_prices(scenario: Scenario) -> bool:
    """Without them a charger costs 1, and a cost is a count of chargers."""
    return bool(scenario.currency or scenario.charger_cost != 1 or not np.isnan(scenario.sites.cost).all())


def price(scenario: Scenario, cost: float) -> str:
    if has_prices(scenario):
        return money(cost, scenario.currency)
    return counted(int(cost), "charger") if float(cost).is_integer() else f"{cost:g} chargers"


def headline(plan: Plan) -> tuple[str, str]:
    """A count and the rest of its sentence, such as "10 chargers" and "make all 54 devices work."."""
    bought, installed, total = len(plan.bought), int(plan.scenario.sites.installed.sum()), len(plan.scenario.devices)
    if not total:
        return "–", "There are no devices yet."
    who = f"{plan.working:,} of {counted(total, 'device')}"
    if plan.working == total:
        who = f"all {total:,} devices" if total > 1 else "the device"
    count = counted(bought, "new charger" if installed else "charger")
    if installed:
        return count, f"and the {installed:,} installed make{'s' * (bought + installed == 1)} {who} work."
    return count, f"make{'s' * (bought == 1)} {who} work."


def proof(plan: CoverPlan) -> str:
    """What is proven, and about which positions."""
    scenario = plan.scenario
    where = " among the positions tried" if plan.tried else " at these sites" + " and aims" * bool(scenario.antenna)
    limited = plan.settings is not None and plan.settings.max_cost is not None and not plan.full.all()
    if not plan.most_proven:
        return "A longer search might make more work within the limit."
    most = f"No plan{where}{' within the limit' * limited} makes more work"
    most += ", with the critical ones first." if limited and scenario.devices.critical.any() else "."
    if not plan.cost:
        return "Nothing needs to be paid for." if plan.full.all() else most
    if plan.proven_optimal:
        least = f"No {'cheaper plan' if has_prices(scenario) else 'fewer'} will do"
    else:
        least = f"It takes at least {price(scenario, plan.cost_bound)}"
    return f"{least}{where}." if plan.full.all() else f"{most} {least} for as many."


def names(scenario: Scenario, devices: Ints, most: int = 4) -> str:
    """The critical ones first."""
    ordered = devices[np.argsort(~scenario.devices.critical[devices], kind="stable")]
    return listed([scenario.devices.ids[row] for row in ordered], most)


def obstacles(plan: CoverPlan) -> list[str]:
    """Why a limit buys nothing, and which devices do not work, with why and what would help."""
    scenario, limit = plan.scenario, plan.settings.max_cost if plan.settings else None
    prices, notes = scenario.site_costs[~(scenario.barred | scenario.sites.installed)], []
    if len(scenario.devices) and not len(scenario.sites):
        return ["There are no sites yet. Drop some on the field, or have the chargers placed for you."]
    if limit is not None and not len(plan.bought) and len(prices) and not plan.full.all():
        spend = f"The limit of {price(scenario, limit)}"
        if prices.min() > limit:
            cheapest = f": the cheapest costs {price(scenario, prices.min())}" if has_prices(scenario) else ""
            notes.append(f"{spend} buys no charger{cheapest}.")
    for one in hindrances(plan):
        verdict = "Not safe" if one.why == MARGIN else "Will not work"
        notes.append(f"{verdict}: {names(scenario, one.devices)}.\n{one.why}. {one.help}")
    return notes


def caveat(scenario: Scenario) -> str | None:
    """What must stand beside the headline when real lengths meet made-up constants."""
    if scenario.model.is_papers and (scenario.units.knows("length") or scenario.origin):
        return "This uses the paper's made-up constants, not real hardware, so it says nothing about a real floor."
    return None


def spare_text(decibels: float) -> str:
    """Rounded against the device."""
    tenths = rounded_down(decibels, 1)
    return f"{tenths + 0:.1f} dB to spare" if decibels >= 0 else f"{-tenths:.1f} dB short"


def chance_sentence(view: Outlook) -> str:
    total, scatter = len(view.chances), scatter_of(view.plan.scenario)
    words = f"Real links vary, by about {scatter:g} dB, so expect {about(view.expected, total)} of {total:,} to work"
    if view.at_full_power is not None and view.at_full_power > view.expected + 0.05:
        words += f", or {about(view.at_full_power, total)} with every new charger left at its top level"
    return f"{words}."


def margin_sentence(view: Outlook) -> str | None:
    """What a larger margin would cost, and what it would buy."""
    if (other := view.other) is None:
        return None
    scenario, plan = other.scenario, view.plan
    start = f"Planning for a margin of {scenario.margin_db:g} dB"
    if view.other_expected < view.expected + 0.05:
        return f"{start} would not help here." if view.expected < 0.99 * len(view.chances) else None
    takes = f"within the same power budget would use {counted(len(other.chargers), 'charger')}"
    if isinstance(other, CoverPlan):
        start += ", and placing the chargers anew," * (len(scenario.sites) > len(plan.scenario.sites))
        same = len(other.bought) == len(plan.bought)
        takes = "would take " + ("no more chargers" if same else counted(len(other.bought), "charger"))
        takes += f", for {price(scenario, other.cost)}" * has_prices(scenario)
    return f"{start} {takes}, and {about(view.other_expected, len(view.chances))} would be expected to work."


def critical_sentence(view: Outlook) -> str | None:
    devices = view.plan.scenario.devices
    if not len(rows := np.flatnonzero(devices.critical)):
        return None
    row = rows[view.chances[rows].argmin()]
    chance = percent(rounded_down(view.chances[row], 2))
    return f"The weakest critical device, {listed([devices.ids[row]])}, has a chance of {chance}."


def receipt(plan: Plan, row: int) -> str:
    """What one device gets."""
    scenario, spare = plan.scenario, spare_db(plan)[row]
    more = "" if np.isnan(spare) else f": {spare_text(spare)}"
    if scenario.devices.moving[row]:
        least = amount(plan.at_spots[scenario.devices.spots.owner == row].min(), scenario.units.power, 3)
        return f"Over its time, {percent(plan.share[row])} of its demand is met. Its worst stop gets {least}{more}."
    received = amount(plan.received[row], scenario.units.power, 3)
    return f"Receives {received}, which meets {percent(plan.share[row])} of its demand{more}."


def evidence(scenario: Scenario) -> str:
    source = "The scatter is this scenario's own figure."
    if scenario.scatter_db is None:
        source = f"The scatter of {USUAL_SCATTER_DB:g} dB was measured in one office at 2.4 GHz."
    return f"{source} These chances have been checked against real readings at 2.4 GHz only, not at 915 MHz."


def failure_sentence(plan: Plan, found: list[Failure]) -> str:
    if not found:
        return "There is no charger that could fail."
    scenario, worst = plan.scenario, found[0]
    if not len(worst.stopped):
        return "Any one charger can fail without stopping a device."
    critical = int(scenario.devices.critical[worst.stopped].sum())
    stop = counted(len(worst.stopped), "device") + f", {critical} of them critical" * bool(critical)
    site = listed([scenario.sites.ids[worst.site]])
    return f"Losing the charger at {site} hurts most. It stops {stop}: {names(scenario, worst.stopped)}."


def exposure_sentence(plan: Plan, found: Exposure) -> str:
    unit, limit = plan.scenario.units.length, f"the {found.standard} public limit"
    if not len(plan.chargers):
        return "No charger is on, so nothing is radiated."
    head, away = amount(found.head, unit, 2), distance_at_least(found.keep_away.max(), unit)
    if low := len(found.within_reach):
        hang = f"{counted(low, 'charger')} hang{'s' * (low == 1)} no higher than a head ({head})"
        return f"{hang}, so people could come near enough to pass {limit}. Keep them at least {away} away."
    peak = percent_at_most(found.peak) if found.peak < 0.1 else percent(np.ceil(100 * found.peak) / 100)
    verdict = ": that is too much. Hang the chargers higher" if found.peak > 1 else ""
    return f"Up to head height ({head}), exposure peaks at {peak} of {limit}{verdict}. Keep {away} from each charger."


def distance_at_least(value: float, unit: str = "") -> str:
    """Rounded up to two digits, so that it stays safe."""
    step = 10.0 ** (np.floor(np.log10(value)) - 1)
    return amount(np.ceil(value / step - 1e-9) * step, unit)


def about(expected: float, total: int) -> str:
    """Rounded down, so that it is never all unless it is."""
    return f"{rounded_down(expected, 1):,.1f}".removesuffix(".0") if total < 1000 else f"{int(expected):,}"
