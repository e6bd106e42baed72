"""The integer programs. x[i] buys site i, y[d] says that device d works, and a is the matrix of shares.

all work:       minimise c x   subject to  sum_i a[i,r] x[i] >= 1
most work:      maximise w y   subject to  sum_i a[i,r] x[i] >= y[device of r],  c x <= the limit
as many work:   minimise c x   subject to  sum_i a[i,r] x[i] >= y[device of r],  w y >= the score
"""

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Bools, Floats
from chargerplace.solvers.cover.floor import grain_of, rounded_up
from chargerplace.solvers.cover.problem import Core
from chargerplace.solvers.highs import Answer, Program, maximise
from chargerplace.solvers.run import Run

_OPTIONS = {"mip_feasibility_tolerance": 1e-9}


def least_cost(core: Core, start: Bools, run: Run, nodes: int | None) -> tuple[Bools, float]:
    """A plan that may score as well as `start` for less, and a floor on the cost of any that does."""
    grain, score, (site_count, row_count) = grain_of(core.cost), core.score(start), core.shares.shape
    scale = max(grain or core.cost.min(), core.cost.max() / 1e6)
    if score == core.worth.sum():
        program, hint = Program(-core.cost / scale, -core.by_row, -np.ones(row_count), site_count), start
    else:
        objective = np.r_[-core.cost / scale, np.zeros(len(core.worth))]
        last_row = np.r_[np.zeros(site_count), -core.worth]
        program, hint = _with_devices(core, objective, last_row, 0.5 - score), np.r_[start, core.working(start)]
    answer = maximise(program, hint, run, nodes, _OPTIONS)
    return _chosen(answer, start), rounded_up(max(0.0, -answer.bound * scale), grain)


def most_score(core: Core, start: Bools, cap: float, run: Run, nodes: int | None) -> tuple[Bools, float]:
    """A plan that may score more within the cap, and a ceiling on the score of any."""
    objective = np.r_[np.zeros(len(start)), core.worth]
    program = _with_devices(core, objective, np.r_[core.cost / cap, np.zeros(len(core.worth))], 1.0)
    answer = maximise(program, np.r_[start, core.working(start)], run, nodes, _OPTIONS | {"mip_rel_gap": 0.0})
    return _chosen(answer, start), float(np.floor(answer.bound + 0.01))


def _with_devices(core: Core, objective: Floats, last_row: Floats, most: float) -> Program:
    rows = len(core.owner)
    works = sparse.csr_array((np.ones(rows), (np.arange(rows), core.owner)))
    matrix = sparse.vstack([sparse.hstack([-core.by_row, works]), sparse.csr_array(last_row[None, :])])
    return Program(objective, matrix, np.r_[np.zeros(rows), most], len(objective))


def _chosen(answer: Answer, start: Bools) -> Bools:
    return start if answer.values is None else answer.values[: len(start)] > 0.5
