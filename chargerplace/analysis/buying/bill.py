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
    scenario, lines = plans[0].scenario, _purchase(plans)
    costs, currency = scenario.costs, scenario.currency
    devices, chargers = sum(len(plan.full) for plan in plans), sum(len(plan.chargers) for plan in plans)
    total = sum(line.cost for line in lines)
    if len(lines) > 1:
        lines.append(Line("To buy and install", "", total, is_total=True))
    span = f"{amount(costs.years)} year{'' if costs.years == 1 else 's'}" if costs.years else "a year"
    if costs.mains_watts is not None and costs.electricity is not None:
        kwh = chargers * costs.mains_watts / 1000 * HOURS_A_YEAR * (costs.years or 1)
        use = f"{chargers:,} × {amount(costs.mains_watts, 'W')}, always on: {amount(kwh, 'kWh')}"
        lines.append(
            Line(f"Electricity for {span}", f"{use} at {_rate(costs.electricity, currency)}", kwh * costs.electricity)
        )
        total += lines[-1].cost
    if costs.years and lines:
        lines.append(Line(f"Total over {span}", "", total, is_total=True))
    notes = _notes(plans) if lines else []
    if costs.battery_change is not None and costs.battery_years:
        changes = (costs.years or 1) / costs.battery_years
        detail = f"{counted(devices, 'device')} × {amount(changes, digits=3)} change{'' if changes == 1 else 's'}"
        detail += f" × {money(costs.battery_change, currency)}"
        lines.append(Line(f"Changing batteries instead, for {span}", detail, devices * changes * costs.battery_change))
        if short := devices - sum(plan.working for plan in plans):
            notes.append(f"The plan leaves {counted(short, 'device')} short. Their batteries are not in its total.")
    return Bill(currency, lines, notes)


def _purchase(plans: tuple[Plan, ...]) -> list[Line]:
    scenario, lines = plans[0].scenario, []
    costs, currency = scenario.costs, scenario.currency
    devices, bought = sum(len(plan.full) for plan in plans), sum(len(plan.bought) for plan in plans)
    if any(has_prices(plan.scenario) for plan in plans):
        prices = Counter(one for plan in plans for one in plan.scenario.site_costs[plan.bought].tolist())
        detail = " + ".join(f"{count:,} × {money(one, currency)}" for one, count in sorted(prices.items()))
        if not 0 < len(prices) <= _PRICES_NAMED:
            detail = f"{bought:,}, each at its site's price" if bought else "No new ones"
        lines.append(Line("Chargers", detail, sum(plan.cost for plan in plans)))
    for name, count, each in (("Mounting", bought, costs.mounting), ("Receivers", devices, costs.receiver)):
        if each is not None:
            lines.append(Line(name, f"{count:,} × {money(each, currency)}", count * each))
    return lines


def _notes(plans: tuple[Plan, ...]) -> list[str]:
    """Where a total could be taken for more than it is."""
    scenario, notes = plans[0].scenario, []
    costs = scenario.costs
    if any(len(plan.bought) for plan in plans) and not any(has_prices(plan.scenario) for plan in plans):
        notes.append("The chargers have no price yet, so they are not in this bill.")
    if (costs.mains_watts is None) != (costs.electricity is None):
        notes.append("Electricity counts once there are figures both for what a charger draws and for a kWh.")
    if any(plan.scenario.sites.installed.any() for plan in plans):
        notes.append("Installed chargers are paid for and mounted, so they count only for what they draw.")
    limited = any(plan.settings and plan.settings.max_cost is not None for plan in plans)
    if limited and (costs.mounting or costs.receiver):
        notes.append("The spending limit is for the chargers alone.")
    return notes


def _rate(value: float, currency: str) -> str:
    """A price of a kWh has more digits than cents."""
    return money(1, currency).replace("1", f"{value:.4g}", 1) if round(value, 2) != value else money(value, currency)
