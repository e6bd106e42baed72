"""All that the report's templates say about one storey."""

from collections import Counter
from dataclasses import replace
from itertools import islice
from typing import Any

from chargerplace.analysis.buying import answer, mending, verdicts
from chargerplace.analysis.buying.certainty import next_step_sentence
from chargerplace.analysis.buying.check_tables import weakest_table
from chargerplace.analysis.buying.exposure import exposure, limits_for
from chargerplace.analysis.buying.naming import in_number_order, site_places
from chargerplace.analysis.buying.robustness import failures
from chargerplace.analysis.buying.spending import KEEPS_TO_SITES, spending_curve
from chargerplace.analysis.explaining import explain
from chargerplace.analysis.explaining.budget import CurvePoint, budget_curve
from chargerplace.analysis.explaining.changes import changes_curve, work_list
from chargerplace.analysis.explaining.coverage import covered_share
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount
from chargerplace.figures.buying import exposure_map, spending_chart
from chargerplace.figures.charts import budget_chart, changes_chart
from chargerplace.figures.field import is_pooled
from chargerplace.figures.style import Figure
from chargerplace.files.exports import tables_of
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, cover_with, solve_with
from chargerplace.report.installer import cards_of
from chargerplace.report.layout import cropped, layout_figure

_CHARGER_ROWS, _DEVICE_ROWS, _WORST_ROWS, _CARDS = 5000, 100, 5, 400
_COMPARED_DEVICES, _SIMULATED_DEVICES = 5000, 300
"""Up to this many devices, other plans are made for comparison: on paper, and for a chance."""
Context = dict[str, Any]


def storey_context(plan: Plan, watch: Watch, *, alone: bool) -> Context:
    scenario, figures = plan.scenario, {"field": layout_figure(plan)}
    if isinstance(plan, CoverPlan):
        goal = _least_cost(plan, figures, watch, alone=alone)
    else:
        goal = _most_power(plan, figures, watch)
    checks = _checks(plan, figures)
    chargers, devices = tables_of(plan).values()
    chargers["where"] = site_places(scenario, plan.chargers, every_id=not isinstance(plan, CoverPlan))
    if checks["exposure"]:
        chargers["keep_away"] = list(checks["exposure"].keep_away)
    short = sorted((row for row in _rows(devices) if row["why_short"]), key=lambda row: row["share_met"])
    order = in_number_order(plan)
    new = order[~scenario.sites.installed[order]]
    has_sheet = isinstance(plan, CoverPlan) or scenario.data_sheet is not None
    return {
        "plan": plan,
        "scenario": scenario,
        "units": scenario.units,
        "covers": isinstance(plan, CoverPlan),
        "figures": figures,
        "work": work_list(plan),
        "pooled": is_pooled(scenario, webgl=False),
        "chargers": sorted(_rows(chargers), key=lambda row: row["number"])[:_CHARGER_ROWS],
        "short": short[:_DEVICE_ROWS],
        "short_count": len(short),
        "reasons": Counter(row["why_short"] for row in short).most_common(),
        "cards": cards_of(plan, new[:_CARDS]) if has_sheet and len(new) else [],
        "card_count": len(new),
        **goal,
        **checks,
    }


def _least_cost(plan: CoverPlan, figures: dict[str, Figure], watch: Watch, *, alone: bool) -> Context:
    scenario, asked = plan.scenario, plan.asked
    is_small = alone and 0 < len(scenario.devices) <= _SIMULATED_DEVICES
    on_paper = asked.chance is None and not asked.survive
    if is_small or (alone and on_paper and len(scenario.devices) <= _COMPARED_DEVICES):
        curve = spending_curve(scenario, asked, watch, known=plan)
        figures |= {"curve": spending_chart(curve, asked.max_cost)} if len(curve) > 1 else {}
    readings = _rows(mending.readings_table(plan))
    return {
        "obstacles": answer.obstacles(plan),
        "notes": explain.oddities(scenario),
        "served_only": False,
        "surer": next_step_sentence(plan, watch) if is_small and plan.expected < len(plan.full) else None,
        "keeps_to_sites": KEEPS_TO_SITES,
        "readings": readings[:_DEVICE_ROWS],
        "reading_count": len(readings),
        "mending": [mending.readings_sentence(plan), *mending.additions(plan)] if readings else [],
    }


def _most_power(plan: Plan, figures: dict[str, Figure], watch: Watch) -> Context:
    """A plan that carries no proof of its own is measured against a fresh run of `best`."""
    scenario = plan.scenario
    watch.on_progress(0.0, "Proving how good the plan is")
    settings, nominal = plan.asked, explain.demands_are_nominal(plan)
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
        "obstacles": [],
        "readings": [],
        "surer": None,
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


def _checks(plan: Plan, figures: dict[str, Figure]) -> Context:
    """A check that cannot be made says why."""
    found = failures(plan)
    context: Context = {"exposure": None, "failure": verdicts.failure_sentence(plan, found)}
    context["failures"] = [one for one in found[:_WORST_ROWS] if len(one.stopped)]
    if not len(plan.chargers) or not len(plan.full):
        return context
    working = (row for row in _rows(weakest_table(plan)) if row["works"] and row["spare_db"] is not None)
    context["weakest"] = list(islice(working, _WORST_ROWS))
    try:
        limits = limits_for(plan.scenario)
        context["exposure"] = exposure(plan, next(iter(limits)))
        context["limits"] = " and ".join(f"{amount(limit, 'W/m²', 3)} ({name})" for name, limit in limits.items())
        figures["exposure"] = cropped(exposure_map(plan, context["exposure"], numbered=True), plan.scenario, 380)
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
