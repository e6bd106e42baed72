"""How a plan for the paper's goal compares: with the algorithm's, with the proven ceiling, or with the optimum."""

from markupsafe import Markup

from chargerplace.analysis.explaining import explain
from chargerplace.basics.wording import amount, percent
from chargerplace.ui.core import text
from chargerplace.ui.planner.outcome import Outcome

_GOOD_SHARE = 0.9


def standing_of(outcome: Outcome) -> Markup:
    plan = outcome.shown
    if not plan.scenario.total_demand or not len(plan.scenario.sites):
        return Markup("")
    if outcome.document.manual_on:
        return _beside_the_algorithm(outcome)
    if not outcome.final and not outcome.job:
        return text.quiet("The server is busy, so this is the paper's greedy plan. The best follows when you pause.")
    if verdict := explain.verdict(plan):
        return text.html('<div class="cp-note cp-good"><b>{}</b>\n{}</div>', verdict, explain.lead(plan) or "")
    known = [best for best in outcome.optima if best.proven_optimal and best.quality]
    if not known:
        proves = outcome.document.settings.method.proves
        return Markup("") if proves else text.quiet("Compare shows how close this is to the best.")
    rules = {True: " at these levels", False: " at any levels" if len(outcome.optima) > 1 else ""}
    lines = [f"{percent(plan.quality / best.quality)} of the best plan{rules[best.fixed_levels]}" for best in known]
    good = all(plan.quality > _GOOD_SHARE * best.quality for best in outcome.optima)
    return text.notes(["\n".join(lines)], "good" if good else "warning")


def _beside_the_algorithm(outcome: Outcome) -> Markup:
    plan, solved, title = outcome.shown, outcome.solved, outcome.document.settings.method.title
    rivals = [("Your plan", plan, "accent"), *([(title, solved, "info")] if solved else [])]
    bars = Markup("").join(
        text.bar(name, percent(one.demand_met, 1), one.demand_met, kind) for name, one, kind in rivals
    )
    if not plan.over_budget:
        return bars
    excess = amount(plan.power_used - plan.scenario.budget, plan.scenario.units.power)
    return bars + text.notes([f"Your plan is over the budget by {excess}."], "error")
