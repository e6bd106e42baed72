"""The bound by Lagrangian decomposition.

Each cluster G of devices chooses whole levels of its own for the sites that reach it, and pays a multiplier t[G,k] for
each offer k = (site i, level h) that it takes. The site earns the multipliers of all clusters, and pays a price m >= 0
for each level of the budget U. With Q_G the utility of the cluster's devices, every plan has

    Q <= sum_G max_S (Q_G(S) - sum_{k in S} t[G,k])  +  sum_i max(0, max_{k at i} (sum_G t[G,k] - m h_k))  +  m U

because the multipliers cancel when all choose as the plan does. This holds for any clusters, multipliers and price, and
with any upper bound in the place of a cluster's maximum. With t[G,k] = sum_{j in G} w_j a[k,j] it is at most the bound
of `dual.py`.

For the plans that take one offer, the same sum holds with its site and its clusters made to take it. If that is below a
plan in hand, the offer is fixed to zero. This is probing.

Guignard and Kim, "Lagrangean decomposition: a model yielding stronger Lagrangean bounds", Math. Programming, 1987.
"""

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.scenario.model import NOISE
from chargerplace.solvers.decomposition.admm import Admm
from chargerplace.solvers.decomposition.subproblem import upper_bound
from chargerplace.solvers.decomposition.thread_pool import ThreadPool


class Relaxation:
    """The sum for one set of multipliers. It is within `slack` of exact, unless a search exceeds `limit` look-ups."""

    def __init__(
        self, admm: Admm, multiplier: Floats, price: float, slack: float, limit: int, pool: ThreadPool
    ) -> None:
        self._admm, self._multiplier, self._pool = admm, multiplier, pool
        problem, clusters, count = admm.problem, admm.clusters, len(admm.clusters.first_copy) - 1
        self._slack, self._bounds = slack / admm.unit / count, np.empty(count)
        self.work = np.zeros(count, dtype=np.int64)
        """The look-ups of each cluster's search."""

        def search(cluster: int) -> None:
            self._bounds[cluster], self.work[cluster] = self._search(cluster, limit)

        pool.each(search, np.argsort(-np.diff(clusters.first_copy)).tolist())
        profit, best = admm.by_offer(multiplier) - price * problem.offers.levels, np.zeros(problem.site_count)
        np.maximum.at(best, problem.offers.sites, profit)
        self._reduced_cost = best[problem.offers.sites] - profit
        self.bound = float(self._bounds.sum() + best.sum() + price * problem.allowance) * admm.unit * (1 + NOISE)

    def excludes(self, offers: Ints, quality: float, limit: int) -> Bools:
        """For each of these offers, whether every plan that takes it is proven to be below `quality`."""
        clusters = self._admm.clusters
        gap = (self.bound - quality) / self._admm.unit - self._reduced_cost[offers]
        # An offer's larger copies come first, since they are likelier to settle it.
        order = np.lexsort((-np.diff(clusters.first_entry), clusters.offer))
        first, last = np.searchsorted(clusters.offer[order], [offers, offers + 1])
        owner = np.searchsorted(clusters.first_copy, np.arange(len(order)), "right") - 1

        def probe(number: int) -> None:
            for copy in order[first[number] : last[number]].tolist():
                if gap[number] > 0:
                    free = self._bounds[cluster := int(owner[copy])]
                    forced, _ = self._search(cluster, limit, copy, free - gap[number] - 2 * self._slack)
                    gap[number] -= max(0.0, free - forced)

        self._pool.each(probe, range(len(offers)))
        return np.less(gap, 0)

    def _search(self, cluster: int, limit: int, forced: int = -1, cutoff: float = -np.inf) -> tuple[float, int]:
        admm, search = self._admm, upper_bound.compiled()
        return search(
            admm.clusters, admm.columns, cluster, self._multiplier, admm.weights, self._slack, limit, forced, cutoff
        )
