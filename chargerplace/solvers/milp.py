"""The integer program, solved by HiGHS.

    maximise    sum_j u[j]
    subject to  u[j] <= sum_k a[k,j] x[k]     a is the power of offer k = (site, level), capped at the demand
                0 <= u[j] <= P[j]
                sum_{k at site i} x[k] <= 1
                sum_k h[k] x[k] <= U          x binary

A device that no plan can give more than its demand needs no u: its power goes straight into the objective. Each row is
divided by its demand, and the objective by its largest coefficient, because HiGHS's tolerances are absolute.
"""

import math
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Ints
from chargerplace.solvers.problem import Problem
from chargerplace.solvers.run import PROOF, Run, Solution, better

_OBJECTIVE_SIZE = 100.0
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": PROOF / 10,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    # The start is already a good plan, so the time goes to the proof, not to HiGHS's own search for one.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
}
_SOUND = (
    highspy.HighsModelStatus.kOptimal,
    highspy.HighsModelStatus.kTimeLimit,
    highspy.HighsModelStatus.kSolutionLimit,
    highspy.HighsModelStatus.kInterrupt,
)


@dataclass(frozen=True)
class Program:
    """The program in HiGHS's form. The x come first, then u[j] / P[j] for each device in `capped`."""

    model: highspy.HighsLp
    capped: Ints
    scale: float
    """Quality per unit of the objective."""


def program_of(problem: Problem) -> Program:
    offers = problem.offers
    count = len(offers.sites)
    highest = np.r_[offers.sites[1:] != offers.sites[:-1], True]
    can_overflow = offers.power.T @ highest.astype(float) > problem.demand
    capped = np.flatnonzero(can_overflow)
    demand = problem.demand[capped]
    objective = np.r_[offers.power @ (~can_overflow).astype(float), demand]
    scale = float(objective.max()) / _OBJECTIVE_SIZE
    one_level = sparse.csr_array((np.ones(count), (offers.sites, np.arange(count))), (problem.site_count, count))
    matrix = sparse.block_array(
        [
            [-sparse.diags_array(1 / demand) @ offers.power[:, capped].T, sparse.eye_array(len(capped))],
            [one_level, None],
            [sparse.csr_array(offers.levels[None, :].astype(float)), None],
        ],
        format="csc",
    )
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.sense_ = highspy.ObjSense.kMaximize
    model.col_cost_ = objective / scale
    model.col_lower_, model.col_upper_ = np.zeros(len(objective)), np.ones(len(objective))
    model.row_lower_ = np.full(matrix.shape[0], -np.inf)
    model.row_upper_ = np.r_[np.zeros(len(capped)), np.ones(problem.site_count), problem.allowance]
    model.integrality_ = [highspy.HighsVarType.kInteger] * count + [highspy.HighsVarType.kContinuous] * len(capped)
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    return Program(model, capped, scale)


def branch_and_bound(problem: Problem, start: Ints, run: Run, nodes: int | None = None) -> Solution:
    """Improve on `start` and prove a bound, until the proof is complete or the nodes or the time run out.

    The bound is infinite if HiGHS ends in any state that does not vouch for it.
    """
    offers, program = problem.offers, program_of(problem)
    highs = highspy.Highs()
    limits = {"time_limit": 0.97 * run.seconds_left(), "mip_max_nodes": nodes or highspy.kHighsIInf}
    for name, value in (_OPTIONS | limits).items():
        highs.setOptionValue(name, value)
    highs.passModel(program.model)
    hint = highspy.HighsSolution()
    met = np.minimum(problem.table.received(start)[program.capped] / problem.demand[program.capped], 1)
    hint.col_value = np.r_[start[offers.sites] == offers.levels, met]
    highs.setSolution(hint)

    def check_in(event: highspy.HighsCallbackEvent) -> None:
        run.report(0.9, "Proving how good the plan is")
        if not run.seconds_left():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(check_in)
    highs.run()
    highs.cbMipInterrupt.clear()
    if highs.getModelStatus() not in _SOUND:
        return Solution(start, math.inf)

    found, answer = problem.nothing(), highs.getSolution()
    if answer.value_valid:
        chosen = np.asarray(answer.col_value)[: len(offers.sites)] > 0.5
        found[offers.sites[chosen]] = offers.levels[chosen]
    levels = better(problem, [start, found]) if found.sum() <= problem.allowance else start
    bound = highs.getInfo().mip_dual_bound * program.scale
    return Solution(levels, bound if bound >= problem.quality(levels) * (1 - PROOF) else math.inf)
