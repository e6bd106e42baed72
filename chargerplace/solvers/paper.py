"""The algorithms and baselines of the P3 paper, under its equation and algorithm numbers.

S. Zhang, Z. Qian, F. Kong, J. Wu and S. Lu, "P3: Joint Optimization of Charger Placement and Power Allocation for
Wireless Power Transfer", IEEE INFOCOM 2015. Each costs a few lazy greedy passes: close to linear in the table's size.
"""

import numpy as np

from chargerplace.basics.arrays import Ints
from chargerplace.scenario.model import TIE
from chargerplace.solvers.greedy import Pass, greedy_pass, marginal_gains
from chargerplace.solvers.problem import Problem
from chargerplace.solvers.run import Run, Solution, better


def gpa(problem: Problem, run: Run) -> Solution:
    """Algorithm 1: with one level for all, keep adding the site of largest gain.

    It reaches 1 - 1/e of the best plan at that level. If no level is given, it tries each and keeps the best.
    """
    levels = [run.level] if run.level else range(1, problem.max_level + 1)
    passes = [greedy_pass(problem.fixed_at(level)) for level in levels]
    plans = [one.levels_after() for one in passes]
    winner = better(problem, plans)
    return next(Solution(plan, passes=(one,)) for plan, one in zip(plans, passes, strict=True) if plan is winner)


def gain(problem: Problem, run: Run) -> Solution:
    """Eq. 5: keep adding the affordable site of largest gain. No guarantee: see Fig. 4(a)."""
    return _best_of(problem, greedy_pass(problem))


def ratio(problem: Problem, run: Run) -> Solution:
    """Eq. 6: keep adding the affordable site of largest gain per unit of power. No guarantee: see Fig. 4(b)."""
    return _best_of(problem, greedy_pass(problem, per_unit=True))


def two_choice(problem: Problem, run: Run) -> Solution:
    """Algorithm 2: the better of `gain` and `ratio`. It reaches (1 - 1/e)/2 of the best plan at the same levels."""
    return _best_of(problem, greedy_pass(problem), greedy_pass(problem, per_unit=True))


def fla(problem: Problem, run: Run) -> Solution:
    """Fix each site at its best stand-alone quality per unit of power, then run Algorithm 2. No guarantee."""
    return two_choice(problem.fixed_at(_stand_alone_levels(problem)), run)


def tca(problem: Problem, run: Run) -> Solution:
    """Algorithm 3: both passes over every (site, level) pair, each cut to one level a site and then topped up.

    It reaches (1 - 1/e)/(2L) of the best plan.
    """
    passes: list[Pass] = []
    for per_unit in (False, True):
        first = greedy_pass(problem, per_unit=per_unit)
        passes += [first, greedy_pass(problem, start=first.levels_after())]
    return Solution(better(problem, (top_up.levels_after() for top_up in passes[1::2])), passes=tuple(passes))


def random_plan(problem: Problem, run: Run) -> Solution:
    """Random levels at random sites, until the budget is used or every site is at the top. No guarantee."""
    generator = np.random.default_rng(run.seed)
    levels, left = problem.nothing(), problem.allowance
    sites = generator.permutation(np.flatnonzero(problem.allowed.any(axis=1)))
    for site, level in zip(sites, generator.integers(1, problem.max_level + 1, len(sites)), strict=True):
        levels[site] = min(level, left)
        left -= levels[site]
    # If the sites ran out first, the rest goes to random ones that have room.
    room = np.repeat(sites, problem.max_level - levels[sites])
    np.add.at(levels, generator.permutation(room)[:left], 1)
    return Solution(levels)


def _best_of(problem: Problem, *passes: Pass) -> Solution:
    return Solution(better(problem, (one.levels_after() for one in passes)), passes=passes)


def _stand_alone_levels(problem: Problem) -> Ints:
    sites, levels = problem.choices()
    worth = np.zeros(problem.allowed.shape)
    worth[sites, levels] = marginal_gains(problem, problem.demand, sites, levels, np.zeros_like(levels)) / levels
    tied = worth >= worth.max(axis=1, keepdims=True) * (1 - TIE)
    highest: Ints = problem.max_level - np.argmax(tied[:, ::-1], axis=1)
    return highest
