"""Lowering the proven bound of a finished plan, which itself stays as it is."""

import threading
import time
from collections.abc import Callable, Iterator

from chargerplace.basics.arrays import Ints
from chargerplace.planning.plan import Plan
from chargerplace.planning.posing import problem_of
from chargerplace.planning.solving import Watch
from chargerplace.solvers.best import Search
from chargerplace.solvers.groups.proof import suits
from chargerplace.solvers.run import Run, Solution

_SECONDS = 120.0


def tighten(plan: Plan, watch: Watch, on_bound: Callable[[float], None]) -> float:
    """The lowest bound that it can prove, in the terms of `Plan.bound`. `on_bound` is given each lower one on the way.

    It ends when it is stopped, reaches the optimum, stalls, or has worked for two minutes. The time that
    `watch.on_progress` holds it up does not count. It returns the plan's own bound at once if that is proven, is about
    a limit on changes, or the problem does not suit groups; and infinity for a plan that has none.
    """
    settings, lowest = plan.settings, float("inf") if plan.bound is None else plan.bound
    if plan.bound is None or plan.proven_optimal or not settings or settings.limits_changes or watch.stop.is_set():
        return lowest
    installed, problem = plan.scenario.installed_levels, problem_of(plan.scenario, plan.reach.table)
    if settings.fixed_levels:
        problem = problem.fixed_at(problem.own_levels)
    if not suits(problem):
        return lowest
    given, stop, began = Plan(plan.scenario, plan.reach, installed).quality, threading.Event(), time.monotonic()

    def on_progress(share: float, stage: str) -> None:
        nonlocal began
        worked = time.monotonic() - began
        watch.on_progress(min(1.0, worked / _SECONDS), "Tightening the proof")
        began = time.monotonic() - worked
        if watch.stop.is_set() or worked >= _SECONDS:
            stop.set()

    def on_solution(solution: Solution) -> None:
        nonlocal lowest
        if solution.bound is not None and given + solution.bound < lowest:
            lowest = given + solution.bound
            on_bound(lowest)

    start = plan.site_levels - installed
    run = Run(seed=settings.seed, start=start, stop=stop, on_progress=on_progress, on_solution=on_solution)
    search = _Search(problem, run)
    search.relax()
    search.close_in()
    return lowest


class _Search(Search):
    """It starts from the finished plan alone. A better one that it finds serves only to rule offers out."""

    def first_plan(self) -> Ints:
        return self.problem.nothing()

    def starts(self) -> Iterator[Ints]:
        yield self.baseline if self.run.start is None else self.run.start
