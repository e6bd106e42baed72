"""A learner's rule on any scenario, recorded as the solvers record a greedy pass, so that it can be replayed."""

from dataclasses import replace

import numpy as np

from chargerplace.lessons.formula import Rule
from chargerplace.lessons.offers import Offers
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.scenario import Scenario


def plan_by(rule: Rule, scenario: Scenario, watch: Watch) -> Plan:
    """Each site at its own level. A formula's scores may rise as sites are added, so every pick works all out anew."""
    plan = solve_with(scenario, Settings("gain"))  # For its candidates. Its picks are dropped.
    one = replace(plan.passes[0], picks=np.zeros(0, dtype=np.int64), gains=np.zeros(0))
    while not watch.stop.is_set() and (offers := Offers.after(len(one.picks), one, rule, scenario)).top.any():
        watch.on_progress(one.paid_after(len(one.picks)) / one.problem.allowance, "Picking")
        pick = offers.top.argmax()
        one = replace(one, picks=np.r_[one.picks, pick], gains=np.r_[one.gains, offers.gains[pick]])
    return replace(plan, site_levels=one.levels_after() + scenario.installed_levels, passes=(one,))
