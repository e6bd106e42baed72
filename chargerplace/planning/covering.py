"""Which problem `cover` poses for what was asked, and which solver gets it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.planning.chance_problem import chance_problem_of
from chargerplace.planning.posing import cover_problem_of, covering_needs, levels_with, share_problem_of
from chargerplace.planning.reception import Reception, scatter_of
from chargerplace.planning.settings import Settings
from chargerplace.solvers.cover import redundancy
from chargerplace.solvers.cover.checked import solve_checked
from chargerplace.solvers.cover.problem import CheckedProblem, Verdict
from chargerplace.solvers.cover.solver import CoverSolution, solve_cover
from chargerplace.solvers.run import Run

_EXACT_ENTRIES = 200_000
Watcher = Callable[[CoverSolution], None] | None


def cover_solution(reception: Reception, settings: Settings, run: Run, on_solution: Watcher) -> CoverSolution:
    """The new chargers and their levels."""
    scenario = reception.scenario

    def finished(solution: CoverSolution) -> CoverSolution:
        if settings.top_levels or settings.chance is not None:
            return replace(solution, levels=np.sign(solution.levels) * scenario.model.max_level)
        return replace(solution, levels=_lowered(reception, solution.levels > 0)) if settings.survive else solution

    watcher = on_solution and (lambda solution: on_solution(finished(solution)))
    if settings.chance is not None and scatter_of(scenario):
        return finished(solve_checked(chance_problem_of(reception, settings, run.effort), run, watcher))
    if settings.survive:
        return finished(_surviving(reception, settings.max_cost, run, watcher))
    problem = cover_problem_of(scenario, reception.table, covering_needs(reception), settings.max_cost)
    return finished(solve_cover(problem, run, watcher))


def _surviving(reception: Reception, max_cost: float | None, run: Run, watcher: Watcher) -> CoverSolution:
    """Exactly where a constraint for every loss fits, and else by search and check."""
    scenario, need = reception.scenario, covering_needs(reception)
    levels = levels_with(scenario, ~scenario.barred)
    site, row, power = reception.table.links(np.arange(len(levels)), levels)
    kept = need[row] > 0
    site, row, power = site[kept], row[kept], power[kept]
    share = power / need[row]
    relaxed = share_problem_of(reception, site, row, redundancy.single_constraint(row, share)[0], max_cost)
    if exact := redundancy.with_every_loss(relaxed, site, row, share, scenario.sites.installed, _EXACT_ENTRIES):
        return solve_cover(exact, run, watcher)

    def check(chosen: Bools, devices: Bools | None = None) -> Verdict:
        left = reception.table.received_after_loss(levels_with(scenario, chosen))
        fill: Floats = np.divide(left, need, out=np.full(len(need), np.inf), where=need > 0)
        works = scenario.devices.spots.all(fill >= 1)
        return Verdict(works, works, fill)

    return solve_checked(CheckedProblem(relaxed, lambda: relaxed, check, check), run, watcher)


def _lowered(reception: Reception, bought: Bools) -> Ints:
    scenario = reception.scenario
    levels, spots = levels_with(scenario, bought), scenario.devices.spots
    need = covering_needs(reception) * spots.all(reception.fed(levels, survive=1))[spots.owner]
    return redundancy.lowered(reception.table, need, levels, bought) * bought
