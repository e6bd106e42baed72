"""From a scenario and its power table to the problem that a solver is given."""

import numpy as np

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount
from chargerplace.physics.table import PowerTable
from chargerplace.scenario.model import NOISE, TIE
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.cover.problem import CoverProblem
from chargerplace.solvers.problem import Problem


def spare_levels(scenario: Scenario) -> int:
    """The levels that the budget buys once the installed chargers are paid for."""
    installed = int(scenario.installed_levels.sum())
    spare = scenario.model.levels_in(scenario.budget) - installed
    if spare < 0:
        draw, budget = (
            amount(value, scenario.units.power, 6) for value in (installed * scenario.model.p_min, scenario.budget)
        )
        raise ScenarioError(
            f"The installed chargers alone draw {draw}, which exceeds the budget of {budget}. "
            "Raise the budget, or remove an installed charger."
        )
    return spare


def problem_of(scenario: Scenario, table: PowerTable) -> Problem:
    """What is left to decide in a scenario, with every level open to every usable site."""
    top, demand = scenario.model.max_level, scenario.devices.demand
    allowed = ~(scenario.barred | scenario.sites.installed)[:, None] & (np.arange(top + 1) > 0)
    lack = demand - table.received(scenario.installed_levels)
    # Not even a TCA pass, which may buy every level of every site, can spend more than this.
    allowance = min(spare_levels(scenario), len(allowed) * top * (top + 1) // 2)
    return Problem(table, np.where(lack > NOISE * demand, lack, 0.0), allowance, allowed, scenario.sites.level)


def cover_problem_of(scenario: Scenario, table: PowerTable, max_cost: float | None) -> CoverProblem:
    # A plan counts a device as working to within TIE. Asking for a little more keeps rounding from undoing that.
    need = scenario.devices.demand * (1 - 0.99 * TIE) - table.received(scenario.installed_levels)
    usable, limit = ~(scenario.barred | scenario.sites.installed), np.inf if max_cost is None else max_cost
    owner = np.arange(len(need))
    return CoverProblem(table, need, owner, scenario.devices.critical, scenario.site_costs, usable, limit)
