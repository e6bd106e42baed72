"""Ever lower bounds: let the multipliers converge, fix offers, and cluster again, as coarsely as the searches allow."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Bools, Ints
from chargerplace.solvers.decomposition.admm import Admm
from chargerplace.solvers.decomposition.clustering import cluster_labels, device_features, row_argmax
from chargerplace.solvers.decomposition.relaxation import Relaxation
from chargerplace.solvers.decomposition.thread_pool import ThreadPool
from chargerplace.solvers.dual import Dual
from chargerplace.solvers.problem import Problem
from chargerplace.solvers.run import PROOF

_LARGEST = 1_500_000
"""In non-zero coefficients. Beyond it, clustering takes too much memory, and too long to be interrupted."""
_FIRST_SIZE = 32
_STEPS, _LOOKUPS_PER_STEP = 20, 8
"""The ADMM steps of a round, which ends in an exact search, and roughly how often a step reads the table."""
_LOOKUPS, _EASY = 100_000_000, 5_000_000
"""The most that the search of one cluster may take, about a tenth of a second, and what counts as quick."""
_SLACK = 0.01
"""The share of the gap that the searches may leave open."""
_LIKELY = 0.03
_SAMPLE, _FIXED_SHARE = 40, 0.3


def is_decomposable(problem: Problem, sites_per_device: int) -> bool:
    """Whether the problem is small and sparse enough to be split into clusters."""
    power, sites = problem.offers.power, problem.offers.sites
    highest = np.diff(sites, append=-1) != 0
    links, devices = np.diff(power.indptr)[highest].sum(), np.count_nonzero(np.bincount(power.indices))
    return bool(0 < power.nnz <= _LARGEST and links <= sites_per_device * devices)


class Decomposition:
    """Its work raises `OutOfTime` when the run is over. `quality` is always that of a plan in hand."""

    def __init__(self, problem: Problem, dual: Dual, levels: Ints, pool: ThreadPool, seed: int = 0) -> None:
        self._pool, self._generator = pool, np.random.default_rng(seed)
        self._admm, self._sites = Admm(problem, dual, levels, pool), problem.offers.sites
        self._strongest_site = self._sites[row_argmax(sparse.csr_array(self._admm.power.T))]
        self._load = np.full(len(self._strongest_site), 1 / _FIRST_SIZE)
        self.bound = dual.bound
        self.free = np.ones(len(self._sites), dtype=bool)
        """The offers that are not fixed to zero."""
        self.lookups = 0
        """Roughly what the present clusters have cost."""

    def likely(self) -> Bools:
        """The few offers that the relaxation takes a part of. The best plans are made mostly of these."""
        return self._admm.consensus > _LIKELY

    def bounds(self, quality: float, tolerance: float = 0.05) -> Iterator[float]:
        """Cluster afresh, and yield the lowest bound after each round, until three close less than this of the gap."""
        admm, pool = self._admm, self._pool
        pool.checkpoint()
        features = device_features(admm.power, self._sites, admm.consensus)
        label = cluster_labels(features, self._strongest_site, self._load, pool.checkpoint)
        admm.recluster(label, self.free)
        lowest, self.lookups = [math.inf] * 4, 0
        while True:
            found = Relaxation(admm, *admm.iterate(_STEPS), _SLACK * (self.bound - quality), _LOOKUPS, pool)
            self.lookups += int(found.work.sum()) + _STEPS * _LOOKUPS_PER_STEP * len(admm.clusters.power)
            if found.bound < lowest[-1]:
                self._best = found
            lowest.append(self._best.bound)
            # The relaxation leaves out the plans with an offer that is fixed. Those are below `quality`.
            self.bound = min(self.bound, max(found.bound, quality))
            yield self.bound
            if self.bound <= quality * (1 + PROOF) or lowest[-4] - lowest[-1] <= tolerance * (lowest[-1] - quality):
                break
        growth = np.select([found.work > _LOOKUPS, found.work > _EASY], [0.7, 1.4], 2.8)
        self._load = 1 / (growth * np.bincount(label))[label]

    def fix_offers(self, quality: float) -> None:
        """Fix the offers that no better plan takes, unless a sample shows that there are too few to pay."""
        doubtful = self._generator.permutation(np.flatnonzero(self.free & ~self.likely()))
        for offers in np.split(doubtful, [_SAMPLE]):
            excluded = self._best.excludes(offers, quality, _EASY)
            self.free[offers[excluded]] = False
            if excluded.sum() < _FIXED_SHARE * len(offers):
                return
