"""A first plan: keep buying the charger that fills most deficit for its price."""

import heapq

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.solvers.compiled import Kernel
from chargerplace.solvers.cover.problem import ReducedProblem, csr_parts


def greedy_cover(reduced: ReducedProblem, cap: float = np.inf, start: Bools | None = None) -> Bools:
    """Within the cap. Deficits only fall, so an old score is an upper bound, and only the best one is scored again."""
    weight = (reduced.worth / np.bincount(reduced.owner))[reduced.owner]
    chosen = reduced.nothing() if start is None else start.copy()
    deficit = np.maximum(0, 1 - reduced.by_row @ chosen.astype(float))
    left = cap - reduced.spent(chosen)
    _picks.sized(3 * reduced.shares.nnz)(*csr_parts(reduced.shares), weight, reduced.cost, left, deficit, chosen)
    return reduced.without_idle(chosen)


@Kernel
def _picks(
    first: Ints, row: Ints, share: Floats, weight: Floats, cost: Floats, cap: float, deficit: Floats, chosen: Bools
) -> None:
    heap = [(-np.inf, site) for site in range(len(cost))]
    while heap:
        site = heapq.heappop(heap)[1]
        gain = 0.0
        for e in range(first[site], first[site + 1]):
            gain += weight[row[e]] * min(share[e], deficit[row[e]])
        if gain <= 0 or chosen[site] or cost[site] > cap:
            continue
        if heap and (-gain / cost[site], site) > heap[0]:
            heapq.heappush(heap, (-gain / cost[site], site))
            continue
        chosen[site] = True
        cap -= cost[site]
        for e in range(first[site], first[site + 1]):
            deficit[row[e]] = max(0.0, deficit[row[e]] - share[e])
