"""What a floor or a building costs to buy and run, beside changing batteries. A line without a figure is left out."""

from collections import Counter
from dataclasses import dataclass

from chargerplace.analysis.buying.answer import has_prices
from chargerplace.basics.wording import amount, counted, money
from chargerplace.planning.plan import Plan

HOURS_A_YEAR = 365 * 24
_PRICES_NAMED = 3


@dataclass(frozen=True)
class Line:
    name: str
    detail: str
    """How the sum comes about."""
    cost: float
    is_total: bool = False

    def __post_init__(self) -> None:
        vars(self).update(cost=round(self.cost, 2))  # So that a total is the sum of the lines as they are printed.


@dataclass(frozen=True)
class Bill:
    currency: str
    lines: list[Line]
    notes: list[str]

    @property
    def rows(self) -> list[tuple[str, str, str]]:
        return [(line.name, line.detail, money(line.cost, self.currency)) for line in self.lines]


def bill_of(*plans: Plan) -> Bill:
    """One bill for the plans of all storeys, which share their prices."""
    costs, currency = plans[0].scenario.costs, plans[0].scenario.currency
    span = f"{amount(costs.years)} year{'' if costs.years == 1 else 's'}" if costs.years else "a year"
    purchase, running, batteries = _purchase(plans), _electricity(plans, span), _batteries(plans, span)
    lines, total = list(purchase), sum(line.cost for line in purchase + running)
    if len(purchase) > 1:
        lines.append(Line("Up front", "", sum(line.cost for line in purchase), is_total=True))
    lines += running
    notes = _notes(plans) if lines else []
    if costs.years and lines:
        lines.append(Line(f"Total over {span}", "", total, is_total=True))
        if batteries and not _lacks_price(plans):
            saved = batteries[0].cost - total
            verdict = f"{money(abs(saved), currency)} {'more' if saved > 0 else 'less'}" if saved else "the same"
            notes.insert(0, f"Over {span}, changing batteries costs {verdict}, by these figures.")
    if batteries and (idle := round(sum(len(plan.full) - plan.expected for plan in plans))):
        notes.append(f"About {counted(idle, 'device')} would still need batteries, or mending. That is not counted.")
    return Bill(currency, lines + batteries, notes)


def _electricity(plans: tuple[Plan, ...], span: str) -> list[Line]:
    costs, chargers = plans[0].scenario.costs, sum(len(plan.chargers) for plan in plans)
    if costs.mains_watts is None or costs.electricity is None:
        return []
    kwh = chargers * costs.mains_watts / 1000 * HOURS_A_YEAR * (costs.years or 1)
    use = f"{chargers:,} × {amount(costs.mains_watts, 'W')}, always on: {amount(kwh, 'kWh')}"
    rate = _rate(costs.electricity, plans[0].scenario.currency)
    return [Line(f"Electricity for {span}", f"{use} at {rate}", kwh * costs.electricity)]


def _batteries(plans: tuple[Plan, ...], span: str) -> list[Line]:
    costs, devices = plans[0].scenario.costs, sum(len(plan.full) for plan in plans)
    if costs.battery_change is None or costs.battery_years is None:
        return []
    changes, each = (costs.years or 1) / costs.battery_years, money(costs.battery_change, plans[0].scenario.currency)
    detail = f"{counted(devices, 'device')} × {amount(changes)} change{'' if changes == 1 else 's'} × {each}"
    return [Line(f"Changing batteries instead, for {span}", detail, devices * changes * costs.battery_change)]


def _lacks_price(plans: tuple[Plan, ...]) -> bool:
    return any(len(plan.bought) and not has_prices(plan.scenario) for plan in plans)


def _purchase(plans: tuple[Plan, ...]) -> list[Line]:
    scenario, lines = plans[0].scenario, []
    costs, currency = scenario.costs, scenario.currency
    devices, bought = sum(len(plan.full) for plan in plans), sum(len(plan.bought) for plan in plans)
    if priced := [plan for plan in plans if has_prices(plan.scenario)]:
        prices = Counter(one for plan in priced for one in plan.scenario.site_costs[plan.bought].tolist())
        detail = " + ".join(f"{count:,} × {money(one, currency)}" for one, count in sorted(prices.items()))
        if not 0 < len(prices) <= _PRICES_NAMED:
            detail = f"{bought:,}, each at its site's price" if bought else "No new ones"
        lines.append(Line("Chargers", detail, sum(plan.cost for plan in priced)))
    for name, count, each in (("Mounting", bought, costs.mounting), ("Receivers", devices, costs.receiver)):
        if each is not None:
            lines.append(Line(name, f"{count:,} × {money(each, currency)}", count * each))
    return lines


def _notes(plans: tuple[Plan, ...]) -> list[str]:
    """Where a total could be taken for more than it is."""
    costs, notes = plans[0].scenario.costs, []
    if _lacks_price(plans):
        notes.append("Chargers that have no price yet are not in this bill.")
    if (costs.mains_watts is None) != (costs.electricity is None):
        notes.append("Electricity counts once there are figures both for what a charger draws and for a kWh.")
    if (costs.battery_change is None) != (costs.battery_years is None):
        notes.append("Batteries count once there are figures both for a change and for how long one lasts.")
    if any(plan.scenario.sites.installed.any() for plan in plans):
        notes.append("Installed chargers are paid for and mounted, so they count only for what they draw.")
    limited = any(plan.asked.max_cost is not None for plan in plans)
    if limited and (costs.mounting or costs.receiver):
        notes.append("The spending limit is for the chargers alone.")
    return notes


def _rate(value: float, currency: str) -> str:
    """A price of a kWh has more digits than cents."""
    return money(1, currency).replace("1", f"{value:.4g}", 1) if round(value, 2) != value else money(value, currency)
