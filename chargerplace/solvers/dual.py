"""A ceiling on quality from Lagrangian duality, for problems of any size.

For any weight w in [0, 1], min(r, P) <= w r + (1 - w) P. With one weight for each device and a price m >= 0 for each
level of the budget U, every plan therefore has

    Q <= sum_j (1 - w_j) P_j  +  m U  +  sum_i max(0, max_h (sum_j w_j a[i,h,j] - m h))

where a is the power capped at the demand. This holds for all w and m, so stopping early weakens the bound but never
breaks it. At the best w and m it equals the bound of the linear relaxation.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.scenario.model import NOISE
from chargerplace.solvers.problem import Problem

_SOFT, _SHARP = 0.3, 0.005
_MOMENTUM, _STEP = 0.95, 0.03


@dataclass(frozen=True)
class Dual:
    bound: float
    price: float
    """What one more level of budget is worth in the relaxation."""


def dual_bound(problem: Problem, rounds: int, keep_going: Callable[[], bool]) -> Dual:
    """Descend on the weights with momentum, smoothing the inner maximum ever less. A round reads the table twice."""
    offers, demand = problem.offers, problem.demand
    cost = np.arange(problem.max_level + 1.0)[:, None]
    worth = np.full((problem.max_level + 1, problem.site_count), -np.inf)
    worth[0] = 0
    cell = offers.levels * problem.site_count + offers.sites
    to_devices = offers.power.T
    reachable = np.minimum(demand, to_devices @ np.ones(len(cell)))

    def evaluate(weight: Floats) -> Dual:
        worth.flat[cell] = offers.power @ weight
        price = _best_price(worth, cost, problem.allowance)
        value = ((1 - weight) * reachable).sum() + price * problem.allowance + (worth - price * cost).max(axis=0).sum()
        return Dual(float(value) * (1 + NOISE), price)

    weight, velocity = np.full(len(demand), 0.5), np.zeros(len(demand))
    first = evaluate(weight)
    per_level = (worth[1:] / cost[1:]).max(axis=0)
    price, scale = first.price, float(per_level[per_level > 0].mean())
    divisor = np.where(reachable > 0, reachable, 1)
    for softness in np.geomspace(_SOFT, _SHARP, rounds):
        if not keep_going():
            break
        ahead = np.clip(weight + _MOMENTUM * velocity, 0, 1)
        worth.flat[cell] = offers.power @ ahead
        for _ in range(2):
            taken, price = _soft_choice(worth, cost, problem.allowance, price, scale * softness)
        surplus = np.minimum(to_devices @ taken.flat[cell] / divisor - 1, 2)
        moved = np.clip(ahead - _STEP * np.sqrt(softness) * surplus, 0, 1)
        weight, velocity = moved, moved - weight
    last = evaluate(weight)
    return Dual(min(first.bound, last.bound), last.price)


def _soft_choice(worth: Floats, cost: Floats, allowance: int, price: float, softness: float) -> tuple[Floats, float]:
    """Each site's softmax choice of level, and the price one Newton step nearer to spending the budget exactly."""
    profit = worth - price * cost
    taken = np.exp(np.maximum((profit - profit.max(axis=0)) / softness, -50))
    taken /= taken.sum(axis=0)
    spent = (taken * cost).sum(axis=0)
    variance = max(float((taken * cost**2).sum() - (spent**2).sum()), 1e-9)
    return taken, max(0.0, price + softness * min(1.0, max(-1.0, (float(spent.sum()) - allowance) / variance)))


def _best_price(worth: Floats, cost: Floats, allowance: int) -> float:
    """The price at which the sites, each choosing its most profitable level, just stay within the budget."""
    low, high = 0.0, float((worth[1:] / cost[1:]).max())
    if worth.argmax(axis=0).sum() <= allowance:
        return 0.0
    for _ in range(40):
        middle = (low + high) / 2
        if (worth - middle * cost).argmax(axis=0).sum() > allowance:
            low = middle
        else:
            high = middle
    return high
