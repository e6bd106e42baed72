"""A ceiling on one group's profit, by depth-first branch and bound over its copies.

At a node, device j still lacks r_j, and an open copy c would give it g[c,j] = min(power, r_j). Two facts prune:

- Utility is submodular, so a copy with sum_j g[c,j] <= toll_c never pays further down.
- For any weights w in [0, 1], what can still be won is at most

      sum_j (1 - w_j) r_j  +  sum_i max(0, max_{c at site i} (sum_j w_j g[c,j] - toll_c)).

  A node inherits its weights and takes a few subgradient steps. A copy that would by itself pull this sum below the
  best choice so far is closed.
"""

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.solvers.compiled import Kernel, helper
from chargerplace.solvers.groups.choices import Choices, keep, scored
from chargerplace.solvers.groups.layout import Groups

_ROOT_STEPS, _STEPS = 20, 3
_DEFLECTION, _OVERSHOOT = 0.5, 1.2


@helper
def _take(groups: Groups, copy: int, lack: Floats) -> float:
    """Take what a copy gives off the lack, and return how much that is."""
    total = 0.0
    for e in range(np.uint64(groups.first_entry[copy]), np.uint64(groups.first_entry[copy + 1])):
        amount = min(groups.power[e], lack[groups.member[e]])
        lack[groups.member[e]] -= amount
        total += amount
    return total


@Kernel
def ceiling(
    groups: Groups,
    choices: Choices,
    group: int,
    toll: Floats,
    weights: Floats,
    slack: float,
    limit: int,
    forced: int,
    enough: float,
) -> tuple[float, int]:
    """A ceiling within `slack` of the best profit, and the look-ups that it took. Better choices met are kept.

    After `limit` look-ups it returns the highest ceiling of the nodes still open, which is true but looser.
    Unless `forced` is negative, only choices with that copy count. It does not prove a ceiling below `enough`.
    """
    low, high, first = groups.first_copy[group], groups.first_copy[group + 1], groups.first_member[group]
    first_entry, member, power, site = groups.first_entry, groups.member, groups.power, groups.site
    size, copies, entries = groups.first_member[group + 1] - first, high - low, first_entry[high] - first_entry[low]
    depths = 2
    for c in range(low + 1, high):
        depths += site[c] != site[c - 1]
    # For each depth:
    lack, weight, open_copies = np.empty((depths, size)), np.empty((depths, size)), np.empty((depths, copies), np.int64)
    count, taken = np.empty(depths, np.int64), np.empty(depths, np.int64)
    profit, roof = np.empty(depths), np.empty(depths)
    # For the node at hand: open copy k gives gift[e] to taker[e], for e in start[k]:start[k + 1].
    start, taker, gift = np.zeros(copies + 1, np.uint64), np.empty(entries + 1, np.uint32), np.empty(entries + 1)
    gain, worth, leader = np.empty(copies), np.empty(copies), np.empty(copies, np.int64)
    given, direction = np.empty(size), np.empty(size)

    for j in range(size):
        lack[0, j], weight[0, j] = groups.demand[first + j], weights[groups.members[first + j]]
    count[0], profit[0], roof[0] = 0, 0.0, np.inf
    for c in range(low, high):
        open_copies[0, count[0]] = c
        count[0] += forced < 0 or site[c] != site[forced]
    best, depth, work = enough, 0, 0
    if forced < 0:
        best = max(best, choices.profit[scored(choices, group, toll)])
    else:
        profit[0] = _take(groups, forced, lack[0]) - toll[forced]
    while depth >= 0:
        if profit[depth] > best:
            best = profit[depth]
            if forced < 0:
                keep(choices, group, taken, depth, best, toll)
        r, w, live = lack[depth], weight[depth], open_copies[depth]
        n = 0
        for k in range(count[depth]):
            c, end, total = live[k], start[n], 0.0
            for e in range(np.uint64(first_entry[c]), np.uint64(first_entry[c + 1])):
                amount = min(power[e], r[member[e]])
                taker[end], gift[end] = member[e], amount
                end += np.uint64(amount > 0)
                total += amount
            work += first_entry[c + 1] - first_entry[c]
            if total > toll[c]:
                live[n], gain[n], start[n + 1] = c, total - toll[c], end
                n += 1
        for j in range(size):
            given[j] = direction[j] = 0.0
        for e in range(start[n]):
            given[taker[e]] += gift[e]
        for j in range(size):
            w[j] = 1.0 if given[j] <= r[j] else w[j]

        excess, steps = 0.0, _STEPS if work > entries else _ROOT_STEPS
        for step in range(steps):
            work += int(np.int64(start[n])) + 4 * (size + n)
            value = profit[depth]
            for j in range(size):
                value += (1 - w[j]) * r[j]
                given[j] = 0.0
            lead = 0
            for k in range(n):
                total = -toll[live[k]]
                for e in range(start[k], start[k + 1]):
                    total += w[taker[e]] * gift[e]
                worth[k] = total
                lead = k if total > worth[lead] or site[live[k]] != site[live[lead]] else lead
                leader[k] = lead
                if (k == n - 1 or site[live[k + 1]] != site[live[k]]) and worth[lead] > 0:
                    value += worth[lead]
                    for e in range(start[lead], start[lead + 1]):
                        given[taker[e]] += gift[e]
            roof[depth], excess = min(roof[depth], value), value - best - slack
            if roof[depth] <= best + slack or step == steps - 1:
                break
            norm = 1e-12
            for j in range(size):
                slope = (given[j] - r[j]) / (r[j] + 1e-12) + _DEFLECTION * direction[j]
                direction[j] = slope = 0.0 if (w[j] >= 1 and slope < 0) or (w[j] <= 0 and slope > 0) else slope
                norm += slope * slope * r[j]
            stride = _OVERSHOOT * excess / norm
            for j in range(size):
                w[j] = min(1.0, max(0.0, w[j] - stride * direction[j]))
        if roof[depth] <= best + slack:
            depth -= 1
            continue
        if work > limit:
            for above in range(depth + 1):
                best = max(best, roof[above])
            break

        branch, most = -1, -np.inf
        for k in range(n - 1, -1, -1):
            if k < n - 1 and site[live[k]] == site[live[k + 1]]:
                leader[k] = leader[k + 1]
            if max(0.0, worth[leader[k]]) - worth[k] >= excess:
                gain[k] = 0.0
            elif gain[k] > most:
                branch, most = live[k], gain[k]
        if branch < 0:
            depth -= 1
            continue
        # The child takes the copy. This node comes up again afterwards, without it.
        count[depth] = count[depth + 1] = 0
        for k in range(n):
            c = live[k]
            if c != branch and gain[k] > 0:
                live[count[depth]] = open_copies[depth + 1, count[depth + 1]] = c
                count[depth] += 1
                count[depth + 1] += site[c] != site[branch]
        for j in range(size):
            lack[depth + 1, j], weight[depth + 1, j] = r[j], w[j]
        profit[depth + 1] = profit[depth] + _take(groups, branch, lack[depth + 1]) - toll[branch]
        taken[depth], roof[depth + 1] = branch, roof[depth]
        depth += 1
    return best + slack, work
