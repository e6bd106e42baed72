"""An upper bound on one cluster's profit, by depth-first branch and bound over its copies.

At a node, device j still lacks r_j, and a free copy c would give it g[c,j] = min(power, r_j). Two facts prune:

- Utility is submodular, so a copy with sum_j g[c,j] <= multiplier_c never pays further down.
- For any weights w in [0, 1], what can still be won is at most

      sum_j (1 - w_j) r_j  +  sum_i max(0, max_{c at site i} (sum_j w_j g[c,j] - multiplier_c)).

  A node inherits its weights and takes a few deflected subgradient steps of Polyak's length. A copy that would by
  itself pull this sum below the incumbent is dropped, which is reduced-cost fixing.

Camerini, Fratta and Maffioli, "On improving relaxation methods by modified gradient techniques", 1975.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.solvers.compiled import Kernel, helper
from chargerplace.solvers.decomposition.columns import Columns, add_column, best_column
from chargerplace.solvers.decomposition.layout import Clusters, Indices

_ROOT_STEPS, _STEPS = 20, 3
_DEFLECTION, _STEP_LENGTH = 0.5, 1.2


class _Path(NamedTuple):
    """The nodes from the root to the one at hand, by depth. A row of `free` has `free_count` copies."""

    residual: Floats
    weight: Floats
    free: Ints
    free_count: Ints
    branch: Ints
    profit: Floats
    bound: Floats


class _Node(NamedTuple):
    """Work space for one node. Its free copy k gives `amount[e]` to `device[e]` for e in `start[k]:start[k+1]`."""

    start: NDArray[np.uint64]
    device: Indices
    amount: Floats
    gain: Floats
    weighted_gain: Floats
    site_best: Ints
    """Of the site's copies up to this one, that with the largest weighted gain."""
    supply: Floats
    direction: Floats


@Kernel
def upper_bound(
    clusters: Clusters,
    columns: Columns,
    cluster: int,
    multiplier: Floats,
    weights: Floats,
    slack: float,
    limit: int,
    forced: int,
    cutoff: float,
) -> tuple[float, int]:
    """A bound within `slack` of the best profit, and the look-ups that it took. Better columns met are kept.

    After `limit` look-ups it returns the highest bound of the nodes still open, which is true but looser.
    Unless `forced` is negative, only columns with that copy count. It does not prove a bound below `cutoff`.
    """
    path, node = _root(clusters, cluster, weights, forced)
    best, depth, work = cutoff, 0, 0
    if forced < 0:
        best = max(best, columns.profit[best_column(columns, cluster, multiplier)])
    else:
        path.profit[0] = _take(clusters, forced, path.residual[0]) - multiplier[forced]
    while depth >= 0:
        if path.profit[depth] > best:
            best = path.profit[depth]
            if forced < 0:
                add_column(columns, cluster, path.branch, depth, best, multiplier)
        work += _gather(clusters, multiplier, path, node, depth)
        steps = _STEPS if work >= len(node.amount) else _ROOT_STEPS
        excess, lookups = _tighten(clusters.site, multiplier, path, node, depth, best + slack, steps)
        work += lookups
        if path.bound[depth] <= best + slack:
            depth -= 1
            continue
        if work > limit:
            for above in range(depth + 1):
                best = max(best, path.bound[above])
            break
        copy = _branching_copy(clusters.site, path, node, depth, excess)
        if copy < 0:
            depth -= 1
        else:
            _branch(clusters, multiplier, path, node, depth, copy)
            depth += 1
    return best + slack, work


@helper
def _root(clusters: Clusters, cluster: int, weights: Floats, forced: int) -> tuple[_Path, _Node]:
    low, high, first = clusters.first_copy[cluster], clusters.first_copy[cluster + 1], clusters.first_member[cluster]
    site, size, copies = clusters.site, clusters.first_member[cluster + 1] - first, high - low
    depths, entries = 2, clusters.first_entry[high] - clusters.first_entry[low] + 1
    for c in range(low + 1, high):
        depths += site[c] != site[c - 1]
    path = _Path(
        np.empty((depths, size)), np.empty((depths, size)), np.empty((depths, copies), np.int64),
        np.empty(depths, np.int64), np.empty(depths, np.int64), np.empty(depths), np.empty(depths),
    )  # fmt: skip
    node = _Node(
        np.zeros(copies + 1, np.uint64), np.empty(entries, np.uint32), np.empty(entries),
        np.empty(copies), np.empty(copies), np.empty(copies, np.int64), np.empty(size), np.empty(size),
    )  # fmt: skip
    for j in range(size):
        path.residual[0, j], path.weight[0, j] = clusters.demand[first + j], weights[clusters.members[first + j]]
    path.free_count[0], path.profit[0], path.bound[0] = 0, 0.0, np.inf
    for c in range(low, high):
        path.free[0, path.free_count[0]] = c
        path.free_count[0] += forced < 0 or site[c] != site[forced]
    return path, node


@helper
def _gather(clusters: Clusters, multiplier: Floats, path: _Path, node: _Node, depth: int) -> int:
    """Fill the work space, drop the copies that no longer pay, and return the look-ups."""
    residual, weight, free = path.residual[depth], path.weight[depth], path.free[depth]
    count = work = 0
    for k in range(path.free_count[depth]):
        c, end, total = free[k], node.start[count], 0.0
        for e in range(np.uint64(clusters.first_entry[c]), np.uint64(clusters.first_entry[c + 1])):
            amount = min(clusters.power[e], residual[clusters.member[e]])
            node.device[end], node.amount[end] = clusters.member[e], amount
            end += np.uint64(amount > 0)
            total += amount
        work += clusters.first_entry[c + 1] - clusters.first_entry[c]
        if total > multiplier[c]:
            free[count], node.gain[count], node.start[count + 1] = c, total - multiplier[c], end
            count += 1
    path.free_count[depth] = count
    for j in range(len(residual)):
        node.supply[j] = node.direction[j] = 0.0
    for e in range(node.start[count]):
        node.supply[node.device[e]] += node.amount[e]
    for j in range(len(residual)):  # A device that cannot be overfilled is counted exactly with a weight of 1.
        weight[j] = 1.0 if node.supply[j] <= residual[j] else weight[j]
    return work


@helper
def _tighten(
    site: Ints, multiplier: Floats, path: _Path, node: _Node, depth: int, target: float, steps: int
) -> tuple[float, int]:
    """Lower the node's bound towards the target. Return how far the last sum was above it, and the look-ups."""
    residual, weight, count = path.residual[depth], path.weight[depth], path.free_count[depth]
    excess, work = 0.0, 0
    for step in range(steps):
        work += int(np.int64(node.start[count])) + 4 * (len(residual) + count)
        value = path.profit[depth] + _dual_value(site, multiplier, node, path.free[depth], count, residual, weight)
        path.bound[depth], excess = min(path.bound[depth], value), value - target
        if path.bound[depth] <= target or step == steps - 1:
            break
        norm = 1e-12
        for j in range(len(residual)):
            slope = (node.supply[j] - residual[j]) / (residual[j] + 1e-12) + _DEFLECTION * node.direction[j]
            blocked = (weight[j] >= 1 and slope < 0) or (weight[j] <= 0 and slope > 0)
            node.direction[j] = slope = 0.0 if blocked else slope
            norm += slope * slope * residual[j]
        length = _STEP_LENGTH * excess / norm
        for j in range(len(residual)):
            weight[j] = min(1.0, max(0.0, weight[j] - length * node.direction[j]))
    return excess, work


@helper
def _dual_value(
    site: Ints, multiplier: Floats, node: _Node, free: Ints, count: int, residual: Floats, weight: Floats
) -> float:
    """The sum at the top of this file. It leaves in `supply` what the sites' best copies give each device."""
    value, best = 0.0, 0
    for j in range(len(residual)):
        value += (1 - weight[j]) * residual[j]
        node.supply[j] = 0.0
    for k in range(count):
        total = -multiplier[free[k]]
        for e in range(node.start[k], node.start[k + 1]):
            total += weight[node.device[e]] * node.amount[e]
        node.weighted_gain[k] = total
        best = k if total > node.weighted_gain[best] or site[free[k]] != site[free[best]] else best
        node.site_best[k] = best
        if (k == count - 1 or site[free[k + 1]] != site[free[k]]) and node.weighted_gain[best] > 0:
            value += node.weighted_gain[best]
            for e in range(node.start[best], node.start[best + 1]):
                node.supply[node.device[e]] += node.amount[e]
    return value


@helper
def _branching_copy(site: Ints, path: _Path, node: _Node, depth: int, excess: float) -> int:
    """The copy of largest gain, or -1. Those whose reduced cost is at least `excess` get a gain of 0."""
    free, count = path.free[depth], path.free_count[depth]
    chosen, most, best = -1, -np.inf, 0
    for k in range(count - 1, -1, -1):
        if k == count - 1 or site[free[k]] != site[free[k + 1]]:
            best = node.site_best[k]
        if max(0.0, node.weighted_gain[best]) - node.weighted_gain[k] >= excess:
            node.gain[k] = 0.0
        elif node.gain[k] > most:
            chosen, most = free[k], node.gain[k]
    return chosen


@helper
def _branch(clusters: Clusters, multiplier: Floats, path: _Path, node: _Node, depth: int, copy: int) -> None:
    """Make the child that takes the copy. This node comes up again afterwards, without it."""
    free, count, child = path.free[depth], path.free_count[depth], depth + 1
    path.free_count[depth] = path.free_count[child] = 0
    for k in range(count):
        c = free[k]
        if c != copy and node.gain[k] > 0:
            free[path.free_count[depth]] = path.free[child, path.free_count[child]] = c
            path.free_count[depth] += 1
            path.free_count[child] += clusters.site[c] != clusters.site[copy]
    for j in range(path.residual.shape[1]):
        path.residual[child, j], path.weight[child, j] = path.residual[depth, j], path.weight[depth, j]
    path.profit[child] = path.profit[depth] + _take(clusters, copy, path.residual[child]) - multiplier[copy]
    path.branch[depth], path.bound[child] = copy, path.bound[depth]


@helper
def _take(clusters: Clusters, copy: int, residual: Floats) -> float:
    """Take what a copy gives off the residual demand, and return how much that is."""
    total = 0.0
    for e in range(np.uint64(clusters.first_entry[copy]), np.uint64(clusters.first_entry[copy + 1])):
        amount = min(clusters.power[e], residual[clusters.member[e]])
        residual[clusters.member[e]] -= amount
        total += amount
    return total
