"""What more certainty costs: the plan for each answer to "How sure?"."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.placing.placer import Placed, place
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import counted
from chargerplace.planning.plan import CoverPlan
from chargerplace.planning.posing import levels_with
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, cover_plan, cover_with
from chargerplace.scenario.scenario import Scenario

USUAL_CHANCE = 0.9
CHANCES = (0.8, USUAL_CHANCE, 0.95, 0.97, 0.99)


@dataclass(frozen=True)
class Choice:
    chance: float | None
    """None plans on paper, with the margin."""
    own: CoverPlan
    """At the scenario's own sites."""
    placed: Placed | None = None
    """With positions of its own too, if any could be tried."""


def chances_with(chance: float | None) -> list[float | None]:
    """The usual answers and the user's own, the least sure first."""
    return [None, *sorted({*CHANCES, chance or CHANCES[0]})]


def certainty_curve(
    scenario: Scenario,
    settings: Settings,
    chances: Sequence[float | None],
    mount: str = "both",
    height: float | None = None,
    watch: Watch | None = None,
    on_curve: Callable[[list[Choice]], None] = lambda curve: None,
    known: CoverPlan | None = None,
) -> list[Choice]:
    """The surest first, and without a spending limit. Each is placed afresh: sites for one chance seldom give a higher.

    No placed plan is worse than a surer one, or than `known`. `on_curve` is given the curve whenever it has grown.
    """
    watch, curve, last = watch or Watch(), list[Choice](), None
    for k, chance in enumerate(reversed(chances)):
        watch.on_progress(k / len(chances), f"Planning: {answer.chance_title(chance).lower()}")
        asked, placed = replace(settings, chance=chance, max_cost=None, time_limit=None), None
        if known and known.tried and known.asked.chance == chance and known.full.all():
            last = min(known, last or known, key=lambda plan: plan.cost)
        with suppress(ScenarioError):  # Where no position can be tried, the plan at the own sites stands alone.
            placed = place(scenario, asked, mount, height, watch.quiet(), last=last)
            last = placed.after
        own = placed.before if placed else cover_with(scenario, asked, watch=watch.quiet())
        if watch.stop.is_set():
            break
        curve = [*curve, Choice(chance, own, placed)]
        on_curve(curve)
    return curve


def next_step_sentence(plan: CoverPlan, watch: Watch | None = None) -> str | None:
    """What the next of the usual chances would take at the plan's sites, from 90% up. Placing would take too long."""
    scenario, surer = plan.scenario, [chance for chance in CHANCES[1:] if chance > (plan.asked.chance or 0)]
    if not surer:
        return None
    asked, title = replace(plan.asked, chance=surer[0], max_cost=None, time_limit=None), answer.chance_title(surer[0])
    if not cover_plan(scenario, levels_with(scenario, ~scenario.barred), asked, plan.reach).full.all():
        return f"A chance of {title} for each takes other sites. The app prices them under What certainty costs."
    other = cover_with(scenario, asked, plan.reach, watch=(watch or Watch()).quiet())
    takes = counted(len(other.bought), "new charger" if scenario.sites.installed.any() else "charger")
    if answer.has_prices(scenario):
        takes += f", for {answer.price(scenario, other.cost)}"
    return f"Planning for {title} at these sites would take {takes}. Then {answer.expectation(other)}."
