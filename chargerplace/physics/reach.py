"""From coordinates to the power table."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from chargerplace.basics import limits
from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.physics.setup import Setup
from chargerplace.physics.table import PowerTable
from chargerplace.physics.walls import Losses, trace, wall_index
from chargerplace.scenario.model import TIE, Model
from chargerplace.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Reach:
    """A power table with what it came from, so that the next one can reuse the work."""

    setup: Setup
    table: PowerTable
    losses: Losses | None


def reach_of(scenario: Scenario, previous: Reach | None = None) -> Reach:
    """What each site of a scenario can give each device."""
    return reach_in(Setup.of(scenario), previous)


def reach_in(setup: Setup, previous: Reach | None = None) -> Reach:
    """What a charger at each source can give each target. Time and memory grow with the pairs in range."""
    if previous is not None and previous.setup == setup:
        return previous
    sources, targets, model, walls = setup.sources, setup.targets, setup.model, setup.walls
    radius, top = model.search_radius(), model.max_level
    source_tree, target_tree = _checked_trees(sources, targets, model)
    pairs = source_tree.sparse_distance_matrix(target_tree, radius, output_type="ndarray")
    site, device, base = pairs["i"], pairs["j"], model.base_power(pairs["v"])
    losses = None
    if walls:
        lines = np.hstack([sources[site], targets[device]])
        losses = trace(walls, lines, wall_index(walls).tolerance(radius), previous.losses if previous else None)
        base *= 10 ** (-losses.db / 10)

    least = model.p_th * (1 - TIE)
    kept = np.flatnonzero(base * top >= least)
    first_level = np.clip(np.ceil(least / base[kept]), 1, top).astype(np.int64)
    cell = site[kept] * (top + 1) + first_level
    kept = kept[np.argsort(cell * len(targets) + device[kept])]
    end = np.cumsum(np.bincount(cell, minlength=len(sources) * (top + 1))).reshape(-1, top + 1)
    table = PowerTable(end, device[kept].astype(np.int64), base[kept], len(targets))
    return Reach(setup, table, losses)


def require_solvable(scenario: Scenario) -> None:
    """Refuse a scenario whose power table would be past the limit, without building it."""
    if len(scenario.sites) * len(scenario.devices) > _pair_limit(scenario.model):
        _checked_trees(scenario.sites.xy, scenario.devices.xy, scenario.model)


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
