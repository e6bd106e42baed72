"""What we measure ourselves against: TCA on a dense NumPy table, and the plain integer program on HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.physics.reach import reach_of
from chargerplace.planning.posing import problem_of
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario


def dense_tca(scenario: Scenario) -> float:
    """The quality of TCA, scoring every candidate afresh in each step with whole-array operations."""
    model, demand, top = scenario.model, scenario.devices.demand, scenario.model.max_level
    distance = np.linalg.norm(scenario.sites.xy[:, None] - scenario.devices.xy, axis=2)
    power = np.arange(top + 1)[None, :, None] * model.base_power(distance)[:, None, :]
    power[power < model.p_th * (1 - TIE)] = 0
    pairs, cost = power[:, 1:].reshape(-1, len(demand)), np.tile(np.arange(1, top + 1), len(power))
    sites, allowance = np.arange(len(power)), model.levels_in(scenario.budget)

    def first_best(score: Floats) -> int:
        return int(np.argmax(score >= score.max() * (1 - TIE)))

    def one_pass(per_unit: bool) -> Ints:
        lack, left, free = demand.copy(), allowance, np.ones(len(pairs), dtype=bool)
        levels = np.zeros(len(power), dtype=np.int64)
        while (gain := np.minimum(pairs, lack).sum(axis=1) * (free & (cost <= left))).any():
            pick = first_best(gain / cost if per_unit else gain)
            lack, left, free[pick] = np.maximum(lack - pairs[pick], 0), left - cost[pick], False
            levels[pick // top] = max(levels[pick // top], cost[pick])
        return levels

    def topped_up(levels: Ints) -> float:
        while levels.sum() < allowance:
            now = power[sites, levels]
            gain = np.minimum(
                power[sites, np.minimum(levels + 1, top)] - now, np.maximum(demand - now.sum(axis=0), 0)
            ).sum(axis=1)
            if not gain.any():
                break
            levels[first_best(gain)] += 1
        return float(np.minimum(power[sites, levels].sum(axis=0), demand).sum())

    return max(topped_up(one_pass(per_unit)) for per_unit in (False, True))


def plain_highs(scenario: Scenario, seconds: float) -> float:
    """The quality that HiGHS reaches on the textbook program, with default settings and no starting plan."""
    problem = problem_of(scenario, reach_of(scenario).table)
    offers, demand = problem.offers, problem.demand
    count = len(offers.sites)
    one_level = sparse.csr_array((np.ones(count), (offers.sites, np.arange(count))), (problem.site_count, count))
    supply = -sparse.diags_array(1 / demand) @ offers.power.T
    matrix = sparse.block_array(
        [[supply, sparse.eye_array(len(demand))], [one_level, None], [offers.levels[None, :], None]]
    )
    result = milp(
        -np.r_[np.zeros(count), demand / demand.mean()],
        constraints=LinearConstraint(
            matrix, ub=np.r_[np.zeros(len(demand)), np.ones(problem.site_count), problem.allowance]
        ),
        integrality=np.r_[np.ones(count), np.zeros(len(demand))],
        bounds=Bounds(0, 1),
        options={"time_limit": seconds},
    )
    levels = problem.nothing()
    if result.x is not None:
        chosen = result.x[:count] > 0.5
        levels[offers.sites[chosen]] = offers.levels[chosen]
    return problem.quality(levels)
