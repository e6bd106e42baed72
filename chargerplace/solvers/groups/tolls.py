"""Steering the tolls of `relaxation.py` towards the lowest bound, by the alternating direction method of multipliers.

In a step, each group mixes its kept choices so that it uses u[G,k] of offer k, and the sites answer with x_k. Both
sides bear a penalty s[G,k] (u - x)^2 / 2, where s is the stiffness. Then the toll rises by s (u - x).
"""

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.scenario.model import NOISE
from chargerplace.solvers.dual import Dual
from chargerplace.solvers.groups.choices import no_choices, remix
from chargerplace.solvers.groups.crew import THREADS, Crew
from chargerplace.solvers.groups.layout import cut
from chargerplace.solvers.problem import Problem

_STIFFNESS, _OVERSHOOT = 0.5, 1.5
_ROWS, _WIDTH = 64, 96
_FIRST_MIXES = 8
_ENTRIES_PER_TASK = 500_000
_STRIDE = 7_919
"""A prime, so that the turns go round all rows."""


class Tolls:
    """They start from the weights of `dual`. Power is counted in mean demands, without the devices out of reach."""

    def __init__(self, problem: Problem, dual: Dual, levels: Ints, crew: Crew) -> None:
        offers = problem.offers
        reached = np.flatnonzero(np.bincount(offers.power.indices))
        demand = np.minimum(problem.demand, offers.power.sum(axis=0))[reached]
        self.problem, self._crew, self.unit = problem, crew, float(demand.mean())
        self.power, self._demand = sparse.csr_array(offers.power[:, reached] / self.unit), demand / self.unit
        self.weights, self._price = dual.weights[reached], dual.price / self.unit
        self.taken = (levels[offers.sites] == offers.levels).astype(float)
        """x, by offer."""
        self._open_power, self._copy, self._turn = self.power, np.arange(self.power.nnz), 0
        self._toll: Floats = self.power.data * self.weights[self.power.indices]

    def regroup(self, label: Ints, still_open: Bools) -> None:
        """Go on with these groups and offers. A toll is handed on through its devices; kept choices start afresh."""
        power, copy = self._open_power, self._copy
        parts = power.data * self.weights[power.indices]
        parts += power.data * ((self._toll - np.bincount(copy, parts)) / np.bincount(copy, power.data))[copy]
        kept, starts = np.repeat(still_open, np.diff(power.indptr)), np.cumsum(np.diff(power.indptr) * still_open)
        self._open_power = sparse.csr_array((power.data[kept], power.indices[kept], np.r_[0, starts]), power.shape)
        self._crew.check_in()
        self.groups, self._copy = cut(self._open_power, self.problem.offers.sites, self._demand, label)
        self._toll = np.bincount(self._copy, parts[kept]).astype(float)
        self._stiffness = _STIFFNESS * np.sqrt(np.bincount(self._copy, power.data[kept]) + 1e-6)
        self._use, copies = np.zeros(len(self._toll)), np.diff(self.groups.first_copy)
        self.choices = no_choices(np.minimum(_ROWS, 8 + 2 * copies), min(_WIDTH, int(copies.max())))
        for _ in range(_FIRST_MIXES):
            self._remix()

    def stepped(self, steps: int) -> tuple[Floats, float]:
        """The tolls and the price over some steps, as a mean that favours the later. It is steadier than the last."""
        toll, price = np.zeros(len(self._toll)), 0.0
        for weight in np.arange(1, steps + 1) / (steps * (steps + 1) / 2):
            self._remix()
            self._answer()
            toll, price = toll + weight * self._toll, price + weight * self._price
        return toll, price

    def by_offer(self, by_copy: Floats) -> Floats:
        return np.bincount(self.groups.offer, by_copy, len(self.taken)).astype(float)

    def _remix(self) -> None:
        groups, mix, count = self.groups, remix.compiled(), len(self.groups.first_copy) - 1
        toll = self._toll + self._stiffness * (self._use - self.taken[groups.offer])
        tasks = min(count, THREADS * (1 + len(groups.power) // _ENTRIES_PER_TASK))
        self._turn += _STRIDE

        def task(number: int) -> None:
            low, high = number * count // tasks, (number + 1) * count // tasks
            mix(groups, self.choices, low, high, toll, self._stiffness, self._use, self._turn)

        self._crew.each(task, list(range(tasks)))

    def _answer(self) -> None:
        """The sites' half of a step: the nearest x with one offer a site and within the budget.

        x may be negative. That leaves an unused offer's tolls as high as its site allows, which shortens the searches.
        """
        sites, levels, offer = self.problem.offers.sites, self.problem.offers.levels, self.groups.offer
        use, stiffness = _OVERSHOOT * self._use + (1 - _OVERSHOOT) * self.taken[offer], self.by_offer(self._stiffness)
        give = (stiffness > 0) / np.maximum(stiffness, NOISE)
        free = self.by_offer(self._toll + self._stiffness * use) * give
        over, site_give = np.bincount(sites, free) - 1, np.maximum(np.bincount(sites, give), NOISE)
        level_give, all_give = np.bincount(sites, levels * give), (levels**2 * give).sum()
        overspent, price = (levels * free).sum() - self.problem.allowance, self._price
        for _ in range(3):  # Newton's method. The rent is the multiplier of a site's limit of one offer.
            rent = np.maximum(0, over - price * level_give) / site_give
            slope = max(all_give - (level_give**2 / site_give)[rent > 0].sum(), 0.1 * all_give)
            price = max(0.0, price + (overspent - price * all_give - (rent * level_give).sum()) / slope)
        rent = np.maximum(0, over - price * level_give) / site_give
        self.taken, self._price = free - (price * levels + rent[sites]) * give, price
        self._toll = self._toll + self._stiffness * (use - self.taken[offer])
