"""A floor on the cost of reaching a score, by Lagrangian relaxation and subgradient ascent.

Give each row a multiplier u[r] >= 0. A plan x in which the devices y work fills their rows, so its cost is at least

    sum_i min(0, c[i] - sum_r a[i,r] u[r])  +  sum_d y[d] (the multipliers of d's rows)

and the second sum is at least that of the cheapest devices that reach the score, taking fractions. This holds for all
multipliers, so stopping early lowers the floor but never breaks it.
"""

import math

import numpy as np

from chargerplace.basics.arrays import Bools, Floats
from chargerplace.scenario.model import NOISE
from chargerplace.solvers.cover.problem import Core, CoverProblem
from chargerplace.solvers.run import PROOF, Run

_PATIENCE, _DEFLECTION, _LOOKUPS = 12, 0.7, 300_000_000
_FEW_PRICES, _MOST_GRAINS = 12, 1_000_000


def cost_floor(core: Core, score: int, known: float, run: Run) -> float:
    """`known` is the cost of a plan with that score, and sets the steps' length (Polyak's rule)."""
    by_row, floor, step, stalled = core.by_row, 0.0, 1.0, 0
    per_share = core.cost / np.maximum(core.shares.sum(axis=1), NOISE)
    multiplier = np.minimum.reduceat(per_share[by_row.indices], by_row.indptr[:-1])
    direction, grain, reserved = np.zeros(len(multiplier)), grain_of(core.cost), 0.7 * run.seconds_left()
    for _ in range(int(np.clip(min(1, run.effort) * _LOOKUPS / core.shares.nnz, 50, 500))):
        reduced, asked = core.cost - core.shares @ multiplier, np.bincount(core.owner, multiplier).astype(float)
        taken = _cheapest(core, asked, score)
        value = float(np.minimum(reduced, 0).sum() + taken @ asked)
        floor, stalled = max(floor, value), 0 if value > floor else stalled + 1
        if stalled == _PATIENCE:
            step, stalled = 0.6 * step, 0
        direction = _DEFLECTION * direction + taken[core.owner] - by_row @ (reduced < 0).astype(float)
        direction[(multiplier == 0) & (direction < 0)] = 0
        if not direction.any() or rounded_up(floor, grain) >= known * (1 - PROOF) or run.seconds_left() < reserved:
            break
        multiplier = np.maximum(0, multiplier + step * (known - value) / (direction @ direction) * direction)
    return rounded_up(floor, grain)


def relaxed_floor(relaxation: CoverProblem, offered: Bools, works: Bools, known: float, run: Run) -> float:
    """A floor on the cost of doing as well as a plan in which these devices really work."""
    free = offered & (relaxation.cost == 0)
    core, for_nothing = relaxation.core(free, offered & ~free), ~relaxation.short_devices(free)
    more = works.astype(int) - for_nothing
    score = int((1 + (~core.critical).sum()) * more[relaxation.critical].sum() + more[~relaxation.critical].sum())
    if score <= 0 or not len(core.sites):
        return 0.0
    return payable(cost_floor(core, min(score, int(core.worth.sum())), known, run), core.cost)


def _cheapest(core: Core, asked: Floats, score: int) -> Floats:
    """How much of each device to take."""
    taken = np.ones(len(asked))
    if score < core.worth.sum():
        order = np.argsort(asked / core.worth)
        worth = core.worth[order]
        taken[order] = np.clip((score - np.cumsum(worth) + worth) / worth, 0, 1)
    return taken


def grain_of(cost: Floats) -> float:
    """A sum of which every price is a multiple, or 0."""
    if np.ptp(cost) == 0:
        return float(cost[0])
    cents = np.round(cost * 100)
    if cents.max() < 2**53 and np.allclose(cents, cost * 100, NOISE, 0):
        return int(np.gcd.reduce(cents.astype(np.int64))) / 100
    return 0.0


def rounded_up(floor: float, grain: float) -> float:
    """The least sum from the floor up that a plan could cost. A floor that is over one by rounding stays there."""
    return math.ceil(floor * (1 - PROOF) / grain - 1e-6) * grain if grain else floor * (1 - NOISE)


def payable(floor: float, cost: Floats) -> float:
    """The least sum from the floor up that some of these prices add up to. With many prices, the floor itself."""
    grain, (prices, counts) = grain_of(cost), np.unique(cost, return_counts=True)
    if not grain or len(prices) > _FEW_PRICES or floor + prices[-1] > _MOST_GRAINS * grain:
        return floor
    least, sums = round(rounded_up(floor, grain) / grain), 1  # Bit k of `sums` is set if k grains can be paid.
    for price, count in zip(np.round(prices / grain).astype(np.int64).tolist(), counts.tolist(), strict=True):
        left, batch = min(count, least // price + 1), 1
        while left:
            sums |= sums << (price * min(batch, left))
            left, batch = left - min(batch, left), 2 * batch
    above = sums >> least
    return (least + (above & -above).bit_length() - 1) * grain if above else floor
