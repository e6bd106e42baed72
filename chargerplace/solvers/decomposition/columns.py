"""The clusters' half of an ADMM step: each keeps a pool of columns, and a convex combination of them.

A column is a set of copies, at most one for each site. Columns only steer the multipliers, so the bound does not depend
on which are kept. The combination moves by pairwise Frank-Wolfe steps: Lacoste-Julien and Jaggi, "On the global linear
convergence of Frank-Wolfe optimization variants", NeurIPS 2015.
"""

from typing import NamedTuple

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.solvers.compiled import Kernel, helper
from chargerplace.solvers.decomposition.layout import Clusters, Indices

_TOLERANCE = 1e-9
_STEPS = 8


class Columns(NamedTuple):
    """Cluster g has the rows `first[g]:first[g + 1]`. Row r is the column `copies[r, :length[r]]`."""

    first: Ints
    copies: Indices
    length: Ints
    utility: Floats
    share: Floats
    """Its coefficient in the cluster's convex combination."""
    profit: Floats
    """Utility less multipliers, as last scored."""


def empty_columns(rows: Ints, width: int) -> Columns:
    """So many rows for each cluster, all of them empty."""
    first, total = np.r_[0, np.cumsum(rows)], int(rows.sum())
    share = np.zeros(total)
    share[first[:-1]] = 1
    copies, length = np.zeros((total, width), dtype=np.uint32), np.zeros(total, dtype=np.int64)
    return Columns(first, copies, length, np.zeros(total), share, np.zeros(total))


@helper
def best_column(columns: Columns, cluster: int, multiplier: Floats) -> int:
    """Score the cluster's columns, and return the row of the best."""
    copies, length, profit = columns.copies, columns.length, columns.profit
    best, most = 0, -np.inf
    for row in range(np.uint64(columns.first[cluster]), np.uint64(columns.first[cluster + 1])):
        value = columns.utility[row]
        for k in range(length[row]):
            value -= multiplier[copies[row, k]]
        profit[row] = value
        if value > most:
            best, most = int(np.int64(row)), value
    return best


@helper
def add_column(columns: Columns, cluster: int, taken: Ints, count: int, profit: float, multiplier: Floats) -> None:
    """Put a column in the place of the worst that has no share, if there is one and it fits."""
    worst, least = -1, np.inf
    for row in range(columns.first[cluster], columns.first[cluster + 1]):
        value = columns.profit[row] if columns.length[row] else -np.inf
        if columns.share[row] == 0 and value < least:
            worst, least = row, value
    if worst >= 0 and count <= columns.copies.shape[1]:
        columns.length[worst], columns.profit[worst], columns.utility[worst] = count, profit, profit
        for k in range(count):
            columns.copies[worst, k] = taken[k]
            columns.utility[worst] += multiplier[taken[k]]


@helper
def _switch(clusters: Clusters, copy: int, residual: Floats, sign: float) -> float:
    """Switch a copy on (1) or off (-1), and return the change in utility."""
    change = 0.0
    for e in range(np.uint64(clusters.first_entry[copy]), np.uint64(clusters.first_entry[copy + 1])):
        before = residual[clusters.member[e]]
        residual[clusters.member[e]] = after = before - sign * clusters.power[e]
        change += max(before, 0.0) - max(after, 0.0)
    return change


@helper
def _local_search(
    clusters: Clusters, columns: Columns, cluster: int, row: int, multiplier: Floats, to_beat: float
) -> None:
    """From a kept column, add, drop or swap one copy at a time while that pays. Keep the result if it is the best."""
    low, high = clusters.first_copy[cluster], clusters.first_copy[cluster + 1]
    first_entry, member, power, site = clusters.first_entry, clusters.member, clusters.power, clusters.site
    residual = clusters.demand[clusters.first_member[cluster] : clusters.first_member[cluster + 1]].copy()
    taken, count, profit = np.empty(high - low + 1, dtype=np.int64), columns.length[row], columns.profit[row]
    for k in range(count):
        taken[k] = columns.copies[row, k]
        _switch(clusters, taken[k], residual, 1.0)
    unmet = np.empty(len(residual))
    slot = unchanged = 0
    while unchanged <= count:
        # The slot past the last is empty, so that filling it adds a copy.
        slot = (slot + 1) % (count + 1)
        old = taken[slot] if slot < count else -1
        old_gain = -_switch(clusters, old, residual, -1.0) - multiplier[old] if old >= 0 else 0.0
        new, most = (old, old_gain + _TOLERANCE) if old_gain > -_TOLERANCE else (-1, 0.0)
        for j in range(len(residual)):
            unmet[j] = max(residual[j], 0.0)
        for copy in range(low, high):
            gain = -multiplier[copy]
            for e in range(np.uint64(first_entry[copy]), np.uint64(first_entry[copy + 1])):
                gain += min(power[e], unmet[member[e]])
            if gain > most:
                free = True
                for k in range(count):
                    free &= k == slot or site[taken[k]] != site[copy]
                if free:
                    new, most = copy, gain
        unchanged += 1
        if new >= 0:
            _switch(clusters, new, residual, 1.0)
        if new != old:
            profit, unchanged = profit + most - old_gain, 0
            count += int(old < 0) - int(new < 0)
            taken[slot] = new if new >= 0 else taken[count]
    if profit > to_beat + _TOLERANCE:
        add_column(columns, cluster, taken, count, profit, multiplier)


@Kernel
def frank_wolfe(
    clusters: Clusters,
    columns: Columns,
    low: int,
    high: int,
    multiplier: Floats,
    penalty: Floats,
    usage: Floats,
    offset: int,
) -> None:
    """For the clusters `low:high`, shift shares from the worst column in use to the best.

    `usage` is how much of each copy the combination takes, and its `multiplier` rises by `penalty` for each unit more.
    Both are updated. First it looks for a new column, from the one in use that `offset` picks.
    """
    copies, length, share, profit = columns.copies, columns.length, columns.share, columns.profit
    for cluster in range(low, high):
        first, rows = columns.first[cluster], columns.first[cluster + 1] - columns.first[cluster]
        best, row = best_column(columns, cluster, multiplier), offset % rows
        while share[first + row] == 0:
            row = (row + 1) % rows
        _local_search(clusters, columns, cluster, first + row, multiplier, profit[best])
        for _ in range(_STEPS):
            best = worst = best_column(columns, cluster, multiplier)
            for row in range(first, first + rows):
                if share[row] > 0 and profit[row] < profit[worst]:
                    worst = row
            if profit[best] - profit[worst] < _TOLERANCE:
                break
            curvature = _TOLERANCE
            for a in range(length[best]):
                curvature += penalty[copies[best, a]]
            for b in range(length[worst]):
                shared = False
                for a in range(length[best]):
                    shared |= copies[best, a] == copies[worst, b]
                curvature += penalty[copies[worst, b]] * (-1 if shared else 1)
            step = min(share[worst], (profit[best] - profit[worst]) / curvature)
            for row, change in ((best, step), (worst, -step)):
                share[row] += change
                for k in range(length[row]):
                    usage[copies[row, k]] += change
                    multiplier[copies[row, k]] += change * penalty[copies[row, k]]
