"""Running HiGHS (Huangfu and Hall, Math. Programming Computation, 2018) so that it can be stopped.

HiGHS does not return to Python for seconds at a time, and swallows what its callbacks raise. So it runs in a thread of
its own, and the caller waits where Ctrl+C and Stop can reach it.
"""

import threading
from collections.abc import Mapping
from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from chargerplace.basics.arrays import Floats
from chargerplace.solvers.run import PROOF, THREAD_NAME, Run

_POLL_SECONDS, _POLLS_AFTER_STOP = 0.05, 6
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


@dataclass(frozen=True, eq=False)
class Program:
    """Maximise `objective @ v` subject to `matrix @ v <= upper`, with v from 0 to 1 and its first `binaries` whole."""

    objective: Floats
    matrix: sparse.sparray
    upper: Floats
    binaries: int


@dataclass(frozen=True, eq=False)
class Answer:
    values: Floats | None
    bound: float
    """Infinite if HiGHS ended in any state that does not vouch for one."""


def maximise(
    program: Program, start: ArrayLike, run: Run, nodes: int | None = None, options: Mapping[str, object] | None = None
) -> Answer:
    """Branch and bound from `start`, until the proof is complete or the nodes or the time run out."""
    highs = highspy.Highs()
    limits = {"time_limit": 0.97 * run.seconds_left(), "mip_max_nodes": nodes or highspy.kHighsIInf}
    for name, value in {**_OPTIONS, **limits, **(options or {})}.items():
        highs.setOptionValue(name, value)
    highs.passModel(_model(program))
    hint = highspy.HighsSolution()
    hint.col_value = np.asarray(start, dtype=float)
    highs.setSolution(hint)
    if not _finishes(highs, run) or highs.getModelStatus() not in _SOUND:
        return Answer(None, np.inf)
    found = highs.getSolution()
    return Answer(np.asarray(found.col_value) if found.value_valid else None, highs.getInfo().mip_dual_bound)


def is_winding_down() -> bool:
    """Whether HiGHS or a thread pool was given up, and has yet to notice. Python waits for them before it exits."""
    return any(thread.name.startswith(THREAD_NAME) for thread in threading.enumerate())


def _model(program: Program) -> highspy.HighsLp:
    model, matrix, count = highspy.HighsLp(), sparse.csc_array(program.matrix), len(program.objective)
    model.num_row_, model.num_col_ = matrix.shape
    model.sense_, model.col_cost_ = highspy.ObjSense.kMaximize, program.objective
    model.col_lower_, model.col_upper_ = np.zeros(count), np.ones(count)
    model.row_lower_, model.row_upper_ = np.full(matrix.shape[0], -np.inf), program.upper
    whole, real = highspy.HighsVarType.kInteger, highspy.HighsVarType.kContinuous
    model.integrality_ = [whole] * program.binaries + [real] * (count - program.binaries)
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    return model


def _finishes(highs: highspy.Highs, run: Run) -> bool:
    """Run it, and tell whether it has ended. After a stop it gets a moment to hand over what it has."""
    done, given_up = threading.Event(), threading.Event()

    def interrupt_if_over(event: highspy.HighsCallbackEvent) -> None:
        if given_up.is_set() or not run.seconds_left() or not threading.main_thread().is_alive():
            event.interrupt()

    def work() -> None:
        try:
            highs.run()
        finally:
            highs.cbMipInterrupt.clear()
            done.set()

    highs.cbMipInterrupt.subscribe(interrupt_if_over)
    try:
        # Not a daemon: one that is cut off inside HiGHS would abort the process.
        threading.Thread(target=work, name=THREAD_NAME, daemon=False).start()
        polls = _POLLS_AFTER_STOP
        while polls and not done.wait(_POLL_SECONDS):
            run.report(0.9, "Proving how good the plan is")
            polls -= run.stop.is_set()
    finally:
        given_up.set()
    return done.is_set()
