"""The multipliers of `relaxation.py`, steered to the lowest bound by the alternating direction method of multipliers.

In a step, each cluster combines its columns so that it uses u[G,k] of offer k, and the sites answer with x_k. Both
sides pay r[G,k] (u - x)^2 / 2, where r is the penalty. Then the multiplier rises by r (u - x).

This is consensus ADMM with over-relaxation: Boyd, Parikh, Chu, Peleato and Eckstein, "Distributed optimization and
statistical learning via the alternating direction method of multipliers", 2011.
"""

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.scenario.model import NOISE
from chargerplace.solvers.decomposition.columns import empty_columns, frank_wolfe
from chargerplace.solvers.decomposition.layout import split
from chargerplace.solvers.decomposition.thread_pool import THREADS, ThreadPool
from chargerplace.solvers.dual import Dual
from chargerplace.solvers.problem import Problem

_PENALTY, _OVER_RELAXATION = 0.5, 1.5
_COLUMNS, _COLUMN_LENGTH = 64, 96
_WARM_UP_STEPS = 8
_ENTRIES_PER_TASK = 500_000
_STRIDE = 7_919
"""A prime, so that the local search starts from every column in turn."""


class Admm:
    """It starts from the weights of `dual`. Power is counted in mean demands, without the devices out of reach."""

    def __init__(self, problem: Problem, dual: Dual, levels: Ints, pool: ThreadPool) -> None:
        offers = problem.offers
        reached = np.flatnonzero(np.bincount(offers.power.indices))
        demand = np.minimum(problem.demand, offers.power.sum(axis=0))[reached]
        self.problem, self._pool, self.unit = problem, pool, float(demand.mean())
        self.power, self._demand = sparse.csr_array(offers.power[:, reached] / self.unit), demand / self.unit
        self.weights, self._price = dual.weights[reached], dual.price / self.unit
        self.consensus = (levels[offers.sites] == offers.levels).astype(float)
        """x, by offer."""
        self._free_power, self._copy, self._offset = self.power, np.arange(self.power.nnz), 0
        self._multiplier: Floats = self.power.data * self.weights[self.power.indices]

    def recluster(self, label: Ints, free: Bools) -> None:
        """Go on with these clusters and offers. A multiplier is handed on through its devices; columns start afresh."""
        power, copy = self._free_power, self._copy
        parts = power.data * self.weights[power.indices]
        parts += power.data * ((self._multiplier - np.bincount(copy, parts)) / np.bincount(copy, power.data))[copy]
        kept, starts = np.repeat(free, np.diff(power.indptr)), np.cumsum(np.diff(power.indptr) * free)
        self._free_power = sparse.csr_array((power.data[kept], power.indices[kept], np.r_[0, starts]), power.shape)
        self._pool.checkpoint()
        self.clusters, self._copy = split(self._free_power, self.problem.offers.sites, self._demand, label)
        self._multiplier = np.bincount(self._copy, parts[kept]).astype(float)
        self._penalty = _PENALTY * np.sqrt(np.bincount(self._copy, power.data[kept]) + 1e-6)
        self._usage, copies = np.zeros(len(self._multiplier)), np.diff(self.clusters.first_copy)
        self.columns = empty_columns(np.minimum(_COLUMNS, 8 + 2 * copies), min(_COLUMN_LENGTH, int(copies.max())))
        for _ in range(_WARM_UP_STEPS):
            self._update_clusters()

    def iterate(self, steps: int) -> tuple[Floats, float]:
        """The multipliers and the price, as a mean over some steps that favours the later. The last is less steady."""
        multiplier, price = np.zeros(len(self._multiplier)), 0.0
        for weight in np.arange(1, steps + 1) / (steps * (steps + 1) / 2):
            self._update_clusters()
            self._update_sites()
            multiplier, price = multiplier + weight * self._multiplier, price + weight * self._price
        return multiplier, price

    def by_offer(self, by_copy: Floats) -> Floats:
        return np.bincount(self.clusters.offer, by_copy, len(self.consensus)).astype(float)

    def _update_clusters(self) -> None:
        clusters, kernel, count = self.clusters, frank_wolfe.compiled(), len(self.clusters.first_copy) - 1
        multiplier = self._multiplier + self._penalty * (self._usage - self.consensus[clusters.offer])
        tasks = min(count, THREADS * (1 + len(clusters.power) // _ENTRIES_PER_TASK))
        self._offset += _STRIDE

        def task(number: int) -> None:
            low, high = number * count // tasks, (number + 1) * count // tasks
            kernel(clusters, self.columns, low, high, multiplier, self._penalty, self._usage, self._offset)

        self._pool.each(task, range(tasks))

    def _update_sites(self) -> None:
        """Project onto the x with one offer a site and within the budget, and then move the multipliers.

        x may be negative. That leaves an unused offer's multipliers as high as its site allows, which shortens the
        searches of `subproblem.py`.
        """
        sites, levels, offer = self.problem.offers.sites, self.problem.offers.levels, self.clusters.offer
        usage = _OVER_RELAXATION * self._usage + (1 - _OVER_RELAXATION) * self.consensus[offer]
        penalty = self.by_offer(self._penalty)
        inverse = (penalty > 0) / np.maximum(penalty, NOISE)
        unconstrained = self.by_offer(self._multiplier + self._penalty * usage) * inverse
        excess = np.bincount(sites, unconstrained) - 1
        overspent = (levels * unconstrained).sum() - self.problem.allowance
        # The dual's Hessian: by site, between a site and the budget, and for the budget.
        diagonal, cross = np.maximum(np.bincount(sites, inverse), NOISE), np.bincount(sites, levels * inverse)
        corner, price = (levels**2 * inverse).sum(), self._price
        for _ in range(3):  # Newton's method on the price of the budget.
            site_price = np.maximum(0, excess - price * cross) / diagonal
            slope = max(corner - (cross**2 / diagonal)[site_price > 0].sum(), 0.1 * corner)
            price = max(0.0, price + (overspent - price * corner - (site_price * cross).sum()) / slope)
        site_price = np.maximum(0, excess - price * cross) / diagonal
        self.consensus, self._price = unconstrained - (price * levels + site_price[sites]) * inverse, price
        self._multiplier = self._multiplier + self._penalty * (usage - self.consensus[offer])
