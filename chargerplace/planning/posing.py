"""From a scenario and its power table to the problem that a solver is given."""

import numpy as np

from chargerplace.basics import checks
from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import amount, counted, listed
from chargerplace.physics.table import PowerTable
from chargerplace.planning.reception import Reception
from chargerplace.planning.settings import Levels
from chargerplace.scenario.model import NOISE, TIE
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.change_limit import ChangeLimit
from chargerplace.solvers.cover.problem import CoverProblem
from chargerplace.solvers.problem import Problem


def spare_levels(scenario: Scenario) -> int:
    """The levels that the budget buys once the installed chargers are paid for."""
    installed = int(scenario.installed_levels.sum())
    spare = scenario.model.levels_in(scenario.budget) - installed
    if spare < 0:
        draw = amount(installed * scenario.model.p_min, scenario.units.power, 6)
        budget = amount(scenario.budget, scenario.units.power, 6)
        raise ScenarioError(
            f"The installed chargers alone draw {draw}, which exceeds the budget of {budget}. "
            "Raise the budget, or remove an installed charger."
        )
    return spare


def problem_of(scenario: Scenario, table: PowerTable) -> Problem:
    """What is left to decide in a scenario, with every level open to every usable site."""
    top, share = scenario.model.max_level, scenario.devices.spots.share
    # A stay is one more row, with its power and its demand both scaled by its share of the time.
    table, demand = table.weighted(share), scenario.devices.spot_demand * share
    allowed = ~(scenario.barred | scenario.sites.installed)[:, None] & (np.arange(top + 1) > 0)
    lack = demand - table.received(scenario.installed_levels)
    # Not even a TCA pass, which may buy every level of every site, can spend more than this.
    allowance = min(spare_levels(scenario), len(allowed) * top * (top + 1) // 2)
    return Problem(table, np.where(lack > NOISE * demand, lack, 0.0), allowance, allowed, scenario.sites.level)


def covering_needs(reception: Reception) -> Floats:
    # A plan counts a device as working to within TIE. Asking for a little more keeps rounding from undoing that.
    return reception.needs * (1 - 0.99 * TIE)


def share_problem_of(
    reception: Reception, site: Ints, row: Ints, share: Floats, max_cost: float | None, asked: Bools | None = None
) -> CoverProblem:
    """The problem in which a site is off or on, and these shares must add up to 1 in each row that is `asked`."""
    scenario, need = reception.scenario, reception.needs > 0 if asked is None else asked
    table = PowerTable.of(site, row, share, np.ones_like(site), (len(scenario.sites), len(need), 1))
    return cover_problem_of(scenario, table, need.astype(float), max_cost)


def cover_problem_of(scenario: Scenario, table: PowerTable, need: Floats, max_cost: float | None) -> CoverProblem:
    """What the installed chargers leave of these needs."""
    need = need - table.received(np.minimum(scenario.installed_levels, table.max_level))
    usable, limit = ~(scenario.barred | scenario.sites.installed), np.inf if max_cost is None else max_cost
    owner = scenario.devices.spots.owner
    return CoverProblem(table, need, owner, scenario.devices.critical, scenario.site_costs, usable, limit)


def levels_with(scenario: Scenario, bought: Bools) -> Ints:
    """The installed chargers, and new ones at the top level."""
    return np.where(scenario.sites.installed, scenario.sites.level, bought * scenario.model.max_level)


def previous_levels(scenario: Scenario, previous: Levels) -> Ints:
    """One level for each site, as the earlier plan had it."""
    sites, top, levels = scenario.sites, scenario.model.max_level, np.zeros(len(scenario.sites), dtype=np.int64)
    if missing := [name for name, _ in previous if name not in sites.index]:
        raise ScenarioError(
            f"The previous plan has a charger where there is no site: {listed(missing)}. "
            "Put the site back and rule it out, so that removing its charger counts as a change."
        )
    for name, level in previous:
        levels[sites.index[name]] = checks.whole(level, f"In the previous plan, the level of {quoted(name)}", 0, top)
    return levels


def fewest_changes(scenario: Scenario, previous: Levels) -> int:
    """What it takes just to bring the earlier plan within the budget, and in line with the sites' statuses."""
    forced, free = _settled(scenario, previous)
    return forced + max(0, int(free.sum()) - spare_levels(scenario))


def change_limit_of(scenario: Scenario, previous: Levels, max_changes: int) -> ChangeLimit:
    forced, free = _settled(scenario, previous)
    if (fewest := fewest_changes(scenario, previous)) > max_changes:
        aims = ["within the budget"] if fewest > forced else []
        if forced:
            aims.append("in line with the installed and ruled-out sites")
        raise ScenarioError(
            f"The previous plan cannot be brought {' and '.join(aims)} in {counted(max_changes, 'change')}: "
            f"that takes {fewest:,}."
        )
    return ChangeLimit(free, max_changes - forced)


def _settled(scenario: Scenario, previous: Levels) -> tuple[int, Ints]:
    """The changes at sites where there is no choice, and the earlier levels of the others."""
    levels, fixed = previous_levels(scenario, previous), scenario.barred | scenario.sites.installed
    return int(abs(levels - scenario.installed_levels)[fixed].sum()), levels * ~fixed
