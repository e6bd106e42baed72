import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chargerplace import Model, solve
from chargerplace.physics.reach import reach_of
from chargerplace.planning.posing import problem_of
from chargerplace.scenario.generate import SIZES, generate
from chargerplace.solvers import greedy
from chargerplace.solvers.registry import ALGORITHMS
from tests.helpers import brute_force, make, plain_greedy, plain_quality, tiny_scenarios

GREEDY_SHARE = 1 - 1 / math.e


@given(tiny_scenarios(extras=True), st.sampled_from(list(ALGORITHMS)))
def test_plans_keep_the_rules_and_report_their_true_quality(scenario, algorithm):
    plan, sites = solve(scenario, algorithm), scenario.sites
    assert sum(plan.levels.values()) * 50 == plan.power_used <= scenario.budget
    assert all(type(level) is int and 1 <= level <= scenario.model.max_level for level in plan.levels.values())
    assert plan.quality == pytest.approx(plain_quality(scenario, list(enumerate(plan.site_levels))), rel=1e-12)
    assert (plan.site_levels[sites.installed] == sites.level[sites.installed]).all()
    assert not plan.site_levels[sites.excluded].any()
    if ALGORITHMS[algorithm].levels == "own":
        assert (plan.site_levels[plan.chargers] == sites.level[plan.chargers]).all()


@given(tiny_scenarios(), st.randoms())
def test_quality_is_monotone_and_submodular(scenario, random):
    problem, own = problem_of(scenario, reach_of(scenario).table), scenario.sites.level
    added = np.arange(len(own)) == random.randrange(len(own))
    larger = np.array([random.random() < 0.7 for _ in own]) & ~added
    smaller = larger & np.array([random.random() < 0.5 for _ in own])
    small, small_plus, large, large_plus = (
        problem.quality(own * on) for on in (smaller, smaller | added, larger, larger | added)
    )
    assert small <= large + 1e-15
    assert small_plus - small + 1e-15 >= large_plus - large >= -1e-15


@given(tiny_scenarios(), st.booleans(), st.booleans())
def test_lazy_picks_equal_plain_picks(scenario, per_unit, fixed):
    problem = problem_of(scenario, reach_of(scenario).table)
    one = greedy.greedy_pass(problem.fixed_at(problem.own_levels) if fixed else problem, per_unit=per_unit)
    candidates = list(zip(one.sites.tolist(), one.levels.tolist(), strict=True))
    assert [candidates[pick] for pick in one.picks] == plain_greedy(scenario, candidates, per_unit)


@given(tiny_scenarios())
def test_top_up_takes_the_raise_that_truly_adds_most(scenario):
    for one in solve(scenario, "tca").passes[1::2]:
        for step in range(len(one.picks) + 1):
            levels = one.levels_after(step)
            open_sites = (
                np.flatnonzero(levels < scenario.model.max_level) if levels.sum() < one.problem.allowance else []
            )
            raised = (levels + (np.arange(len(levels)) == site) for site in open_sites)
            now = plain_quality(scenario, list(enumerate(levels)))
            most = max((plain_quality(scenario, list(enumerate(plan))) - now for plan in raised), default=0)
            assert [*one.gains, 0][step] == pytest.approx(most, abs=1e-12)


@given(tiny_scenarios(extras=True))
def test_the_guarantees_hold(scenario):
    top = scenario.model.max_level
    assert solve(scenario, "gpa", level=top).quality >= GREEDY_SHARE * brute_force(scenario, [top] * 5)
    assert solve(scenario, "two-choice").quality >= GREEDY_SHARE / 2 * brute_force(scenario, scenario.sites.level)
    assert solve(scenario, "tca").quality >= GREEDY_SHARE / (2 * top) * brute_force(scenario)


@settings(max_examples=30)
@given(tiny_scenarios(), st.sampled_from([1e-3, 0.3048, 1000]), st.sampled_from([1e-9, 0.1, 1e6]))
def test_scaling_the_units_changes_no_plan(scenario, length, power):
    old = scenario.model
    model = Model(old.alpha * length**2, old.beta * length, old.p_min * power, old.p_th * power, old.max_level)
    sites, devices = scenario.sites, scenario.devices
    scaled = make(
        sites.xy * length,
        devices.xy * length,
        devices.demand * power,
        scenario.budget * power,
        sites.level,
        model=model,
    )
    for algorithm in ALGORITHMS:
        before, after = solve(scenario, algorithm), solve(scaled, algorithm)
        assert after.levels == before.levels, algorithm
        assert after.quality == pytest.approx(before.quality * power, rel=1e-9)


def test_compiled_and_interpreted_loops_agree_to_the_bit(monkeypatch):
    scenario, results = generate(SIZES["paper-large"], "clustered"), []
    for form in (greedy._loop.interpreted, greedy._loop.compiled()):
        monkeypatch.setattr(greedy._loop, "sized", lambda work, form=form: form)
        results.append([(one.picks.tolist(), one.gains.tolist()) for one in solve(scenario, "tca").passes])
    assert results[0] == results[1]


def test_the_earlier_site_wins_a_tie():
    assert solve(make([(40, 0), (60, 0)], [(50, 0)], 1, 50), "gain").levels == {"c1": 1}


def test_a_pass_skips_what_no_longer_fits_and_goes_on():
    scenario = make([(0, 0), (500, 0), (900, 0)], [(5, 0), (510, 0), (920, 0)], 1, 200, [3, 2, 1])
    assert solve(scenario, "gain").levels == {"c1": 3, "c3": 1}


def test_three_tenths_buy_three_levels_of_a_tenth():
    plan = solve(make([(0, 0)], [(1, 0)], 1, 0.3, model=Model(1, 1, 0.1)), "tca")
    assert (plan.levels, plan.power_used) == ({"c1": 3}, 0.3)


def test_a_device_on_the_circle_is_covered_and_one_just_outside_is_not():
    scenario = make([(0.1, 0.7)], [(30.1, 40.7), (30.1, 40.701)], 1, 100, 2)
    assert solve(scenario, "gain").received.tolist() == pytest.approx([0.01, 0])


def test_gpa_without_a_level_takes_the_one_that_does_best():
    scenario = generate(SIZES["paper-large"])
    assert solve(scenario, "gpa").quality == max(solve(scenario, "gpa", level=h).quality for h in range(1, 7))


def test_random_is_seeded_and_uses_the_budget():
    scenario = generate(SIZES["paper-large"])
    first, again, other = (solve(scenario, "random", seed=seed) for seed in (1, 1, 2))
    assert first.levels == again.levels != other.levels
    assert first.power_used == scenario.budget


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    "scenario",
    [
        make([], []),
        make([(0, 0)], []),
        make([], [(0, 0)]),
        make([(0, 0)], [(1, 1)], budget=0),
        make([(0, 0)], [(1, 1)], 0),
    ],
)
def test_empty_inputs_are_valid(scenario, algorithm):
    plan = solve(scenario, algorithm)
    assert plan.quality == 0
    assert plan.proven_optimal == ALGORITHMS[algorithm].proves


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_extreme_but_valid_numbers(algorithm):
    plan = solve(make([(0, 0)], [(0, 0)], 5, 1e30, model=Model(beta=0)), algorithm)
    assert plan.quality == 5
    assert np.isfinite(plan.received).all()
