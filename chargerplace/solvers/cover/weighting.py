"""A cheaper plan in which every device still works, by row-weighting local search.

It stays just below the cost of the best plan so far. In each step it picks a row that is short, adds the site that
fills most weighted deficit for its price, drops the chargers that lose least, and raises the weight of every row still
short. Shares are whole numbers here, rounded down, so that the scores never drift.
"""

from collections.abc import Callable

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.solvers.compiled import Kernel, helper
from chargerplace.solvers.cover.problem import ReducedProblem, csr_parts

_ONE = 2**24
_LOOKUPS_PER_BATCH = 5_000_000
_SAMPLED = 150
"""In a larger plan, the charger to drop is the best of this many in a row."""

# The state is three arrays, so that the helpers stay short. These are the rows of each.
_SCORE, _CHANGED, _SLOT, _ON, _GAIN = range(5)
_DEFICIT, _WEIGHT, _PLACE, _SHORT, _SERVED = range(5)
_COUNT, _SHORT_COUNT, _STEP = range(3)
Matrix = tuple[Ints, Ints, Ints]


def lookups_per_step(reduced: ReducedProblem) -> int:
    """A measure of a step's size, in entries of the matrix. The default work is counted in it."""
    per_row = np.diff(reduced.by_row.indptr).astype(float)
    return 200 + int(2 * (per_row**2).sum() / len(reduced.cost))


def row_weighting_search(
    reduced: ReducedProblem, start: Bools, seed: int, keep_going: Callable[[int, Bools], bool], steps: float = np.inf
) -> Bools:
    """Search from a plan in which every device works. `keep_going` is told the steps so far, and the best plan.

    It is asked at least once in `steps`.
    """
    by_site, by_row = (
        (first, index, np.maximum(share * _ONE, 1).astype(np.int64))
        for first, index, share in map(csr_parts, (reduced.shares, reduced.by_row))
    )
    site_count, row_count = reduced.shares.shape
    sites, rows = np.zeros((5, site_count), dtype=np.int64), np.zeros((5, row_count), dtype=np.int64)
    rows[_DEFICIT] = np.minimum(_ONE, np.add.reduceat(by_row[2], by_row[0][:-1]))
    rows[_PLACE] = rows[_SHORT] = np.arange(row_count)
    rows[_WEIGHT], sites[_SLOT] = 1, -1
    serving = (by_row[0], np.empty_like(by_row[1]), np.empty_like(by_row[2]))
    counts, best = np.array([0, row_count, 0]), start.copy()
    generator, batch = np.random.default_rng(seed), max(20, _LOOKUPS_PER_BATCH // lookups_per_step(reduced))
    batch = int(min(batch, 20 * site_count, steps + 1))
    while keep_going(int(counts[_STEP]), best):
        uniform = generator.random((batch, 2))
        _steps.compiled()(by_site, by_row, serving, reduced.cost, sites, rows, counts, best, uniform)
    return best


@helper
def _flip(by_site: Matrix, serving: Matrix, sites: Ints, rows: Ints, counts: Ints, site: int) -> None:
    """Switch a site on or off. A charger's score is the weighted deficit that it fills.

    `serving` is the matrix by row with the chargers alone, so that a flip never visits the far more sites that are off.
    """
    first, row_of, share = by_site
    start, site_of, part = serving
    score, slot, own = sites[_SCORE], sites[_SLOT], 0
    adding = slot[site] < 0
    for e in range(np.uint64(first[site]), np.uint64(first[site + 1])):
        row = np.uint64(row_of[e])
        before, weight, end = rows[_DEFICIT, row], rows[_WEIGHT, row], start[row] + rows[_SERVED, row]
        after = rows[_DEFICIT, row] = before - share[e] if adding else before + share[e]
        if adding:
            site_of[end], part[end], own = site, share[e], own + weight * min(share[e], max(before, 0))
            rows[_SERVED, row] += 1
        else:
            end, at = end - 1, np.uint64(start[row])
            while site_of[at] != site:
                at += np.uint64(1)
            site_of[at], part[at] = site_of[end], part[end]
            rows[_SERVED, row] -= 1
        if max(before, after) <= -_ONE:
            continue
        for k in range(np.uint64(start[row]), np.uint64(end)):
            gives = part[k]
            change = min(gives, max(after + gives, 0)) - min(gives, max(before + gives, 0))
            score[np.uint64(site_of[k])] += weight * change
        if before > 0 >= after:
            counts[_SHORT_COUNT] -= 1
            last = rows[_SHORT, counts[_SHORT_COUNT]]
            rows[_SHORT, rows[_PLACE, row]], rows[_PLACE, last] = last, rows[_PLACE, row]
        elif after > 0 >= before:
            rows[_SHORT, counts[_SHORT_COUNT]], rows[_PLACE, row] = row, counts[_SHORT_COUNT]
            counts[_SHORT_COUNT] += 1
    score[site], sites[_CHANGED, site] = own, counts[_STEP]
    if adding:
        sites[_ON, counts[_COUNT]], slot[site] = site, counts[_COUNT]
        counts[_COUNT] += 1
    else:
        counts[_COUNT] -= 1
        last = sites[_ON, counts[_COUNT]]
        sites[_ON, slot[site]], slot[last] = last, slot[site]
        slot[site] = -1


@helper
def _most_useful(by_row: Matrix, cost: Floats, sites: Ints, rows: Ints, counts: Ints, row: int) -> int:
    """The site to add for a row: not one that was just dropped if there is another, and the oldest on a tie."""
    start, site_of, part = by_row
    gain, chosen, top = sites[_GAIN], -1, -1.0
    for site in site_of[start[row] : start[row + 1]]:
        gain[site] = 0  # The sums of other sites are never read.
    for short in rows[_SHORT, : counts[_SHORT_COUNT]]:
        weight, deficit = rows[_WEIGHT, short], rows[_DEFICIT, short]
        for k in range(np.uint64(start[short]), np.uint64(start[short + 1])):
            gain[np.uint64(site_of[k])] += weight * min(part[k], deficit)
    for site in site_of[start[row] : start[row + 1]]:
        if sites[_SLOT, site] < 0:
            value = gain[site] / cost[site] if counts[_STEP] - sites[_CHANGED, site] > 2 else 0.0
            if value > top or (value == top and sites[_CHANGED, site] < sites[_CHANGED, chosen]):
                chosen, top = site, value
    return chosen


@helper
def _least_missed(cost: Floats, sites: Ints, count: int, spared: int, draw: float) -> int:
    chosen, least, at = spared, np.inf, int(draw * count)
    for _ in range(min(count, _SAMPLED)):
        at = at + 1 if at + 1 < count else 0
        site = sites[_ON, at]
        value = sites[_SCORE, site] / cost[site]
        if site != spared and (value < least or (value == least and sites[_CHANGED, site] < sites[_CHANGED, chosen])):
            chosen, least = site, value
    return chosen


@Kernel
def _steps(
    by_site: Matrix,
    by_row: Matrix,
    serving: Matrix,
    cost: Floats,
    sites: Ints,
    rows: Ints,
    counts: Ints,
    best: Bools,
    uniform: Floats,
) -> None:
    if counts[_STEP] == 0:
        for site in np.flatnonzero(best):
            _flip(by_site, serving, sites, rows, counts, int(site))
    spent, target = cost[sites[_ON, : counts[_COUNT]]].sum(), cost[best].sum() * (1 - 1e-9)
    start, site_of, part = serving
    for turn in range(len(uniform)):
        counts[_STEP] += 1
        added = -1
        if counts[_SHORT_COUNT]:
            row = rows[_SHORT, int(uniform[turn, 0] * counts[_SHORT_COUNT])]
            added = _most_useful(by_row, cost, sites, rows, counts, row)
            _flip(by_site, serving, sites, rows, counts, added)
            spent += cost[added]
        while counts[_COUNT] and (spent >= target or not counts[_SHORT_COUNT]):
            if not counts[_SHORT_COUNT] and spent < target:
                best[:] = sites[_SLOT] >= 0
                target = spent * (1 - 1e-9)
            dropped = _least_missed(cost, sites, counts[_COUNT], added, uniform[turn, 1])
            _flip(by_site, serving, sites, rows, counts, dropped)
            spent -= cost[dropped]
        for row in rows[_SHORT, : counts[_SHORT_COUNT]]:
            rows[_WEIGHT, row] += 1
            for k in range(start[row], start[row] + rows[_SERVED, row]):
                sites[_SCORE, site_of[k]] += part[k]
