"""A lower bound on the cost of reaching a score, by Lagrangian relaxation and subgradient ascent.

Give each row a multiplier u[r] >= 0. A plan x in which the devices y work fills their rows, so its cost is at least

    sum_i min(0, c[i] - sum_r a[i,r] u[r])  +  sum_d y[d] (the multipliers of d's rows)

and the second sum is at least that of the cheapest devices that reach the score, taking fractions. This holds for all
multipliers, so stopping early lowers the lower bound but never breaks it.
"""

import math

import numpy as np

from chargerplace.basics.arrays import Bools, Floats
from chargerplace.scenario.model import NOISE
from chargerplace.solvers.cover.problem import CoverProblem, ReducedProblem
from chargerplace.solvers.run import PROOF, Run

_PATIENCE, _DEFLECTION, _LOOKUPS = 12, 0.7, 300_000_000
_FEW_PRICES, _MOST_MULTIPLES = 12, 1_000_000


def lagrangian_bound(reduced: ReducedProblem, score: int, known: float, run: Run) -> float:
    """`known` is the cost of a plan with that score, and sets the steps' length (Polyak's rule)."""
    by_row, lower_bound, step, stalled = reduced.by_row, 0.0, 1.0, 0
    per_share = reduced.cost / np.maximum(reduced.shares.sum(axis=1), NOISE)
    multiplier = np.minimum.reduceat(per_share[by_row.indices], by_row.indptr[:-1])
    direction, divisor, reserved = np.zeros(len(multiplier)), common_divisor(reduced.cost), 0.7 * run.seconds_left()
    for _ in range(int(np.clip(min(1, run.effort) * _LOOKUPS / reduced.shares.nnz, 50, 500))):
        reduced_cost = reduced.cost - reduced.shares @ multiplier
        asked = np.bincount(reduced.owner, multiplier).astype(float)
        taken = _cheapest(reduced, asked, score)
        value = float(np.minimum(reduced_cost, 0).sum() + taken @ asked)
        lower_bound, stalled = max(lower_bound, value), 0 if value > lower_bound else stalled + 1
        if stalled == _PATIENCE:
            step, stalled = 0.6 * step, 0
        direction = _DEFLECTION * direction + taken[reduced.owner] - by_row @ (reduced_cost < 0).astype(float)
        direction[(multiplier == 0) & (direction < 0)] = 0
        is_tight = rounded_up(lower_bound, divisor) >= known * (1 - PROOF)
        if is_tight or not direction.any() or run.seconds_left() < reserved:
            break
        multiplier = np.maximum(0, multiplier + step * (known - value) / (direction @ direction) * direction)
    return rounded_up(lower_bound, divisor)


def relaxed_bound(relaxation: CoverProblem, offered: Bools, works: Bools, known: float, run: Run) -> float:
    """A lower bound on the cost of doing as well as a plan in which these devices really work."""
    free = offered & (relaxation.cost == 0)
    reduced, for_nothing = relaxation.reduced(free, offered & ~free), ~relaxation.short_devices(free)
    more = works.astype(int) - for_nothing
    score = int((1 + (~reduced.critical).sum()) * more[relaxation.critical].sum() + more[~relaxation.critical].sum())
    if score <= 0 or not len(reduced.sites):
        return 0.0
    return attainable_cost(lagrangian_bound(reduced, min(score, int(reduced.worth.sum())), known, run), reduced.cost)


def _cheapest(reduced: ReducedProblem, asked: Floats, score: int) -> Floats:
    """How much of each device to take."""
    taken = np.ones(len(asked))
    if score < reduced.worth.sum():
        order = np.argsort(asked / reduced.worth)
        worth = reduced.worth[order]
        taken[order] = np.clip((score - np.cumsum(worth) + worth) / worth, 0, 1)
    return taken


def common_divisor(cost: Floats) -> float:
    """A sum of which every price is a multiple, or 0."""
    if np.ptp(cost) == 0:
        return float(cost[0])
    cents = np.round(cost * 100)
    if cents.max() < 2**53 and np.allclose(cents, cost * 100, NOISE, 0):
        return int(np.gcd.reduce(cents.astype(np.int64))) / 100
    return 0.0


def rounded_up(lower_bound: float, divisor: float) -> float:
    """The least sum from the bound up that a plan could cost. A bound that is over one by rounding stays there."""
    return math.ceil(lower_bound * (1 - PROOF) / divisor - 1e-6) * divisor if divisor else lower_bound * (1 - NOISE)


def attainable_cost(lower_bound: float, cost: Floats) -> float:
    """The least sum from the bound up that some of these prices add up to. With many prices, the bound itself."""
    divisor, (prices, counts) = common_divisor(cost), np.unique(cost, return_counts=True)
    if not divisor or len(prices) > _FEW_PRICES or lower_bound + prices[-1] > _MOST_MULTIPLES * divisor:
        return lower_bound
    least = round(rounded_up(lower_bound, divisor) / divisor)
    sums = 1  # Bit k of `sums` is set if k divisors can be paid.
    for price, count in zip(np.round(prices / divisor).astype(np.int64).tolist(), counts.tolist(), strict=True):
        left, batch = min(count, least // price + 1), 1
        while left:
            sums |= sums << (price * min(batch, left))
            left, batch = left - min(batch, left), 2 * batch
    above = sums >> least
    return (least + (above & -above).bit_length() - 1) * divisor if above else lower_bound
