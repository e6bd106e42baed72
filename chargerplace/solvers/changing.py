"""Changing a plan that is already installed: the best one that differs from it by a few levels at most.

The problem and IAA are from the journal version of the P3 paper (IEEE TMC 2018), as its authors' simulator has them.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.scenario.model import NOISE, TIE
from chargerplace.solvers import best, paper
from chargerplace.solvers.change_limit import ChangeLimit
from chargerplace.solvers.greedy import greedy_pass
from chargerplace.solvers.problem import Problem
from chargerplace.solvers.run import Run, Solution


def iaa(problem: Problem, run: Run, limit: ChangeLimit) -> Solution:
    """Run TCA. While too many levels differ, lower the raised site that loses least, and raise a random lowered one.

    The authors assume that both plans spend the same. Here either half is left out where it has no site or no budget.
    No guarantee.
    """
    levels, generator = paper.tca(problem, run).levels.copy(), np.random.default_rng(run.seed)
    while limit.changes(levels) > limit.most:
        if len(raised := np.flatnonzero(levels > limit.previous)):
            levels[_least_missed(problem, levels, raised)] -= 1
        if len(lowered := np.flatnonzero(levels < limit.previous)) and levels.sum() < problem.allowance:
            levels[generator.choice(lowered)] += 1
    return Solution(levels)


def best_within(problem: Problem, run: Run, limit: ChangeLimit) -> Solution:
    """`best` with the limit on changes. It is never below IAA."""
    return best.run_best(_Search(problem, run, limit))


def exact_within(problem: Problem, run: Run, limit: ChangeLimit) -> Solution:
    return best.run_exact(_Search(problem, replace(run, time_limit=run.time_limit or best.EXACT_SECONDS), limit))


SOLVERS = {"best": best_within, "exact": exact_within, "iaa": iaa}


class _Search(best.Search):
    limit: ChangeLimit

    def __init__(self, problem: Problem, run: Run, limit: ChangeLimit) -> None:
        super().__init__(replace(problem, offers_idle=True), run, limit)

    def first_plan(self) -> Ints:
        return iaa(self.problem, self.run, self.limit).levels

    def starts(self) -> Iterator[Ints]:
        problem, levels = self.problem, self.limit.previous.copy()
        while levels.sum() > problem.allowance:
            levels[_least_missed(problem, levels, np.flatnonzero(levels))] -= 1
        room = min(problem.allowance, int(levels.sum()) + self.limit.most - self.limit.changes(levels))
        yield from [greedy_pass(replace(problem, allowance=room), start=levels).levels_after(), self.baseline]
        if self.run.start is not None:
            yield self.run.start

    def polished(self, levels: Ints) -> Ints:
        """The plan without the changes that gain nothing, since each is work for someone."""
        problem, previous, levels = self.problem, self.limit.previous, levels.copy()
        residual, slight = problem.demand - problem.table.received(levels), NOISE * problem.quality(levels)
        changed = np.flatnonzero(levels != previous)
        for site in changed[np.argsort((previous - levels)[changed], kind="stable")]:
            step = int(np.sign(previous[site] - levels[site]))
            for level in range(previous[site], levels[site], -step):
                after = residual + problem.table.received(np.array([levels[site]]), np.array([site]))
                after -= problem.table.received(np.array([level]), np.array([site]))
                fits = levels.sum() + level - levels[site] <= problem.allowance
                if fits and (np.maximum(after, 0) - np.maximum(residual, 0)).sum() <= slight:
                    levels[site], residual = level, after
                    break
        return levels


def _least_missed(problem: Problem, levels: Ints, sites: Ints) -> int:
    """The site that loses least by one level less, and the earliest on a tie."""
    table = problem.table
    residual = problem.demand - table.received(levels)
    charger, device, power = table.links(sites, levels[sites])
    still = (
        np.arange(len(charger)) - np.searchsorted(charger, charger)
        < (table.end[sites, levels[sites] - 1] - table.end[sites, 0])[charger]
    )
    lost: Floats = np.where(still, power / levels[sites][charger], power)
    loss = np.bincount(charger, np.maximum(residual[device] + lost, 0) - np.maximum(residual[device], 0), len(sites))
    return int(sites[np.argmax(loss <= loss.min() * (1 + TIE))])
