"""The bound by groups of devices, held to enumeration."""

import itertools
import threading
from dataclasses import replace

import numpy as np
import pytest

from chargerplace import solve
from chargerplace.physics.reach import reach_of
from chargerplace.planning.posing import problem_of
from chargerplace.scenario.generate import Size, generate
from chargerplace.solvers import best
from chargerplace.solvers.dual import dual_bound
from chargerplace.solvers.groups import crew, proof
from chargerplace.solvers.groups.crew import Crew, OutOfTime
from chargerplace.solvers.groups.relaxation import Relaxation
from chargerplace.solvers.groups.tolls import Tolls
from chargerplace.solvers.milp import branch_and_bound
from chargerplace.solvers.run import Run
from tests.floors import grid_floor, plain_powers, random_floor

MEDIUM = Size(600, 70, 700, 4000, 6)
LIMITS = pytest.mark.parametrize("limit", [0, 1_500, 10**8], ids=["root only", "cut short", "whole"])


def posed(scenario, fixed=False):
    problem = problem_of(scenario, reach_of(scenario).table)
    return problem.fixed_at(problem.own_levels) if fixed else problem


def enumerated(scenario, fixed):
    """Every plan within the budget and what it adds, both without the installed chargers."""
    sites, powers, installed = scenario.sites, plain_powers(scenario), scenario.installed_levels
    options = [
        [0] if sites.installed[k] or scenario.barred[k] else [0, sites.level[k]] if fixed else range(powers.shape[1])
        for k in range(len(sites))
    ]
    plans = np.array(list(itertools.product(*options)))
    plans = plans[(plans + installed).sum(axis=1) * scenario.model.p_min <= scenario.budget]
    received = sum(powers[k, plans[:, k] + installed[k]] for k in range(len(sites)))
    quality = np.minimum(received, scenario.devices.demand).sum(axis=1)
    return plans, quality - quality[0]


def floors(fixed, count=25):
    for seed in range(count):
        scenario = random_floor(seed, sites=7, devices=30)
        if proof.suits(problem := posed(scenario, fixed)):
            yield np.random.default_rng(seed), problem, *enumerated(scenario, fixed)


def tolls_of(problem, generator, groups):
    """With groups drawn at random."""
    tolls = Tolls(problem, dual_bound(problem, 10, lambda: True), problem.nothing(), Crew(Run()))
    label = np.unique(generator.integers(groups, size=tolls.power.shape[1]), return_inverse=True)[1]
    tolls.regroup(label, np.ones(len(tolls.taken), dtype=bool))
    return tolls


@LIMITS
@pytest.mark.parametrize("fixed", [False, True])
def test_any_groups_and_tolls_give_a_true_bound_and_rule_out_only_worse_plans(fixed, limit):
    closed = 0
    for generator, problem, plans, quality in floors(fixed):
        tolls, offers = tolls_of(problem, generator, generator.integers(1, 6)), problem.offers
        with_offer = np.array(
            [quality[plans[:, i] == h].max() for i, h in zip(offers.sites, offers.levels, strict=True)]
        )
        for noise in (3, 0.3, 0):
            toll, price = tolls.stepped(10)
            toll += noise * generator.standard_normal(len(toll))
            found = Relaxation(tolls, toll, price, generator.choice([0, 0.01]), limit, Crew(Run()))
            assert found.bound >= quality.max()
            to_beat = generator.choice([1, 0.9]) * quality.max()
            out = found.rules_out(np.arange(len(with_offer)), to_beat, limit)
            assert (with_offer[out] < to_beat).all()
            closed += out.sum()
    assert closed > 5


def test_a_whole_search_is_exact_and_one_cut_short_is_only_looser():
    looser = 0
    for seed in range(20):
        scenario, generator = random_floor(seed, sites=7, devices=40).replace(budget=10**4), np.random.default_rng(seed)
        problem, (plans, quality) = posed(scenario), enumerated(scenario, False)
        tolls, offers = tolls_of(problem, generator, 1), problem.offers
        toll = tolls.stepped(1)[0] * generator.uniform(0.5, 1, len(tolls.groups.offer))
        paid = np.zeros(problem.allowed.shape)
        paid[offers.sites, offers.levels] = tolls.by_offer(toll) * tolls.unit
        offered = (paid != 0) | (np.arange(paid.shape[1]) == 0)
        sites = np.arange(problem.site_count)
        profit = (quality - paid[sites, plans].sum(axis=1))[offered[sites, plans].all(axis=1)]
        short, whole = (Relaxation(tolls, toll, 0, 0, limit, Crew(Run())).bound for limit in (0, 10**8))
        assert whole == pytest.approx(profit.max() + paid.max(axis=1).sum())
        assert short >= whole * (1 - 1e-12)
        looser += short > whole * (1 + 1e-6)
    assert looser


@LIMITS
@pytest.mark.parametrize("fixed", [False, True])
def test_every_bound_is_true_while_groups_are_drawn_again_and_offers_are_ruled_out(monkeypatch, fixed, limit):
    for name, value in {"_LOOKUPS": limit, "_EASY": limit, "_FIRST_SIZE": 4, "_STEPS": 4, "_SETTLED": 0.5}.items():
        monkeypatch.setattr(proof, name, value)
    lowered = 0
    for generator, problem, plans, quality in floors(fixed, 15):
        held = np.argsort(-quality)[generator.integers(min(3, len(plans)))]
        work = proof.Proof(problem, dual := dual_bound(problem, 10, lambda: True), plans[held], Run())
        for _ in range(3):
            for bound in work.bounds(quality[held]):
                assert bound >= quality.max()
            work.rule_out(quality[held])
            assert work.open[plans[quality.argmax()][problem.offers.sites] == problem.offers.levels].all()
        lowered += work.bound < dual.bound
    assert lowered > 5


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize(
    "scenario",
    [generate(Size(400, 30, 300, 1700, 4), seed=2), grid_floor(24, 18, 3, 90).replace(budget=2500)],
    ids=["open", "dense"],
)
def test_closing_in_reaches_the_optimum_that_highs_proves_alone(scenario, fixed):
    problem, seen = posed(scenario, fixed), []
    search = best.Search(problem, Run(on_solution=seen.append))
    optimum = problem.quality(branch_and_bound(problem, search.levels, Run()).levels)
    search.relax()
    assert search.unfinished()
    search.close_in()
    assert (search.quality, search.bound) == pytest.approx((optimum, optimum), rel=1e-7)
    assert all(found.bound >= optimum * (1 - 1e-7) for found in seen[1:])


def test_the_groups_alone_close_most_of_the_gap_and_threads_change_nothing(monkeypatch):
    scenario = generate(MEDIUM)
    problem, plan = posed(scenario), solve(scenario)
    dual, bounds = dual_bound(problem, 200, lambda: True), []
    for threads in (1, 3):
        monkeypatch.setattr(crew, "THREADS", threads)
        bounds.append(list(proof.Proof(problem, dual, plan.site_levels, Run()).bounds(plan.quality)))
    assert bounds[0] == bounds[1] == sorted(bounds[0], reverse=True)
    assert 0 <= bounds[0][-1] - plan.quality < 0.4 * (plan.bound - plan.quality)


def test_groups_are_left_out_by_default_with_a_limit_on_changes_and_where_all_reach_all(monkeypatch):
    monkeypatch.setattr(best, "Proof", None)
    scenario = generate(MEDIUM)
    assert solve(scenario).gap > 0
    assert solve(scenario, "exact", previous={}, max_changes=70, time_limit=0.5).site_levels.sum() <= 70
    assert not proof.suits(posed(generate(Size(50, 80, 40, 600, 6))))
    assert not proof.suits(replace(posed(scenario), allowance=0))


def test_groups_that_cannot_lower_the_bound_are_drawn_only_once(monkeypatch):
    scenario, drawings, drawn = grid_floor(30, 21, 3, 80).replace(budget=250 * 21), [], proof.drawn
    monkeypatch.setattr(best, "_PROVED_SOON", 0)
    monkeypatch.setattr(proof, "drawn", lambda *given: drawings.append(given) or drawn(*given))
    search = best.Search(posed(scenario), Run())
    search.relax()
    bound = search.bound
    search.close_in()
    assert (len(drawings), search.bound) == (1, bound)
    assert search.unfinished()


def test_no_task_runs_during_a_report_or_after_a_stop(monkeypatch):
    monkeypatch.setattr(crew, "_SLICE_SECONDS", 0)
    begun, ended, reports, stop = [], [], [], threading.Event()

    def task(number):
        begun.append(number)
        threading.Event().wait(0.001 * (number % 3))
        ended.append(number)

    def report(share, stage):
        reports.append((threading.current_thread(), len(begun) - len(ended)))
        if len(reports) == 10:
            stop.set()

    with pytest.raises(OutOfTime):
        Crew(Run(stop=stop, on_progress=report)).each(task, list(range(100)))
    assert reports == [(threading.current_thread(), 0)] * 10
    assert sorted(ended) == list(range(len(begun)))
    assert 9 <= len(ended) <= 9 * crew.THREADS


def test_an_error_in_a_task_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Crew(Run()).each(lambda number: 1 / (number - 7), list(range(20)))
