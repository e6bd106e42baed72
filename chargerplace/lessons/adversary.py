"""A seeded search for a small scenario on which an algorithm does badly."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.physics.reach import reach_of
from chargerplace.planning.plan import Plan
from chargerplace.planning.posing import problem_of
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.ground import Field
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.run import Run

_FIELD = Field(300, 300)
_SITES, _DEVICES = 5, 10
_STARTS, _MOVES = 6, 900
_GPA_LEVEL = 2


@dataclass(frozen=True)
class Finding:
    plan: Plan
    optimum: Plan
    """Proven by `exact`, under the same rule for levels as the algorithm has."""
    history: list[float]
    """The lowest share so far after each try. The first is that of the random start."""

    @property
    def share(self) -> float:
        return self.plan.quality / self.optimum.quality


def find_counterexample(algorithm: str, seed: int, watch: Watch | None = None) -> Finding:
    """Anneal on the positions from a few random starts. The work is counted, so one seed always gives one result."""
    watch, settings = watch or Watch(), Settings(algorithm, level=_GPA_LEVEL).effective()
    generator = np.random.default_rng(checks.seed(seed))
    worst, history = None, list[float]()
    for _ in range(_STARTS):
        current = _random_start(generator, settings)
        plans = _all_plans(current, settings)
        share = np.inf
        for move in range(_MOVES):
            trial = _nudged(current, generator) if move else current
            trial_share = _share(trial, settings, plans)
            if trial_share <= share + 0.02 * (1 - move / _MOVES) * generator.standard_exponential():
                current, share = trial, trial_share
            if not history or share < history[-1]:
                worst = current
            history.append(min([share, *history[-1:]]))
            watch.on_progress(len(history) / (_STARTS * _MOVES), f"Worst so far: {history[-1]:.0%} of the optimum")
            if watch.stop.is_set():
                break
    assert worst is not None
    found = worst.replace(name=f"Trap for {settings.method.title}, seed {seed}")
    optimum = solve_with(found, Settings("exact", fixed_levels=settings.method.levels != "chosen"))
    return Finding(solve_with(found, settings), optimum, history)


def _random_start(generator: np.random.Generator, settings: Settings) -> Scenario:
    """Random places and own levels, with a low and a high level among them. One device starts beside a site."""
    top = Scenario().model.max_level
    levels = settings.level or generator.permutation([1, top, *generator.integers(1, top + 1, _SITES - 2)])
    xy = _FIELD.rounded(generator.random((_SITES + _DEVICES, 2)) * _FIELD.side)
    xy[-1] = xy[0] + 5
    scenario = Scenario(
        description="Synthetic. Found by a search that moves the points until the algorithm does badly.",
        field=_FIELD,
        sites=Sites.at(xy[:_SITES], levels),
        devices=Devices.at(xy[_SITES:].clip(0, _FIELD.side), 0.03),
    )
    return scenario.replace(budget=top * scenario.model.p_min)


def _nudged(scenario: Scenario, generator: np.random.Generator) -> Scenario:
    """One point moved a little, moved far, or put near a point of the other kind."""
    is_site = generator.random() < 0.3
    points, others = (scenario.sites, scenario.devices) if is_site else (scenario.devices, scenario.sites)
    xy, row = points.xy.copy(), generator.integers(len(points))
    anchor = others.xy[generator.integers(len(others))] if generator.random() < 0.4 else xy[row]
    xy[row] = _FIELD.rounded(anchor + generator.normal(0, generator.choice([4.0, 15.0, 45.0]), 2)).clip(0, _FIELD.side)
    return scenario.replace(**{f"{points.noun}s": replace(points, xy=xy)})


def _all_plans(scenario: Scenario, settings: Settings) -> Ints:
    """Every plan within the budget, under the algorithm's rule for levels."""
    every_level = range(scenario.model.max_level + 1)
    options = [every_level if settings.method.levels == "chosen" else (0, own) for own in scenario.sites.level]
    plans = np.array(list(itertools.product(*options)))
    affordable: Ints = plans[plans.sum(axis=1) <= scenario.model.levels_in(scenario.budget)]
    return affordable


def _share(scenario: Scenario, settings: Settings, plans: Ints) -> float:
    """The algorithm's share of the optimum. At this size, trying every plan is quicker than the integer program."""
    problem = problem_of(scenario, reach_of(scenario).table)
    sites, levels = problem.choices()
    choice, device, power = problem.table.links(sites, levels)
    gives: Floats = np.zeros((_SITES, problem.max_level + 1, _DEVICES))
    gives[sites[choice], levels[choice], device] = power
    optimum = np.minimum(gives[np.arange(_SITES), plans].sum(axis=1), problem.demand).sum(axis=1).max()
    held = problem.fixed_at(problem.own_levels) if settings.fixed_levels else problem
    quality = problem.quality(settings.method.solver(held, Run(level=settings.level)).levels)
    return quality / float(optimum) if optimum else 2.0
