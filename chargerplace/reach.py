"""From coordinates to the power table, and from a scenario to a problem."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from chargerplace import limits
from chargerplace.arrays import Floats
from chargerplace.errors import ScenarioError
from chargerplace.ground import Wall
from chargerplace.model import NOISE, TIE, Model
from chargerplace.problem import PowerTable, Problem
from chargerplace.scenario import Scenario
from chargerplace.walls import Losses, trace, wall_index
from chargerplace.wording import amount


@dataclass(frozen=True, eq=False)
class Reach:
    """A power table with the geometry that it came from, so that the next one can reuse the work."""

    sources: Floats
    targets: Floats
    model: Model
    walls: tuple[Wall, ...]
    table: PowerTable
    losses: Losses | None


def reach_of(scenario: Scenario, previous: Reach | None = None) -> Reach:
    """What each site of a scenario can give each device."""
    return reach_between(scenario.sites.xy, scenario.devices.xy, scenario.model, scenario.walls, previous)


def reach_between(
    sources: Floats, targets: Floats, model: Model, walls: tuple[Wall, ...], previous: Reach | None = None
) -> Reach:
    """What a charger at each source can give each target. Time and memory grow with the pairs in range."""
    if (
        previous is not None
        and (previous.model, previous.walls) == (model, walls)
        and np.array_equal(previous.sources, sources)
        and np.array_equal(previous.targets, targets)
    ):
        return previous
    radius, top = model.search_radius(), model.max_level
    source_tree, target_tree = _checked_trees(sources, targets, model)
    pairs = source_tree.sparse_distance_matrix(target_tree, radius, output_type="ndarray")
    site, device, unit = pairs["i"], pairs["j"], model.unit_power(pairs["v"])
    losses = None
    if walls:
        lines = np.hstack([sources[site], targets[device]])
        losses = trace(walls, lines, wall_index(walls).tolerance(radius), previous.losses if previous else None)
        unit *= 10 ** (-losses.db / 10)

    least = model.p_th * (1 - TIE)
    kept = np.flatnonzero(unit * top >= least)
    first_level = np.clip(np.ceil(least / unit[kept]), 1, top).astype(np.int64)
    cell = site[kept] * (top + 1) + first_level
    kept = kept[np.argsort(cell * len(targets) + device[kept])]
    end = np.cumsum(np.bincount(cell, minlength=len(sources) * (top + 1))).reshape(-1, top + 1)
    table = PowerTable(end, device[kept].astype(np.int64), unit[kept], len(targets))
    return Reach(sources, targets, model, walls, table, losses)


def require_solvable(scenario: Scenario) -> None:
    """Refuse a scenario whose power table would be past the limit, without building it."""
    if len(scenario.sites) * len(scenario.devices) > _pair_limit(scenario.model):
        _checked_trees(scenario.sites.xy, scenario.devices.xy, scenario.model)


def spare_units(scenario: Scenario) -> int:
    """The levels that the budget buys once the installed chargers are paid for."""
    installed = int(scenario.installed_levels.sum())
    spare = scenario.model.units(scenario.budget) - installed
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
    units = min(spare_units(scenario), len(allowed) * top * (top + 1) // 2)
    return Problem(table, np.where(lack > NOISE * demand, lack, 0.0), units, allowed, scenario.sites.level)


def _pair_limit(model: Model) -> int:
    return min(limits.PAIRS, limits.PAIR_LEVELS // model.max_level)


def _checked_trees(sources: Floats, targets: Floats, model: Model) -> tuple[cKDTree, cKDTree]:
    source_tree, target_tree = (cKDTree(xy, balanced_tree=False) for xy in (sources, targets))
    limit, pairs = _pair_limit(model), 0
    if len(sources) * len(targets) > limit:
        # Counted a few sites at a time, so that a refusal comes as soon as the limit is passed.
        for batch in np.array_split(sources[source_tree.indices], len(sources) // 500 + 1):
            pairs += int(target_tree.query_ball_point(batch, model.search_radius(), return_length=True).sum())
            if pairs > limit:
                raise ScenarioError(
                    f"Too many site-device pairs are in range of each other: the limit is {limit:,} with "
                    f"{model.max_level} levels. Use fewer sites or levels, or check that the coverage radius "
                    f"({model.radius(model.max_level):.4g}) suits the units of the positions."
                )
    return source_tree, target_tree
