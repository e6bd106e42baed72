"""The one lazy greedy loop. Every greedy algorithm is a choice of candidates and of score for it."""

from dataclasses import dataclass

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.scenario.model import NOISE, TIE
from chargerplace.solvers.compiled import Kernel, helper
from chargerplace.solvers.problem import Problem


@dataclass(frozen=True, eq=False)
class Pass:
    """One run of the loop. It records only the picks: `gains_after` works out any step's scores on demand."""

    problem: Problem
    per_unit: bool
    """Whether the score is gain per unit of power, or plain gain."""
    start: Ints | None
    """For a top-up, the levels that it raises one at a time. Otherwise each candidate is a separate charger."""
    sites: Ints
    levels: Ints
    picks: Ints
    gains: Floats

    @property
    def below(self) -> Ints:
        """The level that each candidate replaces."""
        return np.zeros_like(self.levels) if self.start is None else self.levels - 1

    def levels_after(self, steps: int | None = None) -> Ints:
        """The highest level of each site after some picks, or all."""
        levels = self.problem.nothing() if self.start is None else self.start.copy()
        np.maximum.at(levels, self.sites[self.picks[:steps]], self.levels[self.picks[:steps]])
        return levels

    def received_after(self, steps: int) -> Floats:
        """The power at each device as the loop counts it. Two picks of one site both add power, except in a top-up."""
        if self.start is not None:
            return self.problem.table.received(self.levels_after(steps))
        return self.problem.table.received(self.levels[self.picks[:steps]], self.sites[self.picks[:steps]])

    def paid_after(self, steps: int) -> int:
        """The levels paid for so far."""
        paid = 0 if self.start is None else self.start.sum()
        return int(paid + (self.levels - self.below)[self.picks[:steps]].sum())

    def gains_after(self, steps: int) -> Floats:
        """What each candidate would add next, or NaN for one that is not on offer."""
        unmet = self.problem.unmet(self.received_after(steps))
        gains = marginal_gains(self.problem, unmet, self.sites, self.levels, self.below)
        gains[self.picks[:steps]] = np.nan
        if self.start is not None:
            gains[self.below != self.levels_after(steps)[self.sites]] = np.nan
        return gains


def greedy_pass(problem: Problem, *, per_unit: bool = False, start: Ints | None = None) -> Pass:
    """Take the best-scoring candidate that fits, until none that fits adds quality.

    Scores only fall as chargers are added, so an old score is an upper bound, and only a candidate whose bound could
    still win is scored again (Minoux, "Accelerated greedy algorithms for maximizing submodular set functions", 1978).
    Among scores within a relative 1e-9 of the best, the earlier site wins, then the lower level.
    """
    sites, levels = problem.choices()
    if start is None:
        unmet, allowance = problem.demand.copy(), problem.allowance
        below, offered = np.zeros_like(levels), np.ones(len(sites), dtype=bool)
    else:
        unmet, allowance = problem.unmet(problem.table.received(start)), problem.allowance - int(start.sum())
        below, offered = levels - 1, levels == start[sites] + 1
    table = problem.table
    picks, gains = _loop.sized(len(table.device) * problem.max_level)(
        table.end, table.device, table.base, problem.demand, unmet,
        sites, levels, below, offered, allowance, per_unit, TIE, NOISE,
    )  # fmt: skip
    return Pass(problem, per_unit, start, sites, levels, picks, gains)


def marginal_gains(problem: Problem, unmet: Floats, sites: Ints, levels: Ints, below: Ints) -> Floats:
    """What raising each site from `below` to `levels` adds, when the devices lack `unmet`."""
    table = problem.table
    work = len(table.device) * problem.max_level
    return _all_gains.sized(work)(table.end, table.device, table.base, unmet, sites, levels, below)


@helper
def _gain(end: Ints, device: Ints, base: Floats, unmet: Floats, site: int, level: int, below: int) -> float:
    total = 0.0
    for e in range(end[site, 0], end[site, below]):
        total += min(base[e] * (level - below), unmet[device[e]])
    for e in range(end[site, below], end[site, level]):
        total += min(base[e] * level, unmet[device[e]])
    return total


@Kernel
def _all_gains(end: Ints, device: Ints, base: Floats, unmet: Floats, sites: Ints, levels: Ints, below: Ints) -> Floats:
    gains = np.empty(len(sites))
    for c in range(len(sites)):
        gains[c] = _gain(end, device, base, unmet, sites[c], levels[c], below[c])
    return gains


@helper
def _set_bound(tree: Floats, candidate: int, score: float) -> None:
    node = len(tree) // 2 + candidate
    tree[node] = score
    while node > 1:
        node //= 2
        tree[node] = max(tree[2 * node], tree[2 * node + 1])


@helper
def _first_reaching(tree: Floats, score: float) -> int:
    node, leaves = 1, len(tree) // 2
    while node < leaves:
        node = 2 * node if tree[2 * node] >= score else 2 * node + 1
    return node - leaves


@Kernel
def _loop(
    end: Ints,
    device: Ints,
    base: Floats,
    demand: Floats,
    unmet: Floats,
    sites: Ints,
    levels: Ints,
    below: Ints,
    offered: Bools,
    allowance: int,
    per_unit: bool,
    tie: float,
    noise: float,
) -> tuple[Ints, Floats]:
    # The bounds sit in a tournament tree in candidate order. Unlike a heap, it finds the earliest of many tied
    # candidates without looking at the others.
    count, leaves = len(sites), 1
    while leaves < count:
        leaves *= 2
    tree, scored_at, gain = np.zeros(2 * leaves), np.full(count, -1), np.zeros(count)
    for c in range(count):
        cost = levels[c] - below[c]
        if offered[c] and cost <= allowance:
            scored_at[c], gain[c] = 0, _gain(end, device, base, unmet, sites[c], levels[c], below[c])
            tree[leaves + c] = gain[c] / cost if per_unit else gain[c]
    for node in range(leaves - 1, 0, -1):
        tree[node] = max(tree[2 * node], tree[2 * node + 1])
    picks, step = np.empty(count, dtype=np.int64), 0

    while allowance > 0 and tree[1] > 0:
        c = _first_reaching(tree, tree[1])
        if scored_at[c] == step:
            c = _first_reaching(tree, tree[1] * (1 - tie))
        site, level, cost = sites[c], levels[c], levels[c] - below[c]
        if scored_at[c] != step:
            # A site's other levels read the same entries, so scoring them now spares fetching those again.
            while c > 0 and sites[c - 1] == site:
                c -= 1
            while c < count and sites[c] == site:
                if tree[leaves + c] > 0 and scored_at[c] != step:
                    scored_at[c], cost = step, levels[c] - below[c]
                    gain[c] = _gain(end, device, base, unmet, site, levels[c], below[c]) if cost <= allowance else 0.0
                    _set_bound(tree, c, gain[c] / cost if per_unit else gain[c])
                c += 1
            continue

        for e in range(end[site, 0], end[site, level]):
            j = device[e]
            lack = unmet[j] - base[e] * (cost if e < end[site, below[c]] else level)
            unmet[j] = lack if lack > noise * demand[j] else 0.0
        picks[step] = c
        step += 1
        allowance -= cost
        _set_bound(tree, c, 0.0)
        if c + 1 < count and sites[c + 1] == site and below[c + 1] == level:
            _set_bound(tree, c + 1, np.inf)
    return picks[:step], gain[picks[:step]]
