"""The bound by groups.

Each group G of devices chooses whole levels of its own for the sites that reach it, and pays a toll t[G,k] for each
offer k = (site i, level h) that it takes. The site earns the tolls of all groups, and pays a price m >= 0 for each
level of the budget U. With Q_G the utility of the group's devices, every plan has

    Q <= sum_G max_S (Q_G(S) - sum_{k in S} t[G,k])  +  sum_i max(0, max_{k at i} (sum_G t[G,k] - m h_k))  +  m U

because the tolls cancel when all choose as the plan does. This holds for any groups, tolls and price, and with any
ceiling in the place of a group's maximum. With the tolls sum_{j in G} w_j a[k,j] it is at most the bound of `dual.py`.

For the plans that take one offer, the same sum holds with its site and its groups made to take it. If that is below a
plan in hand, the offer is ruled out.
"""

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.scenario.model import NOISE
from chargerplace.solvers.groups.crew import Crew
from chargerplace.solvers.groups.search import ceiling
from chargerplace.solvers.groups.tolls import Tolls


class Relaxation:
    """The sum for one set of tolls. It is within `slack` of exact, unless a search exceeds `limit` look-ups."""

    def __init__(self, tolls: Tolls, toll: Floats, price: float, slack: float, limit: int, crew: Crew) -> None:
        self._tolls, self._toll, self._crew = tolls, toll, crew
        problem, groups, count = tolls.problem, tolls.groups, len(tolls.groups.first_copy) - 1
        self._slack, self._ceilings = slack / tolls.unit / count, np.empty(count)
        self.work = np.zeros(count, dtype=np.int64)
        """The look-ups of each group's search."""

        def search(group: int) -> None:
            self._ceilings[group], self.work[group] = self._search(group, limit)

        crew.each(search, np.argsort(-np.diff(groups.first_copy)).tolist())
        profit, best = tolls.by_offer(toll) - price * problem.offers.levels, np.zeros(problem.site_count)
        np.maximum.at(best, problem.offers.sites, profit)
        self._regret = best[problem.offers.sites] - profit
        self.bound = float(self._ceilings.sum() + best.sum() + price * problem.allowance) * tolls.unit * (1 + NOISE)

    def rules_out(self, offers: Ints, quality: float, limit: int) -> Bools:
        """For each of these offers, whether every plan that takes it is proven to be below `quality`."""
        groups = self._tolls.groups
        room = (self.bound - quality) / self._tolls.unit - self._regret[offers]
        # An offer's larger copies come first, since they are likelier to settle it.
        order = np.lexsort((-np.diff(groups.first_entry), groups.offer))
        first, last = np.searchsorted(groups.offer[order], [offers, offers + 1])
        owner = np.searchsorted(groups.first_copy, np.arange(len(order)), "right") - 1

        def probe(number: int) -> None:
            for copy in order[first[number] : last[number]].tolist():
                if room[number] > 0:
                    free = self._ceilings[group := int(owner[copy])]
                    forced, _ = self._search(group, limit, copy, free - room[number] - 2 * self._slack)
                    room[number] -= max(0.0, free - forced)

        self._crew.each(probe, list(range(len(offers))))
        return np.less(room, 0)

    def _search(self, group: int, limit: int, forced: int = -1, enough: float = -np.inf) -> tuple[float, int]:
        tolls, search = self._tolls, ceiling.compiled()
        return search(tolls.groups, tolls.choices, group, self._toll, tolls.weights, self._slack, limit, forced, enough)
