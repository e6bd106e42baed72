"""A seeded search for a field on which the greedy rules do badly."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist, pdist

from chargerplace.lessons.fields import moved, with_level
from chargerplace.physics.reach import reach_of
from chargerplace.planning.posing import problem_of
from chargerplace.planning.solving import Watch
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.registry import ALGORITHMS
from chargerplace.solvers.run import Run

_STARTS, _MOVES = 24, 500
_CLEARLY = 0.01
_SITES_APART = 75.0


@dataclass(frozen=True)
class Finding:
    scenario: Scenario
    share: float
    """What the best of the rules reaches there, as a share of the best plan."""
    tries: int


def find_trap(start: Scenario, rules: Sequence[str], below: float, seed: int, watch: Watch | None = None) -> Finding:
    """Anneal on the places and levels until every rule is clearly below a share, or else give the worst field seen.

    The work is counted, so one seed always gives one result, unless it is stopped.
    """
    generator, watch = np.random.default_rng(seed), watch or Watch()
    worst = first = Finding(start, _share(start, rules), 0)
    current, share = start, first.share
    for tries in range(1, _STARTS * _MOVES + 1):
        if watch.stop.is_set():
            break
        watch.on_progress(tries / (_STARTS * _MOVES), f"Searching: {tries:,} fields tried")
        if tries % _MOVES == 0:
            current, share = start, first.share
        trial = _nudged(current, generator)
        trial_share = _share(trial, rules) if _is_readable(trial) else np.inf
        if trial_share <= share + 0.004 * generator.standard_exponential():
            current, share = trial, trial_share
        if share < worst.share:
            worst = Finding(current, share, tries)
        if share < below - _CLEARLY:
            break
    return worst


def _nudged(scenario: Scenario, generator: np.random.Generator) -> Scenario:
    """One site at another level, or one point moved a little, moved far, or put near a site."""
    sites, xy = len(scenario.sites), scenario.positions
    if generator.random() < 0.15:
        return with_level(
            scenario, int(generator.integers(sites)), int(generator.integers(scenario.model.max_level)) + 1
        )
    point = int(generator.integers(len(xy)))
    anchor = xy[generator.integers(sites)] if generator.random() < 0.4 else xy[point]
    return moved(scenario, point, np.round(anchor + generator.normal(0, generator.choice([5.0, 15.0, 40.0]), 2)))


def _is_readable(scenario: Scenario) -> bool:
    """Whether the sites leave room for their labels, their circles are mostly in view, and each device is in reach."""
    sites, field = scenario.sites, scenario.field
    radii = np.array([scenario.model.radius(level) for level in sites.level])
    margins = np.minimum(sites.xy, [field.width, field.height] - sites.xy).min(axis=1)
    reaches = cdist(scenario.devices.xy, sites.xy) <= radii
    spread = pdist(sites.xy).min() >= _SITES_APART and (margins >= 0.7 * radii).all()
    return bool(spread and reaches.any(axis=1).all())


def _share(scenario: Scenario, rules: Sequence[str]) -> float:
    """At this size, trying every plan is quicker than the integer program."""
    problem = problem_of(scenario, reach_of(scenario).table).fixed_at(levels := scenario.sites.level)
    site, device, power = problem.table.links(np.arange(len(levels)), levels)
    gives = np.zeros((len(levels), len(problem.demand)))
    gives[site, device] = power
    plans = np.array(list(itertools.product((0, 1), repeat=len(levels))))
    optimum = np.minimum(plans[plans @ levels <= problem.allowance] @ gives, problem.demand).sum(axis=1).max()
    quality = max(problem.quality(ALGORITHMS[rule].solver(problem, Run()).levels) for rule in rules)
    return quality / float(optimum) if optimum else 2.0
