"""A first plan: keep buying the charger that fills most lack for its price."""

import heapq

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.solvers.compiled import Kernel
from chargerplace.solvers.cover.problem import Core


def greedy_cover(core: Core, cap: float = np.inf, start: Bools | None = None) -> Bools:
    """Within the cap. Lacks only fall, so an old score is a ceiling, and only the best one is scored again."""
    shares, weight = core.shares, (core.worth / np.bincount(core.owner))[core.owner]
    first, row = (column.astype(np.int64) for column in (shares.indptr, shares.indices))
    chosen = core.nothing() if start is None else start.copy()
    lack = np.maximum(0, 1 - core.by_row @ chosen.astype(float))
    _picks.sized(3 * shares.nnz)(first, row, shares.data, weight, core.cost, cap - core.spent(chosen), lack, chosen)
    return core.without_idle(chosen)


@Kernel
def _picks(
    first: Ints, row: Ints, share: Floats, weight: Floats, cost: Floats, cap: float, lack: Floats, chosen: Bools
) -> None:
    heap = [(-np.inf, site) for site in range(len(cost))]
    while heap:
        site = heapq.heappop(heap)[1]
        gain = 0.0
        for e in range(first[site], first[site + 1]):
            gain += weight[row[e]] * min(share[e], lack[row[e]])
        if gain <= 0 or chosen[site] or cost[site] > cap:
            continue
        if heap and (-gain / cost[site], site) > heap[0]:
            heapq.heappush(heap, (-gain / cost[site], site))
            continue
        chosen[site] = True
        cap -= cost[site]
        for e in range(first[site], first[site + 1]):
            lack[row[e]] = max(0.0, lack[row[e]] - share[e])
