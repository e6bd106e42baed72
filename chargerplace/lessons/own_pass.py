"""A learner's rule on any scenario, recorded as the solvers record a greedy pass, so that it can be replayed."""

from dataclasses import replace

import numpy as np

from chargerplace.lessons.formula import Rule, highest
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.greedy import Pass


def plan_by(rule: Rule, scenario: Scenario, watch: Watch) -> Plan:
    """Each site at its own level. A formula's scores may rise as sites are added, so every pick works all out anew."""
    plan = solve_with(scenario, Settings("gain"))
    one = replace(plan.passes[0], picks=np.zeros(0, dtype=np.int64), gains=np.zeros(0))
    costs = one.levels.astype(float) * scenario.model.p_min
    while not watch.stop.is_set():
        done = len(one.picks)
        gains, paid = one.gains_after(done), one.paid_after(done)
        if not (candidates := (one.levels <= one.problem.allowance - paid) & (gains > 0)).any():
            break
        pick = highest(rule.scores(gains, costs, budget_left(scenario, one, done)), candidates).argmax()
        one = replace(one, picks=np.r_[one.picks, pick], gains=np.r_[one.gains, gains[pick]])
        watch.on_progress(paid / one.problem.allowance, "Picking")
    return replace(plan, site_levels=one.levels_after() + scenario.installed_levels, passes=(one,))


def budget_left(scenario: Scenario, one: Pass, picks: int) -> float:
    spent = (one.paid_after(picks) + int(scenario.installed_levels.sum())) * scenario.model.p_min
    return max(0.0, scenario.budget - spent)
