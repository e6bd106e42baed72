"""A seeded search for a field on which greedy rules do badly: simulated annealing, with restarts."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import pdist

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.lessons.dense import DenseInstance
from chargerplace.lessons.editing import APART, INSET, rebuilt
from chargerplace.lessons.formula import Rule
from chargerplace.planning.solving import Watch
from chargerplace.scenario.scenario import Scenario

_STARTS, _MOVES = 30, 600
_TEMPERATURE = 0.03
_CLEARLY = 0.01
_SITES_APART = 70.0
"""Room for their labels."""


def find_trap(
    start: Scenario, rules: Sequence[Rule], below: float, seed: int, watch: Watch | None = None
) -> Scenario | None:
    """Other places and levels for the start's points, at which every rule is clearly below a share of the best plan.

    Every circle lies within the field. The work is counted, so one seed always gives one result, unless it is stopped.
    """
    generator, watch, tries = np.random.default_rng(seed), watch or Watch(), _STARTS * _MOVES
    size, model = np.array([start.field.width, start.field.height]), start.model
    margins = np.ceil([model.radius(level) + 2 for level in range(model.max_level + 1)])
    for done in range(tries):
        if done % 50 == 0:
            watch.on_progress(done / tries, f"Searching: {done:,} fields tried")
            if watch.stop.is_set():
                break
        if done % _MOVES == 0:
            xy, levels, share = start.positions, start.sites.level, 1.0
        new_xy, new_levels = _neighbour(xy, levels, model.max_level, generator)
        inset = np.append(margins[new_levels], [INSET] * len(start.devices))[:, None]
        new_xy = new_xy.clip(inset, size - inset)
        if pdist(new_xy).min() < APART or pdist(new_xy[: len(levels)]).min() < _SITES_APART:
            continue
        instance = DenseInstance.of(start, new_xy, new_levels)
        if not instance.power.any(axis=0).all():
            continue
        if (new_share := instance.share(*rules)) <= share + _TEMPERATURE * generator.standard_exponential():
            xy, levels, share = new_xy, new_levels, new_share
        if share < below - _CLEARLY:
            return rebuilt(start, xy, levels)
    return None


def _neighbour(xy: Floats, levels: Ints, max_level: int, generator: np.random.Generator) -> tuple[Floats, Ints]:
    """One site at another level, or one point moved a little, moved far, or put near a site."""
    xy, levels = xy.copy(), levels.copy()
    if generator.random() < 0.15:
        levels[generator.integers(len(levels))] = generator.integers(max_level) + 1
    else:
        point = generator.integers(len(xy))
        anchor = xy[generator.integers(len(levels))] if generator.random() < 0.4 else xy[point]
        xy[point] = np.round(anchor + generator.normal(0, (5, 15, 40)[generator.integers(3)], 2))
    return xy, levels
