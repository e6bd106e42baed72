"""The integer program, solved by HiGHS.

    maximise    sum_j u[j]
    subject to  u[j] <= sum_k a[k,j] x[k]     a is the power of offer k = (site, level), capped at the demand
                0 <= u[j] <= P[j]
                sum_{k at site i} x[k] <= 1
                sum_k h[k] x[k] <= U          x binary
                sum_k (|h[k] - g[k]| - g[k]) x[k] <= F - sum g     if it may differ from the plan g by F at most

A device that no plan can give more than its demand needs no u: its power goes straight into the objective. Each row is
divided by its demand, and the objective by its largest coefficient, because HiGHS's tolerances are absolute.
"""

import math
from collections.abc import Mapping

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Ints
from chargerplace.solvers.change_limit import ChangeLimit
from chargerplace.solvers.highs import Program, maximise
from chargerplace.solvers.problem import Problem
from chargerplace.solvers.run import PROOF, Run, Solution, better

_OBJECTIVE_SIZE = 100.0
LIGHT = {"threads": 1, "presolve": "off", "mip_pool_soft_limit": 1, "mip_find_analytic_centre": False}
"""Options for a small program, which HiGHS solves in less time than its workers, presolve and cuts would take."""


def program_of(problem: Problem, limit: ChangeLimit | None = None) -> tuple[Program, Ints, float]:
    """The program, the devices whose u[j] / P[j] follow the x in it, and the quality of 1 in its objective."""
    offers = problem.offers
    count = len(offers.sites)
    highest = np.r_[offers.sites[1:] != offers.sites[:-1], True]
    can_overflow = offers.power.T @ highest.astype(float) > problem.demand
    capped = np.flatnonzero(can_overflow)
    demand = problem.demand[capped]
    objective = np.r_[offers.power @ (~can_overflow).astype(float), demand]
    scale = float(objective.max()) / _OBJECTIVE_SIZE
    power, each_x, each_u = offers.power[:, capped].tocoo(), np.arange(count), np.arange(len(capped))
    upper = np.r_[np.zeros(len(capped)), np.ones(problem.site_count), problem.allowance]
    entries = [  # Values, rows and columns. Building it from blocks would take as long as a small proof.
        (-power.data / demand[power.col], power.col, power.row),
        (np.ones(len(capped)), each_u, count + each_u),
        (np.ones(count), len(capped) + offers.sites, each_x),
        (offers.levels, np.full(count, len(upper) - 1), each_x),
    ]
    if limit:
        was = limit.previous[offers.sites]
        entries.append((abs(offers.levels - was) - was, np.full(count, len(upper)), each_x))
        upper = np.r_[upper, limit.most - limit.previous.sum()]
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    matrix = sparse.csc_array((values, (rows, columns)), (len(upper), len(objective)))
    matrix.eliminate_zeros()
    return Program(objective / scale, matrix, upper, count), capped, scale


def branch_and_bound(
    problem: Problem,
    start: Ints,
    run: Run,
    nodes: int | None = None,
    limit: ChangeLimit | None = None,
    options: Mapping[str, object] | None = None,
) -> Solution:
    """Improve on `start` and prove a bound, until the proof is complete or the nodes or the time run out.

    The bound is infinite if HiGHS ends in any state that does not vouch for it.
    """
    offers, (program, capped, scale) = problem.offers, program_of(problem, limit)
    met = np.minimum(problem.table.received(start)[capped] / problem.demand[capped], 1)
    answer = maximise(program, np.r_[start[offers.sites] == offers.levels, met], run, nodes, options)
    found = problem.nothing()
    if answer.values is not None:
        chosen = answer.values[: len(offers.sites)] > 0.5
        found[offers.sites[chosen]] = offers.levels[chosen]
    fits = found.sum() <= problem.allowance and (not limit or limit.changes(found) <= limit.most)
    levels = better(problem, [start, found]) if fits else start
    bound = answer.bound * scale
    return Solution(levels, bound if bound >= problem.quality(levels) * (1 - PROOF) else math.inf)
