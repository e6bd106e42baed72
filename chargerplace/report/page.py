"""One self-contained HTML file that explains a plan to someone who has not read the paper."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
from plotly.offline import get_plotlyjs

from chargerplace.analysis import explain
from chargerplace.analysis.budget import CurvePoint, budget_curve
from chargerplace.analysis.coverage import covered_share
from chargerplace.basics.wording import amount, counted, percent, percent_at_least, percent_at_most
from chargerplace.figures.charts import budget_chart
from chargerplace.figures.field import Look, field_figure, is_pooled
from chargerplace.figures.style import to_json
from chargerplace.files.exports import tables_of
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with

_CHARGER_ROWS, _DEVICE_ROWS = 5000, 100


def report_bytes(plan: Plan, watch: Watch | None = None) -> bytes:
    """The report. A plan that carries no proof of its own is measured against a fresh run of `best`."""
    watch, scenario = watch or Watch(), plan.scenario
    watch.on_progress(0.0, "Proving how good the plan is")
    reference = plan if plan.bound is not None else solve_with(scenario, Settings(), plan.reach, watch.quiet())
    curve = budget_curve(scenario, watch, reference)
    chargers, devices = (_rows(table) for table in tables_of(plan).values())
    short = sorted((row for row in devices if row["why_short"]), key=lambda row: row["share_met"])
    figures = {
        "field": field_figure(plan, Look(named=plan.chargers, webgl=False)),
        "curve": budget_chart(curve, scenario, "A simpler, published method", "Best plan found"),
    }
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.globals |= {"counted": counted, "amount": amount, "percent": percent}
    environment.globals |= {"at_most": percent_at_most, "at_least": percent_at_least}
    return (
        environment.get_template("report.html")
        .render(
            plan=plan,
            scenario=scenario,
            units=scenario.units,
            proof=replace(plan, bound=reference.bound),
            reference=reference,
            held=reference.fixed_levels,
            covered=covered_share(plan),
            pooled=is_pooled(scenario, webgl=False),
            served_only=explain.demands_are_nominal(plan),
            field_height=round(min(640, max(320, 570 * scenario.field.height / scenario.field.width + 90))),
            chargers=chargers[:_CHARGER_ROWS],
            short=short[:_DEVICE_ROWS],
            short_count=len(short),
            reasons=Counter(row["why_short"] for row in short).most_common(),
            notes=explain.surprises(plan),
            all_proven=all(point.bound <= point.best for point in curve),
            larger=_next_step(curve, scenario.budget),
            figures=to_json(figures).replace("<", "\\u003c"),
            plotly=get_plotlyjs(),
        )
        .encode()
    )


def _rows(table: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def _next_step(curve: list[CurvePoint], budget: float) -> CurvePoint | None:
    """The point nearest to a quarter more budget, among those that meet more demand."""
    today = max((point.best for point in curve if point.budget <= budget), default=0.0)
    better = [point for point in curve if point.budget > budget and point.best > today + 1e-6]
    return min(better, key=lambda point: abs(point.budget - 1.25 * budget), default=None)
