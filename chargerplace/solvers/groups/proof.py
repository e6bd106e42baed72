"""Ever lower bounds: settle the tolls, rule offers out, and draw the groups again as large as their searches allow."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Bools, Ints
from chargerplace.solvers.dual import Dual
from chargerplace.solvers.groups.crew import Crew
from chargerplace.solvers.groups.drawing import drawn, likeness, strongest
from chargerplace.solvers.groups.relaxation import Relaxation
from chargerplace.solvers.groups.tolls import Tolls
from chargerplace.solvers.problem import Problem
from chargerplace.solvers.run import PROOF, Run

_LARGEST = 1_500_000
"""In non-zero coefficients. Beyond it, drawing the groups takes too much memory, and too long to be interrupted."""
_SITES_PER_DEVICE = 60
_FIRST_SIZE = 32
_STEPS, _LOOKUPS_PER_STEP = 20, 8
"""The steps of the tolls between two exact searches, and roughly how often a step reads the table."""
_LOOKUPS, _EASY = 100_000_000, 5_000_000
"""The most that the search of one group may take, about a tenth of a second, and what counts as quick."""
_SLACK, _SETTLED = 0.01, 0.05
"""Shares of the gap: what the searches may leave open, and what three rounds must close for the groups to stay."""
_LIKELY = 0.03
_SAMPLE, _FRUITFUL = 40, 0.3


def suits(problem: Problem) -> bool:
    """Whether the problem is small and sparse enough to be cut into groups."""
    power, sites = problem.offers.power, problem.offers.sites
    highest = np.diff(sites, append=-1) != 0
    links, devices = np.diff(power.indptr)[highest].sum(), np.count_nonzero(np.bincount(power.indices))
    return bool(0 < power.nnz <= _LARGEST and links <= _SITES_PER_DEVICE * devices)


class Proof:
    """Its work raises `OutOfTime` when the run is over. `quality` is always that of a plan in hand."""

    def __init__(self, problem: Problem, dual: Dual, levels: Ints, run: Run) -> None:
        self._crew, self._generator = Crew(run), np.random.default_rng(run.seed)
        self._tolls, self._sites = Tolls(problem, dual, levels, self._crew), problem.offers.sites
        self._cells = self._sites[strongest(sparse.csr_array(self._tolls.power.T))]
        self._load = np.full(len(self._cells), 1 / _FIRST_SIZE)
        self.bound = dual.bound
        self.open = np.ones(len(self._sites), dtype=bool)
        """The offers that are not ruled out."""
        self.lookups = 0
        """Roughly what the present groups have cost."""

    def likely(self) -> Bools:
        """The few offers that the relaxation takes a part of. The best plans are made mostly of these."""
        return self._tolls.taken > _LIKELY

    def bounds(self, quality: float) -> Iterator[float]:
        """Draw new groups, and yield the lowest bound after each round, until they have given what they can."""
        tolls, crew = self._tolls, self._crew
        crew.check_in()
        label = drawn(likeness(tolls.power, self._sites, tolls.taken), self._cells, self._load, crew.check_in)
        tolls.regroup(label, self.open)
        lowest, self.lookups = [math.inf] * 4, 0
        while True:
            found = Relaxation(tolls, *tolls.stepped(_STEPS), _SLACK * (self.bound - quality), _LOOKUPS, crew)
            self.lookups += int(found.work.sum()) + _STEPS * _LOOKUPS_PER_STEP * len(tolls.groups.power)
            if found.bound < lowest[-1]:
                self._best = found
            lowest.append(self._best.bound)
            # The relaxation leaves out the plans with an offer that is ruled out. Those are below `quality`.
            self.bound = min(self.bound, max(found.bound, quality))
            yield self.bound
            if self.bound <= quality * (1 + PROOF) or lowest[-4] - lowest[-1] <= _SETTLED * (lowest[-1] - quality):
                break
        growth = np.select([found.work > _LOOKUPS, found.work > _EASY], [0.7, 1.4], 2.8)
        self._load = 1 / (growth * np.bincount(label))[label]

    def rule_out(self, quality: float) -> None:
        """Close the offers that no better plan takes, unless a sample shows that there are too few to pay."""
        doubtful = self._generator.permutation(np.flatnonzero(self.open & ~self.likely()))
        for offers in np.split(doubtful, [_SAMPLE]):
            closed = self._best.rules_out(offers, quality, _EASY)
            self.open[offers[closed]] = False
            if closed.sum() < _FRUITFUL * len(offers):
                return
