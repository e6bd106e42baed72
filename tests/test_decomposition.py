"""The bound by clusters of devices, held to enumeration."""

import itertools
import threading
from dataclasses import replace

import numpy as np
import pytest

from chargerplace import solve
from chargerplace.physics.reach import reach_of
from chargerplace.planning.posing import problem_of
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import solve_with
from chargerplace.scenario.generate import SIZES, Size, generate
from chargerplace.solvers import best
from chargerplace.solvers.decomposition import bounding, thread_pool
from chargerplace.solvers.decomposition.admm import Admm
from chargerplace.solvers.decomposition.relaxation import Relaxation
from chargerplace.solvers.decomposition.thread_pool import OutOfTime, ThreadPool
from chargerplace.solvers.dual import dual_bound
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
        if bounding.is_decomposable(problem := posed(scenario, fixed), 60):
            yield np.random.default_rng(seed), problem, *enumerated(scenario, fixed)


def admm_of(problem, generator, clusters):
    """With clusters drawn at random."""
    admm = Admm(problem, dual_bound(problem, 10, lambda: True), problem.nothing(), ThreadPool(Run()))
    label = np.unique(generator.integers(clusters, size=admm.power.shape[1]), return_inverse=True)[1]
    admm.recluster(label, np.ones(len(admm.consensus), dtype=bool))
    return admm


@LIMITS
@pytest.mark.parametrize("fixed", [False, True])
def test_any_clusters_and_multipliers_give_a_true_bound_and_rule_out_only_worse_plans(fixed, limit):
    closed = 0
    for generator, problem, plans, quality in floors(fixed):
        admm, offers = admm_of(problem, generator, generator.integers(1, 6)), problem.offers
        with_offer = np.array(
            [quality[plans[:, i] == h].max() for i, h in zip(offers.sites, offers.levels, strict=True)]
        )
        for noise in (3, 0.3, 0):
            multiplier, price = admm.iterate(10)
            multiplier += noise * generator.standard_normal(len(multiplier))
            found = Relaxation(admm, multiplier, price, generator.choice([0, 0.01]), limit, ThreadPool(Run()))
            assert found.bound >= quality.max()
            to_beat = generator.choice([1, 0.9]) * quality.max()
            out = found.excludes(np.arange(len(with_offer)), to_beat, limit)
            assert (with_offer[out] < to_beat).all()
            closed += out.sum()
    assert closed > 5


def test_a_whole_search_is_exact_and_one_cut_short_is_only_looser():
    looser = 0
    for seed in range(20):
        scenario, generator = random_floor(seed, sites=7, devices=40).replace(budget=10**4), np.random.default_rng(seed)
        problem, (plans, quality) = posed(scenario), enumerated(scenario, False)
        admm, offers = admm_of(problem, generator, 1), problem.offers
        multiplier = admm.iterate(1)[0] * generator.uniform(0.5, 1, len(admm.clusters.offer))
        paid = np.zeros(problem.allowed.shape)
        paid[offers.sites, offers.levels] = admm.by_offer(multiplier) * admm.unit
        offered = (paid != 0) | (np.arange(paid.shape[1]) == 0)
        sites = np.arange(problem.site_count)
        profit = (quality - paid[sites, plans].sum(axis=1))[offered[sites, plans].all(axis=1)]
        short, whole = (Relaxation(admm, multiplier, 0, 0, limit, ThreadPool(Run())).bound for limit in (0, 10**8))
        assert whole == pytest.approx(profit.max() + paid.max(axis=1).sum())
        assert short >= whole * (1 - 1e-12)
        looser += short > whole * (1 + 1e-6)
    assert looser


@LIMITS
@pytest.mark.parametrize("fixed", [False, True])
def test_every_bound_is_true_while_clusters_are_formed_again_and_offers_are_ruled_out(monkeypatch, fixed, limit):
    for name, value in {"_LOOKUPS": limit, "_EASY": limit, "_FIRST_SIZE": 4, "_STEPS": 4}.items():
        monkeypatch.setattr(bounding, name, value)
    lowered = 0
    for generator, problem, plans, quality in floors(fixed, 15):
        held = np.argsort(-quality)[generator.integers(min(3, len(plans)))]
        work = bounding.Decomposition(
            problem, dual := dual_bound(problem, 10, lambda: True), plans[held], ThreadPool(Run())
        )
        for _ in range(3):
            for bound in work.bounds(quality[held], 0.5):
                assert bound >= quality.max()
            work.fix_offers(quality[held])
            assert work.free[plans[quality.argmax()][problem.offers.sites] == problem.offers.levels].all()
        lowered += work.bound < dual.bound
    assert lowered > 5


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize(
    "scenario",
    [generate(Size(400, 30, 300, 1700, 4), seed=2), grid_floor(24, 18, 3, 90).replace(budget=2500)],
    ids=["open", "dense"],
)
def test_closing_the_gap_reaches_the_optimum_that_highs_proves_alone(scenario, fixed):
    problem, seen = posed(scenario, fixed), []
    search = best.Search(problem, Run(on_solution=seen.append))
    optimum = problem.quality(branch_and_bound(problem, search.levels, Run()).levels)
    search.relax()
    assert search.unfinished()
    search.close_gap()
    assert (search.quality, search.bound) == pytest.approx((optimum, optimum), rel=1e-7)
    assert all(found.bound >= optimum * (1 - 1e-7) for found in seen[1:])


def test_by_default_campus_is_proven_within_a_hundredth_and_threads_change_nothing(monkeypatch):
    plans = []
    for threads in (1, 3):
        monkeypatch.setattr(thread_pool, "THREADS", threads)
        plans.append(solve(generate(SIZES["campus"], seed=8)))
    assert 0 < plans[0].gap <= 0.01
    assert (plans[0].levels, plans[0].upper_bound) == (plans[1].levels, plans[1].upper_bound)


def test_the_default_gives_up_when_its_counted_share_is_spent(monkeypatch):
    monkeypatch.setattr(best, "_DEFAULT_GAP", 0)
    monkeypatch.setattr(best, "_LOOKUPS_PER_SITE", 300_000)
    assert 0 < solve(generate(MEDIUM)).gap < 0.02


def test_it_is_left_out_where_it_would_not_pay(monkeypatch):
    monkeypatch.setattr(best, "Decomposition", None)
    monkeypatch.setattr(best, "_LOOKUPS_PER_SITE", 300_000)
    scenario, dense = generate(MEDIUM), generate(Size(250, 70, 200, 1000, 6))
    assert solve_with(scenario, Settings(), effort=0.9).gap > 0.01
    assert 0 < solve(scenario.replace(budget=1200)).gap <= 0.01
    assert solve(dense).gap > 0.01
    assert solve(scenario, "exact", previous={}, max_changes=70, time_limit=0.5).site_levels.sum() <= 70
    assert not bounding.is_decomposable(replace(posed(scenario), allowance=0), 60)


def test_clusters_that_cannot_lower_the_bound_are_formed_only_once(monkeypatch):
    scenario, clusterings, labels = grid_floor(30, 21, 3, 80).replace(budget=250 * 21), [], bounding.cluster_labels
    monkeypatch.setattr(best, "_PROVED_SOON", 0)
    monkeypatch.setattr(bounding, "cluster_labels", lambda *given: clusterings.append(given) or labels(*given))
    search = best.Search(posed(scenario), Run())
    search.relax()
    bound = search.bound
    search.close_gap()
    assert (len(clusterings), search.bound) == (1, bound)
    assert search.unfinished()


def test_a_stop_cancels_the_tasks_that_have_not_started():
    done, stop = [], threading.Event()
    stop.set()
    with pytest.raises(OutOfTime), ThreadPool(Run(stop=stop)) as pool:
        pool.each(lambda number: done.append(threading.Event().wait(0.01)), range(1000))
    assert len(done) < 500
