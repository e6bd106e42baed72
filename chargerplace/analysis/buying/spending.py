"""How many devices work for each sum spent."""

from dataclasses import replace

import numpy as np

from chargerplace.analysis.buying.answer import has_prices
from chargerplace.basics.arrays import tidy
from chargerplace.planning.document import Document
from chargerplace.planning.plan import CoverPlan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, cover_with, effort_for
from chargerplace.scenario.editing import set_price
from chargerplace.scenario.scenario import Scenario

_FULL_EFFORT_DEVICES, _POINTS = 300, 21
_SIMULATED_EFFORT, _SIMULATED_POINTS = 0.1, 8
"""A plan that is checked by simulation takes many times as long to find."""
KEEPS_TO_SITES = "This curve keeps to the sites that you have. Placed afresh, a smaller sum may serve more."


def spending_curve(
    scenario: Scenario, settings: Settings, watch: Watch | None = None, known: CoverPlan | None = None
) -> list[CoverPlan]:
    """Plans at the scenario's sites, from spending nothing up to making all work that can, as sure as `settings` ask.

    Each does better and costs more than the last. The curve does not fall below `known`, a plan for the same question.
    """
    watch, settings = watch or Watch(), replace(settings, max_cost=None, time_limit=None)
    watch.on_progress(0.0, "Making every device work")
    if known and known.asked.max_cost is None:
        whole = known
    else:
        whole = cover_with(scenario, settings, watch=watch.quiet(), start=known)
    is_simulated = settings.chance is not None or settings.survive
    effort = _SIMULATED_EFFORT if is_simulated else effort_for(len(scenario.devices), _FULL_EFFORT_DEVICES)
    points = _SIMULATED_POINTS if is_simulated else _POINTS
    # Each limit is what some number of the whole plan's chargers cost, so that with one price they count chargers.
    sums = np.r_[0, np.cumsum(np.sort(scenario.site_costs[whole.bought]))]
    limits = np.unique(tidy(sums[np.linspace(0, len(sums) - 1, points).round().astype(int)]))[:-1]
    curve: list[CoverPlan] = []
    for k, limit in enumerate(limits):
        watch.on_progress((k + 1) / (len(limits) + 1), f"Limit {k + 1} of {len(limits)}")
        asked, start = replace(settings, max_cost=limit), curve[-1] if curve else None
        plan = cover_with(scenario, asked, whole.reach, watch=watch.quiet(), start=start, effort=effort)
        if watch.stop.is_set():
            break
        curve.append(plan)
    curve += [whole, known] if known else [whole]
    best: list[CoverPlan] = []
    for plan in sorted(curve, key=lambda one: (one.cost, -one.critical_working, -one.working)):
        if not best or (plan.critical_working, plan.working) > (best[-1].critical_working, best[-1].working):
            best.append(plan)
    return best


def priced(document: Document, price: float | None) -> Document:
    """With this price of a charger, or none. A limit that counted chargers goes on allowing as many, and back."""
    old, limit = document.scenario, document.settings.max_cost
    new = set_price(old, price)
    if limit is not None and has_prices(old) != has_prices(new):
        is_free = not (new.charger_cost and old.charger_cost)
        limit = None if is_free else float(tidy(limit * new.charger_cost / old.charger_cost))
    return replace(document.with_scenario(new), settings=replace(document.settings, max_cost=limit))
