"""One self-contained HTML file that explains a plan to someone who has not read the paper."""

from collections import Counter
from dataclasses import replace
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

import jinja2
from plotly.offline import get_plotlyjs

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.exposure import exposure, limits_for
from chargerplace.analysis.buying.robustness import failures, outlook
from chargerplace.analysis.buying.spending import spending_curve
from chargerplace.analysis.explaining import explain
from chargerplace.analysis.explaining.budget import CurvePoint, budget_curve
from chargerplace.analysis.explaining.changes import changes_curve, summary, work_list
from chargerplace.analysis.explaining.coverage import covered_share
from chargerplace.analysis.explaining.tables import weakest_table
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount, counted, percent, percent_at_least, percent_at_most
from chargerplace.figures.buying import exposure_map, spending_chart
from chargerplace.figures.charts import budget_chart, changes_chart
from chargerplace.figures.field import Look, field_figure, is_pooled
from chargerplace.figures.style import Figure, to_json
from chargerplace.files.exports import tables_of
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, cover_with, solve_with
from chargerplace.report.inputs import inputs_of

_CHARGER_ROWS, _DEVICE_ROWS, _WORST_ROWS = 5000, 100, 5
_COMPARED_DEVICES = 5000
Context = dict[str, Any]


def report_bytes(plan: Plan, watch: Watch | None = None) -> bytes:
    watch, scenario = watch or Watch(), plan.scenario
    figures = {"field": field_figure(plan, Look(numbered=True, webgl=False))}
    goal = _least_cost(plan, figures, watch) if isinstance(plan, CoverPlan) else _most_power(plan, figures, watch)
    checks = _checks(plan, figures, watch)
    chargers, devices = (_rows(table) for table in tables_of(plan).values())
    short = sorted((row for row in devices if row["why_short"]), key=lambda row: row["share_met"])
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.globals |= {"counted": counted, "amount": amount, "percent": percent, "answer": answer}
    environment.globals |= {"at_most": percent_at_most, "at_least": percent_at_least}
    today = date.today()
    return (
        environment.get_template(goal["template"])
        .render(
            goal | checks,
            plan=plan,
            scenario=scenario,
            units=scenario.units,
            date=f"{today.day} {today:%B %Y}",
            inputs=inputs_of(plan),
            work=work_list(plan),
            work_summary=summary,
            warnings=[*filter(None, [answer.caveat(scenario)]), *goal.get("obstacles", [])],
            pooled=is_pooled(scenario, webgl=False),
            field_height=round(min(640, max(320, 570 * scenario.field.height / scenario.field.width + 90))),
            chargers=chargers[:_CHARGER_ROWS],
            short=short[:_DEVICE_ROWS],
            short_count=len(short),
            reasons=Counter(row["why_short"] for row in short).most_common(),
            figures=to_json(figures).replace("<", "\\u003c"),
            plotly=get_plotlyjs(),
        )
        .encode()
    )


def _least_cost(plan: CoverPlan, figures: dict[str, Figure], watch: Watch) -> Context:
    scenario = plan.scenario
    curve = spending_curve(scenario, watch, known=plan) if len(scenario.devices) <= _COMPARED_DEVICES else []
    if len(curve) > 1:
        figures["curve"] = spending_chart(curve, plan.settings.max_cost if plan.settings else None)
    notes = {"obstacles": answer.obstacles(plan), "notes": explain.oddities(scenario)}
    return {"template": "cover.html", "has_curve": len(curve) > 1, "served_only": False, **notes}


def _most_power(plan: Plan, figures: dict[str, Figure], watch: Watch) -> Context:
    """A plan that carries no proof of its own is measured against a fresh run of `best`."""
    scenario = plan.scenario
    watch.on_progress(0.0, "Proving how good the plan is")
    settings, nominal = plan.settings or Settings(), explain.demands_are_nominal(plan)
    rules = Settings(previous=settings.previous, max_changes=settings.max_changes)
    reference = plan if plan.bound is not None else solve_with(scenario, rules, plan.reach, watch.quiet())
    if settings.previous is not None and settings.limits_changes:
        curve = []
        figures["curve"] = changes_chart(changes_curve(scenario, settings.previous, watch, plan), settings.max_changes)
    else:
        curve = budget_curve(scenario, watch, reference)
        figures["curve"] = budget_chart(curve, scenario, "A simpler, published method", "Best plan found")
    compared = 0 < len(scenario.devices) <= _COMPARED_DEVICES and not nominal
    return {
        "template": "quality.html",
        "proof": replace(plan, bound=reference.bound),
        "reference": reference,
        "max_changes": settings.max_changes,
        "held": reference.fixed_levels,
        "covered": covered_share(plan),
        "served_only": nominal,
        "usable": int((~scenario.barred).sum()),
        "cheapest": cover_with(scenario, Settings(), plan.reach, watch=watch.quiet()) if compared else None,
        "notes": explain.surprises(plan),
        "all_proven": all(point.bound <= point.best for point in curve),
        "larger": _next_step(curve, scenario.budget),
    }


def _checks(plan: Plan, figures: dict[str, Figure], watch: Watch) -> Context:
    """A check that cannot be made says why."""
    found = failures(plan)
    context: Context = {"outlook": None, "exposure": None, "failure": answer.failure_sentence(plan, found)}
    context["failures"] = [one for one in found[:_WORST_ROWS] if len(one.stopped)]
    if not len(plan.chargers) or not len(plan.full):
        return context
    try:
        view = context["outlook"] = outlook(plan, watch)
        working = (row for row in _rows(weakest_table(view)) if row["spare_db"] is not None and row["spare_db"] >= 0)
        context["weakest"] = list(islice(working, _WORST_ROWS))
    except ScenarioError as error:
        context["no_outlook"] = str(error)
    try:
        limits = limits_for(plan.scenario)
        context["exposure"] = exposure(plan, next(iter(limits)))
        context["limits"] = " and ".join(f"{amount(limit, 'W/m²', 3)} ({name})" for name, limit in limits.items())
        figures["exposure"] = exposure_map(plan, context["exposure"], numbered=True)
    except ScenarioError as error:
        context["no_exposure"] = str(error)
    return context


def _rows(table: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def _next_step(curve: list[CurvePoint], budget: float) -> CurvePoint | None:
    """The point nearest to a quarter more budget, among those that meet more demand."""
    today = max((point.best for point in curve if point.budget <= budget), default=0.0)
    better = [point for point in curve if point.budget > budget and point.best > today + 1e-6]
    return min(better, key=lambda point: abs(point.budget - 1.25 * budget), default=None)
