"""From coordinates to the power table."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from chargerplace.basics import limits
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import ScenarioError
from chargerplace.physics.beams import beam_gain
from chargerplace.physics.setup import Setup
from chargerplace.physics.table import PowerTable
from chargerplace.physics.walls import Losses, losses_of
from chargerplace.scenario.model import TIE, Model
from chargerplace.scenario.scenario import Scenario

_PAIRS_PER_BATCH = 1_000_000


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
    model, (source_tree, target_tree) = setup.weakened, _checked_trees(setup)
    least, top = model.p_th * (1 - TIE), model.max_level
    pairs = source_tree.sparse_distance_matrix(target_tree, model.search_radius(), output_type="ndarray")
    site, device, base = pairs["i"], pairs["j"], model.base_power(pairs["v"])
    if setup.antenna:
        base *= beam_gain(setup.antenna, setup.axes[site], setup.targets[device] - setup.sources[site])
        if setup.walls:  # Tracing is the slow part, and most links are off the beam.
            lit = base * top >= least
            site, device, base = site[lit], device[lit], base[lit]
    losses = None
    if setup.walls:
        losses = losses_of(setup, site, device, previous.losses if previous else None)
        base *= 10 ** (-losses.db / 10)
    kept = np.flatnonzero(base * top >= least)
    first_level = np.clip(np.ceil(least / base[kept]), 1, top).astype(np.int64)
    shape = (len(setup.sources), len(setup.targets), top)
    return Reach(setup, PowerTable.of(site[kept], device[kept], base[kept], first_level, shape), losses)


def links_above(setup: Setup, least: float) -> tuple[Ints, Ints, Floats]:
    """Every link that gives at least this at the top level, whatever the threshold, as source, target and power.

    They come in the order of the sources, and are traced in batches that keep to the limit on pairs.
    """
    model, count = setup.model, len(setup.sources)
    faint = replace(model, p_min=model.p_min * model.max_level, p_th=max(least, limits.SMALLEST), max_level=1)
    setup, pairs = replace(setup, model=faint), np.full(count, len(setup.targets))
    if pairs.sum() > _PAIRS_PER_BATCH:
        pairs = cKDTree(setup.targets).query_ball_point(setup.sources, faint.search_radius(), return_length=True)
    found = []
    for batch in np.split(np.arange(count), np.flatnonzero(np.diff(np.cumsum(pairs) // _PAIRS_PER_BATCH)) + 1):
        table = reach_in(setup.only(batch)).table
        found.append((batch[table.sites_and_first_levels()[0]], table.device, table.base))
    source, target, power = map(np.concatenate, zip(*found, strict=True))
    return source, target, power


def require_solvable(scenario: Scenario) -> None:
    """Refuse a scenario whose power table would be past the limit, without building it."""
    if len(scenario.sites) * len(scenario.devices.spots.xy) > pair_limit(scenario.model):
        _checked_trees(Setup.of(scenario))


def pair_limit(model: Model) -> int:
    return min(limits.PAIRS, limits.PAIR_LEVELS // model.max_level)


def _checked_trees(setup: Setup) -> tuple[cKDTree, cKDTree]:
    sources, targets, model = setup.sources, setup.targets, setup.weakened
    if not sources[:, 2].any() and not targets[:, 2].any():
        sources, targets = sources[:, :2], targets[:, :2]  # A flat field is searched faster.
    source_tree, target_tree = (cKDTree(xy, balanced_tree=False) for xy in (sources, targets))
    limit, pairs = pair_limit(model), 0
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
