"""The bars and phrases that several steps share."""

from collections.abc import Iterable, Mapping

from chargerplace.lessons.board import Tone
from chargerplace.lessons.course.numbers import Writer, for_shares, power, share
from chargerplace.lessons.course.slide import Bar, Piece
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
    if final:
        pieces.append(Piece(scenario.budget - plan.power_used, "waste", "idle"))
    return Bar("Budget spent", spent, scenario.budget, pieces)


def quality(label: str, plan: Plan, scale: float, tone: Tone = "useful", write: Writer = power) -> Bar:
    return Bar(label, f"Q = {write(plan.quality)}", scale, [Piece(plan.quality, tone)])


def standings(qualities: Mapping[str, float], best: float, least: int = 3) -> list[Bar]:
    """Plans against the best one, with at least `least` decimals."""
    write, bars = for_shares(best, *qualities.values(), least=least), []
    for label, reached in qualities.items():
        part = reached / best if best else 1.0
        bars.append(Bar(label, f"Q = {write(reached)} · {share(part)}", 1.0, [Piece(part, "useful")]))
    return bars
