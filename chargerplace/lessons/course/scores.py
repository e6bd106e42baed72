"""The bars and phrases that several steps share."""

from collections.abc import Callable, Iterable

from chargerplace.lessons.board import Tone
from chargerplace.lessons.course.slide import Bar, Piece, power, share
from chargerplace.lessons.rules import Contest
from chargerplace.planning.plan import Plan
from chargerplace.scenario.scenario import Scenario

RULES = {"gain": "Gain rule", "ratio": "Ratio rule"}


def names(scenario: Scenario, sites: Iterable[int], joint: str = " + ") -> str:
    return joint.join(scenario.sites.ids[site] for site in sites) or "nothing"


def spending(plan: Plan, *, final: bool = False) -> Bar:
    """What a final plan leaves is shown as idle."""
    scenario, spent = plan.scenario, f"{plan.power_used:,g} of {plan.scenario.budget:,g}"
    costs = plan.site_levels * scenario.model.p_min
    pieces = [Piece(costs[site], "charger", scenario.sites.ids[site]) for site in plan.chargers]
    idle = [Piece(scenario.budget - plan.power_used, "waste", "idle")] * final
    return Bar("Budget spent", spent, scenario.budget, [*pieces, *idle])


def quality(label: str, plan: Plan, scale: float, tone: Tone = "useful", write: Callable[[float], str] = power) -> Bar:
    return Bar(label, f"Q = {write(plan.quality)}", scale, [Piece(plan.quality, tone)])


def standing(
    label: str,
    plan: Plan,
    contest: Contest,
    mark: tuple[float, str] | None = None,
    write: Callable[[float], str] = power,
) -> Bar:
    """A plan against the best one."""
    part = contest.share(plan)
    return Bar(label, f"Q = {write(plan.quality)} · {share(part)}", 1.0, [Piece(part, "useful")], mark)
