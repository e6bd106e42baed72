"""An upper bound on quality by Lagrangian relaxation, for problems of any size.

For any weight w in [0, 1], min(r, P) <= w r + (1 - w) P. With one weight for each device and a price m >= 0 for each
level of the budget U, every plan therefore has

    Q <= sum_j (1 - w_j) P_j  +  m U  +  sum_i max(0, max_h (sum_j w_j a[i,h,j] - m h))

where a is the power capped at the demand. This holds for all w and m, so stopping early weakens the bound but never
breaks it. At the best w and m it equals the bound of the linear relaxation.

With at most F changes to an earlier plan g, a second price n >= 0 adds n F, and takes n |h - g_i| off every choice.

Fisher, "The Lagrangian relaxation method for solving integer programming problems", Management Science, 1981. The
descent is from Nesterov, "Smooth minimization of non-smooth functions", Math. Programming, 2005.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.scenario.model import NOISE
from chargerplace.solvers.change_limit import ChangeLimit
from chargerplace.solvers.problem import Problem

_FIRST_SMOOTHING, _LAST_SMOOTHING = 0.3, 0.005
_MOMENTUM, _STEP = 0.95, 0.03


@dataclass(frozen=True, eq=False)
class Dual:
    bound: float
    price: float
    """What one more level of budget is worth in the relaxation."""
    change_price: float = 0.0
    """And one more change."""
    weights: Floats = field(default_factory=lambda: np.empty(0))
    """w, by device."""


def dual_bound(problem: Problem, rounds: int, keep_going: Callable[[], bool], limit: ChangeLimit | None = None) -> Dual:
    """Descend on the weights with momentum, smoothing the inner maximum ever less. A round reads the table twice."""
    offers, demand = problem.offers, problem.demand
    cost = np.arange(problem.max_level + 1.0)[:, None]
    utility = np.full((problem.max_level + 1, problem.site_count), -np.inf)
    utility[0] = 0
    cell = offers.levels * problem.site_count + offers.sites
    to_devices = offers.power.T
    reachable = np.minimum(demand, to_devices @ np.ones(len(cell)))

    changes, most = (limit.by_level(problem.max_level).astype(float), limit.most) if limit else (0 * cost, 0)

    def evaluate(weight: Floats) -> Dual:
        utility.flat[cell] = offers.power @ weight

        def at(change_price: float) -> Dual:
            net = utility - change_price * changes
            price = _best_price(net, cost, problem.allowance)
            value = (
                ((1 - weight) * reachable).sum() + price * problem.allowance + (net - price * cost).max(axis=0).sum()
            )
            return Dual(float(value + change_price * most) * (1 + NOISE), price, change_price)

        return _lowest(at, float(utility.max())) if limit else at(0.0)

    weight, velocity = np.full(len(demand), 0.5), np.zeros(len(demand))
    first = evaluate(weight)
    per_level = (utility[1:] / cost[1:]).max(axis=0)
    change_price = first.change_price
    price, scale = first.price, float(per_level[per_level > 0].mean())
    divisor = np.where(reachable > 0, reachable, 1)
    for share in np.geomspace(_FIRST_SMOOTHING, _LAST_SMOOTHING, rounds):
        if not keep_going():
            break
        smoothing = scale * share
        ahead = np.clip(weight + _MOMENTUM * velocity, 0, 1)
        utility.flat[cell] = offers.power @ ahead
        for _ in range(2):
            if limit:
                _, change_price = _softmax_choice(utility - price * cost, changes, most, change_price, smoothing)
            net = utility - change_price * changes if limit else utility
            taken, price = _softmax_choice(net, cost, problem.allowance, price, smoothing)
        surplus = np.minimum(to_devices @ taken.flat[cell] / divisor - 1, 2)
        moved = np.clip(ahead - _STEP * np.sqrt(share) * surplus, 0, 1)
        weight, velocity = moved, moved - weight
    last = evaluate(weight)
    return Dual(min(first.bound, last.bound), last.price, last.change_price, weight)


def _lowest(at: Callable[[float], Dual], highest: float) -> Dual:
    """The bound is convex in the price of a change."""
    from scipy.optimize import minimize_scalar

    found = minimize_scalar(lambda price: at(price).bound, bounds=(0, highest), options={"xatol": 1e-6 * highest})
    return min(at(0.0), at(float(found.x)), key=lambda dual: dual.bound)


def _softmax_choice(
    utility: Floats, cost: Floats, allowance: int, price: float, smoothing: float
) -> tuple[Floats, float]:
    """Each site's softmax choice of level, and the price one Newton step nearer to spending the budget exactly."""
    profit = utility - price * cost
    taken = np.exp(np.maximum((profit - profit.max(axis=0)) / smoothing, -50))
    taken /= taken.sum(axis=0)
    spent = (taken * cost).sum(axis=0)
    variance = max(float((taken * cost**2).sum() - (spent**2).sum()), 1e-9)
    return taken, max(0.0, price + smoothing * min(1.0, max(-1.0, (float(spent.sum()) - allowance) / variance)))


def _best_price(utility: Floats, cost: Floats, allowance: int) -> float:
    """The price at which the sites, each choosing its most profitable level, just stay within the budget."""
    low, high = 0.0, float(((utility[1:] - utility[0]) / cost[1:]).max())
    if utility.argmax(axis=0).sum() <= allowance:
        return 0.0
    for _ in range(40):
        middle = (low + high) / 2
        if (utility - middle * cost).argmax(axis=0).sum() > allowance:
            low = middle
        else:
            high = middle
    return high
