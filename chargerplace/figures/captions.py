"""What a saved figure says beneath itself, so that it stands alone in a paper."""

from chargerplace.analysis.buying import answer
from chargerplace.analysis.explaining import explain
from chargerplace.basics.wording import amount, counted, percent
from chargerplace.planning.plan import CoverPlan, Plan


def plan_caption(plan: Plan, method: str | None = None) -> str:
    """The scenario, the algorithm, the budget and Q. `method` names what made a plan that has no settings."""
    scenario, unit, settings = plan.scenario, plan.scenario.units.power, plan.settings
    size = f"{scenario.name}: {counted(len(scenario.sites), 'site')}, {counted(len(scenario.devices), 'device')}."
    quality = f"Charging quality Q = {amount(plan.quality, unit)}, {percent(plan.demand_met, 1)} of demand."
    if isinstance(plan, CoverPlan):
        figure, words = answer.headline(plan)
        power = f"No power budget; the chargers draw {amount(plan.power_used, unit)}."
        return f"{size} Least cost: {figure} {words.rstrip('.')}. {power} {quality}"
    if settings is None and method is None and not len(plan.chargers):
        return size
    budget = f"Budget B = {amount(scenario.budget, unit)}, {counted(scenario.model.max_level, 'level')}"
    used = f"{counted(len(plan.chargers), 'charger')} drawing {amount(plan.power_used, unit)}"
    caption, verdict = f"{size} {method or _method(plan)}. {budget}; {used}. {quality}", explain.verdict(plan)
    return f"{caption} {verdict}." if verdict else caption


def _method(plan: Plan) -> str:
    if (settings := plan.settings) is None:
        return "Levels set by hand"
    parts = [f"Algorithm: {settings.method.title}"]
    if settings.uses_own_levels:
        parts.append("at each site's own level")
    if settings.method.levels == "one" and len(plan.bought):
        parts.append(f"at level {plan.site_levels[plan.bought[0]]}")
    if settings.max_changes is not None:
        parts.append(f"within {counted(settings.max_changes, 'change')} to a kept plan")
    if settings.method.seeded:
        parts.append(f"seed {settings.seed}")
    return ", ".join(parts)
