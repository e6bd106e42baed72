"""The optimum among a handful of sites, where "works" can only be checked plan by plan.

Every set of sites has an upper bound on its score, at first from the relaxation. Fewer chargers never do better, so
checking a set also lowers the bounds of all its subsets. The search ends when no set might still beat the best plan.
"""

from collections.abc import Callable

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.scenario.model import NOISE
from chargerplace.solvers.cover.problem import CoverProblem, Verdict, worth_of
from chargerplace.solvers.run import Run

_CHECKED_ROWS, _MOST_CHECKS, _SUMS_PER_BATCH = 30_000, 500, 1_000_000


def enumerate_plans(
    relaxation: CoverProblem, offered: Bools, check: Callable[[Bools], Verdict], start: Bools, run: Run
) -> tuple[float, bool]:
    """A lower bound on the cost of the best plan checked, and whether no plan within the limit scores more than it."""
    sites, worth = np.flatnonzero(offered), worth_of(relaxation.critical)
    sets = np.arange(2 ** len(sites))
    members = (sets[:, None] >> np.arange(len(sites)) & 1).astype(float)
    cost, size = members @ relaxation.cost[sites], members.sum(axis=1)
    upper_bound = np.where(cost <= relaxation.cap, _relaxed_scores(relaxation, sites, members, worth), -1)
    unchecked, score, spent = np.ones(len(sets), dtype=bool), -1, 0.0
    one = int(start[sites] @ 2 ** np.arange(len(sites)))
    checks = len(sets) if run.time_limit else int(np.clip(_CHECKED_ROWS / len(relaxation.need), 2, _MOST_CHECKS))
    for _ in range(checks):
        verdict, subsets = check(np.isin(np.arange(len(offered)), sites[members[one] > 0])), sets & ~one == 0
        upper_bound[subsets] = np.minimum(upper_bound[subsets], worth @ verdict.may_work)
        unchecked[one] = False
        if (reached := int(worth @ verdict.works)) > score or (reached == score and cost[one] < spent):
            score, spent = reached, float(cost[one])
        promising = unchecked & ((upper_bound > score) | ((upper_bound == score) & (cost < spent * (1 - NOISE))))
        if not promising.any() or not run.seconds_left():
            break
        one = int(np.argmax(np.where(promising, size + len(sites) * upper_bound, -1)))
    return float(cost[upper_bound >= score].min(initial=spent)), bool(upper_bound.max() <= score)


def _relaxed_scores(relaxation: CoverProblem, sites: Ints, members: Floats, worth: Ints) -> Ints:
    shares = np.zeros((len(sites), len(relaxation.need)))
    site, row, share = relaxation.table.links(sites, np.ones_like(sites))
    shares[site, row] = share
    first = np.flatnonzero(np.diff(relaxation.owner, prepend=-1))
    batches = np.array_split(members, 1 + len(members) * len(relaxation.need) // _SUMS_PER_BATCH)
    filled = (np.logical_and.reduceat(batch @ shares >= relaxation.need, first, axis=1) for batch in batches)
    return np.concatenate([works @ worth for works in filled])
