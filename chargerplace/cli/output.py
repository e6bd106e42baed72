"""Plans and comparisons as text for a terminal."""

from collections.abc import Sequence

from chargerplace.analysis import explain
from chargerplace.analysis.compare import Entry
from chargerplace.basics.wording import amount, counted, percent
from chargerplace.planning.plan import Plan


def plan_text(plan: Plan) -> str:
    scenario = plan.scenario
    lines = [
        f"{scenario.name}: {percent(plan.demand_met, 1)} of demand met by {plan.algorithm} (Q = {plan.quality:.6g})",
        *(f"{line}." for line in (explain.verdict(plan), explain.lead(plan)) if line),
        f"Power: {amount(plan.power_used)} of {amount(scenario.budget, scenario.units.power)}, "
        f"in {counted(len(plan.chargers), 'charger')}.",
        f"Devices: {plan.full.sum():,} full, {plan.partly.sum():,} partly served, {plan.unserved.sum():,} unserved.",
        *explain.surprises(plan),
    ]
    if plan.levels:
        lines += ["", _table([("site", "level"), *((name, str(level)) for name, level in plan.levels.items())], 1)]
    return "\n".join(lines)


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
