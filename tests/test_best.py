import itertools
import math
import types

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chargerplace import solve
from chargerplace.physics.reach import reach_of
from chargerplace.planning.posing import problem_of
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.generate import SIZES, Size, generate
from chargerplace.solvers import best, run
from chargerplace.solvers.anneal import anneal
from chargerplace.solvers.dual import dual_bound
from chargerplace.solvers.milp import branch_and_bound
from chargerplace.solvers.registry import ALGORITHMS
from tests.helpers import brute_force, tiny_scenarios

MEDIUM = Size(600, 70, 700, 4000, 6)


def assert_every_level_adds(plan, fixed):
    for site in np.flatnonzero(plan.site_levels * ~plan.scenario.sites.installed):
        lower = plan.site_levels.copy()
        lower[site] = 0 if fixed else lower[site] - 1
        assert np.minimum(plan.reach.table.received(lower), plan.scenario.devices.demand).sum() < plan.quality


@given(tiny_scenarios(extras=True), st.sampled_from(["best", "exact"]), st.booleans())
def test_equals_brute_force_and_wastes_no_level(scenario, algorithm, fixed):
    plan = solve(scenario, algorithm, fixed_levels=fixed)
    assert plan.quality == pytest.approx(brute_force(scenario, scenario.sites.level if fixed else None), rel=1e-7)
    assert plan.proven_optimal
    assert (plan.upper_bound, plan.gap) == (plan.quality, 0)
    assert_every_level_adds(plan, fixed)


@given(tiny_scenarios(), st.booleans(), st.sampled_from([0, 3, 60]))
def test_the_dual_bound_is_true_however_early_it_stops(scenario, fixed, rounds):
    problem = problem_of(scenario, reach_of(scenario).table)
    problem = problem.fixed_at(problem.own_levels) if fixed else problem
    if problem.offers.power.nnz:
        assert dual_bound(problem, rounds, lambda: True).bound >= brute_force(
            scenario, scenario.sites.level if fixed else None
        )


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_annealing_alone_comes_close_to_the_proven_optimum(seed, fixed):
    scenario = generate(SIZES["paper-large"], seed=seed)
    problem, optimum = problem_of(scenario, reach_of(scenario).table), solve(scenario, fixed_levels=fixed).quality
    problem = problem.fixed_at(problem.own_levels) if fixed else problem
    dual = dual_bound(problem, 200, lambda: True)
    levels = anneal(problem, problem.nothing(), dual.price, 0, lambda moves: moves / 200_000)
    assert levels.sum() <= problem.allowance
    assert problem.allowed[np.flatnonzero(levels), levels[levels > 0]].all()
    assert 0.99 * optimum <= problem.quality(levels) <= optimum * (1 + 1e-9) <= dual.bound * (1 + 1e-9)


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize("layout", ["uniform", "clustered"])
def test_is_repeatable_and_never_below_the_paper(layout, fixed):
    scenario = generate(MEDIUM, layout)
    plan = solve(scenario, fixed_levels=fixed)
    rivals = [name for name, one in ALGORITHMS.items() if not one.proves and (one.levels == "own" or not fixed)]
    assert all(plan.quality >= solve(scenario, name).quality * (1 - 1e-9) for name in rivals)
    assert plan.baseline_quality == pytest.approx(solve(scenario, "two-choice" if fixed else "tca").quality)
    assert plan.levels == solve(scenario, fixed_levels=fixed).levels
    assert plan.quality <= plan.upper_bound
    assert_every_level_adds(plan, fixed)


def test_an_unfinished_proof_is_not_called_one():
    scenario = generate(SIZES["campus"])
    for plan in (solve(scenario), solve(scenario, "exact", time_limit=0.001)):
        assert not plan.proven_optimal
        assert plan.upper_bound > plan.quality >= solve(scenario, "tca").quality


def test_the_shortest_limit_still_beats_every_algorithm_of_the_paper():
    scenario = generate(SIZES["paper-small"], seed=1)
    assert solve(scenario, time_limit=1e-9).quality >= solve(scenario, "fla").quality > solve(scenario, "tca").quality


def test_highs_cut_short_keeps_the_start_and_a_true_bound():
    scenario = generate(MEDIUM)
    problem, start = problem_of(scenario, reach_of(scenario).table), solve(scenario, "tca")
    found = branch_and_bound(problem, start.site_levels, run.Run(time_limit=0.05))
    assert problem.quality(found.levels) >= start.quality
    assert found.bound >= solve(scenario).quality


@pytest.mark.parametrize("limit", [0.05, 1, 2])
def test_the_time_limit_ends_the_search(monkeypatch, limit):
    """On a pretend clock that advances by a millisecond with each look at it."""
    ticks = itertools.count()
    clock = types.SimpleNamespace(monotonic=lambda: next(ticks) / 1000)
    for module in (best, run):
        monkeypatch.setattr(module, "time", clock)
    monkeypatch.setattr(best, "_WORTH_TIME", 0)
    monkeypatch.setattr(best, "_PROVED_SOON", 0)
    scenario = generate(SIZES["campus"], "grid")
    best.best(problem_of(scenario, reach_of(scenario).table), run.Run(time_limit=limit, began=0))
    assert 0.9 * limit <= clock.monotonic() <= limit + 0.02


def test_a_stopped_search_returns_its_best_so_far():
    scenario, seen = generate(SIZES["campus"]), []
    watch = Watch(on_progress=lambda share, stage: stage.startswith("Searching") and watch.stop.set())
    plan = solve_with(scenario, Settings("exact", time_limit=3600), watch=watch, on_plan=seen.append)
    assert seen[0].levels == solve(scenario, "tca").levels
    assert seen[0].upper_bound is None
    assert seen[0].quality <= plan.quality < plan.upper_bound < math.inf
