"""The integer programs. x[i] buys site i, y[d] says that device d works, and a is the matrix of shares.

all work:       minimise c x   subject to  sum_i a[i,r] x[i] >= 1
most work:      maximise w y   subject to  sum_i a[i,r] x[i] >= y[device of r],  c x <= the limit
as many work:   minimise c x   subject to  sum_i a[i,r] x[i] >= y[device of r],  w y >= the score
"""

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Bools, Floats
from chargerplace.solvers.cover.bounds import common_divisor, rounded_up
from chargerplace.solvers.cover.problem import ReducedProblem
from chargerplace.solvers.highs import Answer, Program, maximise
from chargerplace.solvers.run import Run

_OPTIONS = {"mip_feasibility_tolerance": 1e-9}


def least_cost(reduced: ReducedProblem, start: Bools, run: Run, nodes: int | None) -> tuple[Bools, float]:
    """A plan that may score as well as `start` for less, and a lower bound on the cost of any that does."""
    divisor, score, (site_count, row_count) = common_divisor(reduced.cost), reduced.score(start), reduced.shares.shape
    scale = max(divisor or reduced.cost.min(), reduced.cost.max() / 1e6)
    if score == reduced.worth.sum():
        program, hint = Program(-reduced.cost / scale, -reduced.by_row, -np.ones(row_count), site_count), start
    else:
        objective = np.r_[-reduced.cost / scale, np.zeros(len(reduced.worth))]
        last_row = np.r_[np.zeros(site_count), -reduced.worth]
        program, hint = _with_devices(reduced, objective, last_row, 0.5 - score), np.r_[start, reduced.working(start)]
    answer = maximise(program, hint, run, nodes, _OPTIONS)
    return _chosen(answer, start), rounded_up(max(0.0, -answer.bound * scale), divisor)


def most_score(reduced: ReducedProblem, start: Bools, cap: float, run: Run, nodes: int | None) -> tuple[Bools, float]:
    """A plan that may score more within the cap, and an upper bound on the score of any."""
    objective = np.r_[np.zeros(len(start)), reduced.worth]
    program = _with_devices(reduced, objective, np.r_[reduced.cost / cap, np.zeros(len(reduced.worth))], 1.0)
    answer = maximise(program, np.r_[start, reduced.working(start)], run, nodes, _OPTIONS | {"mip_rel_gap": 0.0})
    return _chosen(answer, start), float(np.floor(answer.bound + 0.01))


def _with_devices(reduced: ReducedProblem, objective: Floats, last_row: Floats, most: float) -> Program:
    rows = len(reduced.owner)
    works = sparse.csr_array((np.ones(rows), (np.arange(rows), reduced.owner)))
    matrix = sparse.vstack([sparse.hstack([-reduced.by_row, works]), sparse.csr_array(last_row[None, :])])
    return Program(objective, matrix, np.r_[np.zeros(rows), most], len(objective))


def _chosen(answer: Answer, start: Bools) -> Bools:
    return start if answer.values is None else answer.values[: len(start)] > 0.5
