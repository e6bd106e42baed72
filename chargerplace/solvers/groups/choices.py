"""The good choices that each group keeps between steps, and the mix of them that it offers to the sites.

A choice is a set of copies, at most one for each site. Choices only steer the tolls, so the bound does not depend on
which are kept.
"""

from typing import NamedTuple

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.solvers.compiled import Kernel, helper
from chargerplace.solvers.groups.layout import Groups, Indices

_SLIGHT = 1e-9
_SHIFTS = 8


class Choices(NamedTuple):
    """Group g has the rows `first[g]:first[g + 1]`. Row r is the choice `copies[r, :length[r]]`."""

    first: Ints
    copies: Indices
    length: Ints
    utility: Floats
    share: Floats
    """The part of the group's mix."""
    profit: Floats
    """Utility less tolls, as last scored."""


def no_choices(rows: Ints, width: int) -> Choices:
    """So many rows for each group, all of which choose nothing."""
    first, total = np.r_[0, np.cumsum(rows)], int(rows.sum())
    share = np.zeros(total)
    share[first[:-1]] = 1
    copies, length = np.zeros((total, width), dtype=np.uint32), np.zeros(total, dtype=np.int64)
    return Choices(first, copies, length, np.zeros(total), share, np.zeros(total))


@helper
def scored(choices: Choices, group: int, toll: Floats) -> int:
    """Score the group's choices, and return the row of the best."""
    copies, length, profit = choices.copies, choices.length, choices.profit
    best, most = 0, -np.inf
    for row in range(np.uint64(choices.first[group]), np.uint64(choices.first[group + 1])):
        value = choices.utility[row]
        for k in range(length[row]):
            value -= toll[copies[row, k]]
        profit[row] = value
        if value > most:
            best, most = int(np.int64(row)), value
    return best


@helper
def keep(choices: Choices, group: int, taken: Ints, count: int, profit: float, toll: Floats) -> None:
    """Put a choice in the place of the worst that is not in the mix, if there is one and it fits."""
    worst, least = -1, np.inf
    for row in range(choices.first[group], choices.first[group + 1]):
        value = choices.profit[row] if choices.length[row] else -np.inf
        if choices.share[row] == 0 and value < least:
            worst, least = row, value
    if worst >= 0 and count <= choices.copies.shape[1]:
        choices.length[worst], choices.profit[worst], choices.utility[worst] = count, profit, profit
        for k in range(count):
            choices.copies[worst, k] = taken[k]
            choices.utility[worst] += toll[taken[k]]


@helper
def _switch(groups: Groups, copy: int, lack: Floats, sign: float) -> float:
    """Switch a copy on (1) or off (-1), and return the change in utility."""
    change = 0.0
    for e in range(np.uint64(groups.first_entry[copy]), np.uint64(groups.first_entry[copy + 1])):
        before = lack[groups.member[e]]
        lack[groups.member[e]] = after = before - sign * groups.power[e]
        change += max(before, 0.0) - max(after, 0.0)
    return change


@helper
def _climb(groups: Groups, choices: Choices, group: int, row: int, toll: Floats, to_beat: float) -> None:
    """From a kept choice, add, drop or swap one copy at a time while that pays. Keep the result if it is the best."""
    low, high = groups.first_copy[group], groups.first_copy[group + 1]
    first_entry, member, power, site = groups.first_entry, groups.member, groups.power, groups.site
    lack = groups.demand[groups.first_member[group] : groups.first_member[group + 1]].copy()
    taken, count, profit = np.empty(high - low + 1, dtype=np.int64), choices.length[row], choices.profit[row]
    for k in range(count):
        taken[k] = choices.copies[row, k]
        _switch(groups, taken[k], lack, 1.0)
    wanted = np.empty(len(lack))
    slot = unchanged = 0
    while unchanged <= count:
        # The slot past the last is empty, so that filling it adds a copy.
        slot = (slot + 1) % (count + 1)
        old = taken[slot] if slot < count else -1
        held = -_switch(groups, old, lack, -1.0) - toll[old] if old >= 0 else 0.0
        new, most = (old, held + _SLIGHT) if held > -_SLIGHT else (-1, 0.0)
        for j in range(len(lack)):
            wanted[j] = max(lack[j], 0.0)
        for copy in range(low, high):
            gain = -toll[copy]
            for e in range(np.uint64(first_entry[copy]), np.uint64(first_entry[copy + 1])):
                gain += min(power[e], wanted[member[e]])
            if gain > most:
                free = True
                for k in range(count):
                    free &= k == slot or site[taken[k]] != site[copy]
                if free:
                    new, most = copy, gain
        unchanged += 1
        if new >= 0:
            _switch(groups, new, lack, 1.0)
        if new != old:
            profit, unchanged = profit + most - held, 0
            count += int(old < 0) - int(new < 0)
            taken[slot] = new if new >= 0 else taken[count]
    if profit > to_beat + _SLIGHT:
        keep(choices, group, taken, count, profit, toll)


@Kernel
def remix(
    groups: Groups, choices: Choices, low: int, high: int, toll: Floats, stiffness: Floats, use: Floats, turn: int
) -> None:
    """For the groups `low:high`, shift shares from the worst choice in the mix to the best: pairwise Frank-Wolfe steps.

    `use` is how much of each copy the mix takes, and its `toll` rises by `stiffness` for each unit more. Both are
    updated. First it looks for a new choice, from the one in the mix that `turn` picks.
    """
    copies, length, share, profit = choices.copies, choices.length, choices.share, choices.profit
    for group in range(low, high):
        first, rows = choices.first[group], choices.first[group + 1] - choices.first[group]
        best, row = scored(choices, group, toll), turn % rows
        while share[first + row] == 0:
            row = (row + 1) % rows
        _climb(groups, choices, group, first + row, toll, profit[best])
        for _ in range(_SHIFTS):
            best = worst = scored(choices, group, toll)
            for row in range(first, first + rows):
                if share[row] > 0 and profit[row] < profit[worst]:
                    worst = row
            if profit[best] - profit[worst] < _SLIGHT:
                break
            curvature = _SLIGHT
            for a in range(length[best]):
                curvature += stiffness[copies[best, a]]
            for b in range(length[worst]):
                shared = False
                for a in range(length[best]):
                    shared |= copies[best, a] == copies[worst, b]
                curvature += stiffness[copies[worst, b]] * (-1 if shared else 1)
            step = min(share[worst], (profit[best] - profit[worst]) / curvature)
            for row, change in ((best, step), (worst, -step)):
                share[row] += change
                for k in range(length[row]):
                    use[copies[row, k]] += change
                    toll[copies[row, k]] += change * stiffness[copies[row, k]]
