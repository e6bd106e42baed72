"""Plans and comparisons as text for a terminal."""

from collections.abc import Sequence
from typing import Any

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.bill import bill_of
from chargerplace.analysis.buying.naming import storey_title
from chargerplace.analysis.explaining import explain
from chargerplace.analysis.explaining.changes import summary, work_list
from chargerplace.analysis.explaining.compare import Entry
from chargerplace.analysis.explaining.tables import charger_table
from chargerplace.basics.arrays import tidy
from chargerplace.basics.wording import amount, counted, percent
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.scenario.costs import Costs


def plan_text(plan: Plan) -> str:
    scenario = plan.scenario
    lines = [
        f"{scenario.name}: {percent(plan.demand_met, 1)} of demand met by {plan.algorithm} (Q = {plan.quality:.6g})",
        *(f"{line}." for line in (explain.verdict(plan), explain.lead(plan)) if line),
        f"Power: {amount(plan.power_used)} of {amount(scenario.budget, scenario.units.power)}, "
        f"in {counted(len(plan.chargers), 'charger')}.",
        f"Devices: {plan.full.sum():,} full, {plan.partly.sum():,} partly served, {plan.unserved.sum():,} unserved.",
        *explain.surprises(plan),
        *filter(None, [answer.caveat(scenario)]),
    ]
    if (changes := work_list(plan)) is not None:
        lines += ["", summary(changes), *(f"{scenario.sites.ids[one.site]}: {one.words}" for one in changes)]
    if plan.levels:
        lines += ["", _table([("site", "level"), *((name, str(level)) for name, level in plan.levels.items())], 1)]
    return "\n".join(lines)


def cover_data(plans: Sequence[CoverPlan]) -> dict[str, Any]:
    """One floor's plan, or a building's totals and its storeys."""
    if len(plans) == 1:
        return plans[0].to_dict()
    storeys = [{"name": plan.scenario.storey} | plan.to_dict() for plan in plans]
    counts = {key: sum(one[key] for one in storeys) for key in ("working", "critical_working")}
    summed = (key for key in ("cost", "cost_bound", "expected") if key in storeys[0])
    sums = {key: float(tidy(sum(one[key] for one in storeys))) for key in summed}
    return counts | sums | {"proven_optimal": all(plan.proven_optimal for plan in plans), "storeys": storeys}


def cover_text(*plans: CoverPlan) -> str:
    """The headline and the chargers of one floor, or of each storey under one headline and with one bill."""
    scenario = plans[0].scenario
    lines = [f"{scenario.name}: {' '.join(answer.headline(*plans))}"]
    if len(plans) == 1:
        lines[0] += f" {answer.proof(plans[0])}"
    if answer.has_prices(scenario):
        lines.append(f"Cost: {answer.price(scenario, sum(plan.cost for plan in plans))}.")
    if margin := plans[0].reach.setup.margin_db:
        lines.append(f"Every link is weakened by a margin of {margin:g} dB.")
    for plan in plans:
        if len(plans) > 1:
            lines += ["", f"{storey_title(plan.scenario)}: {' '.join(answer.headline(plan))} {answer.proof(plan)}"]
        lines += [*answer.obstacles(plan), *explain.oddities(plan.scenario)]
        lines += ["", _charger_table(plan)] if plan.levels else []
    if scenario.costs != Costs() and (bill := bill_of(*plans)).lines:
        lines += ["", _table(bill.rows, 2), *bill.notes]
    return "\n".join(lines)


def _charger_table(plan: CoverPlan) -> str:
    table = charger_table(plan)
    shown = [name for name in ("x", "y", "z", "aim_deg", "tilt_deg", "level", "cost") if name in table]
    rows = [
        (str(number), table["id"][k], *(f"{table[key][k]:.10g}" for key in shown))
        for number, k in sorted((number, k) for k, number in enumerate(table["number"]))
    ]
    return _table([("charger", "site", *shown), *rows], 2)


def comparison_text(entries: list[Entry]) -> str:
    rows = [("algorithm", "levels", "quality", "of bound", "power", "chargers", "seconds")]
    for entry in entries:
        plan = entry.plan
        scores = (f"{plan.quality:#.6g}", percent(entry.share_of_bound, 1), amount(plan.power_used))
        rows.append((plan.algorithm, entry.levels_text, *scores, f"{len(plan.chargers):,}", f"{plan.seconds:.3f}"))
    return f"{_table(rows, 2)}\n\nThe bound is proven: no plan has a quality above {entries[0].bound:#.6g}."


def _table(rows: Sequence[tuple[str, ...]], text_columns: int) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(cell.ljust(widths[k]) if k < text_columns else cell.rjust(widths[k]) for k, cell in enumerate(row))
        for row in rows
    )
