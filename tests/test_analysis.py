import itertools
from dataclasses import replace

import pytest
import shapely
from scipy.spatial.distance import cdist

from chargerplace import Scenario, solve
from chargerplace.analysis.buying.placing.suggest import METHODS, propose, suggest_sites
from chargerplace.analysis.explaining import explain
from chargerplace.analysis.explaining.budget import budget_curve, least_budget
from chargerplace.analysis.explaining.compare import compare
from chargerplace.files.samples import sample
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import evaluate
from chargerplace.scenario.editing import add_points
from chargerplace.scenario.generate import LAYOUTS, SIZES, Size, generate
from chargerplace.solvers import best
from chargerplace.solvers.registry import ALGORITHMS
from tests.helpers import make

WAREHOUSE = sample("warehouse").document.scenario


@pytest.mark.parametrize(
    ("scenario", "algorithm", "words"),
    [
        (make([], []), "best", "add some devices and sites"),
        (make([(0, 0)], [(1, 0)], budget=49), "best", "empty: the budget does not buy one level"),
        (make([(0, 0)], [(1, 0)], excluded=True), "best", "empty: every site is ruled out"),
        (make([(0, 0)], [(1, 0)]), "best", "150 of the budget is left over: every demand is met"),
        (make([(0, 0)], [(1, 0), (500, 0)]), "best", "No usable site can reach 1 device, even at full power: 's2'"),
        (make([(0, 0)], [(1, 0)], 9, 900), "best", "no site can give more"),
        (make([(0, 0)], [(60, 0)], budget=100), "best", "empty: the cheapest step that would help draws 150"),
        (make([(0, 0)], [(60, 0)]), "gain", "empty: at the fixed or installed levels"),
        (make([(0, 0)], [(60, 0)], installed=True), "best", "Higher levels would."),
        (make([(0, 0)], [(1, 0)], budget=100, levels=4), "gain", "cheapest step that would help draws 200"),
        (make([(0, 0)], [(10, 0)], 1, 50), "fla", "empty: the fixed-level algorithm fixes the levels first"),
    ],
)
def test_a_surprising_result_is_explained(scenario, algorithm, words):
    assert words in " ".join(explain.surprises(solve(scenario, algorithm)))


def test_each_short_device_gets_its_reason():
    scenario = make([(0, 0), (500, 0)], [(1, 0), (250, 0), (2, 0), (501, 0)], [0.02, 0.02, 9, 0.02], 50)
    reasons = explain.shortfalls(solve(scenario))
    assert reasons == [
        "",
        "No usable site can reach it",
        "Even all sites at full power give too little",
        "This plan has no budget left for it",
    ]


def test_the_verdict_never_rounds_in_its_own_favour():
    plan = evaluate(make([(0, 0)], [(1, 0)]), {"c1": 1})
    verdicts = [explain.verdict(replace(plan, bound=plan.quality / share)) for share in (1, 0.99999, 0.9699)]
    assert verdicts == ["Proven optimal", "Within 0.1% of the best possible", "Within 3.1% of the best possible"]
    assert explain.verdict(plan) is None


def test_the_comparison_keeps_fixed_and_free_levels_apart():
    entries = {entry.name: entry for entry in compare(sample("fig4a").document.scenario)}
    assert entries.keys() == {*ALGORITHMS, "best-fixed"}
    assert {name for name, entry in entries.items() if entry.levels_rule == "own"} == {
        "gain",
        "ratio",
        "two-choice",
        "best-fixed",
    }
    assert entries["best"].share_of_bound == 1 > entries["best-fixed"].share_of_bound
    assert entries["gain"].share_of_bound == pytest.approx(0.021 / entries["exact"].plan.quality)


@pytest.mark.parametrize("scenario", [generate(Size(300, 20, 80, 800, 4)), make([], []), WAREHOUSE.replace(budget=0)])
def test_the_budget_curve_never_goes_down_though_the_search_is_weak(scenario, monkeypatch):
    monkeypatch.setattr(best.Search, "prove", lambda *_: None)
    monkeypatch.setattr("chargerplace.analysis.explaining.budget.effort_for", lambda *_: 0.002)
    curve = budget_curve(scenario, points=7)
    assert all(a.budget < b.budget and a.best <= b.best and a.bound <= b.bound for a, b in itertools.pairwise(curve))
    assert all(point.tca - 1e-9 <= point.best <= point.bound <= 1 + 1e-9 for point in curve)


def test_the_curve_passes_through_todays_plan():
    (today,) = (point for point in budget_curve(WAREHOUSE, points=3) if point.budget == WAREHOUSE.budget)
    assert (today.best, today.tca) == pytest.approx((solve(WAREHOUSE).demand_met, solve(WAREHOUSE, "tca").demand_met))


@pytest.mark.parametrize("share", [0.05, 0.9])
def test_the_least_budget_is_least(share):
    found = least_budget(WAREHOUSE, share)
    budget = found.plan.scenario.budget
    assert (found.reached, found.at_least) == (True, budget)
    assert solve(WAREHOUSE.replace(budget=budget)).demand_met >= share
    assert budget == 750 or solve(WAREHOUSE.replace(budget=budget - 250)).demand_met < share  # 750 is installed.


def test_a_target_out_of_reach_gives_the_most_that_the_sites_can():
    found = least_budget(make([(0, 0)], [(20, 0), (900, 0)]), 0.9)
    assert (found.reached, found.plan.demand_met, found.plan.scenario.budget) == (False, 0.5, 100)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("sites", [0, 1, 7, 20])
def test_generators_are_seeded_and_stay_on_the_field(layout, sites):
    size = replace(SIZES["paper-small"], sites=sites)
    scenario = generate(size, layout, 3)
    assert scenario == generate(size, layout, 3) != generate(size, layout, 4)
    assert (len(scenario.sites), len(scenario.devices)) == (sites, 50)
    assert scenario.field.including(scenario.positions) == scenario.field


@pytest.mark.parametrize("method", METHODS)
def test_suggestions_avoid_zones_and_never_lose(method):
    proposal = propose(WAREHOUSE, method, 30, Settings())
    assert 20 <= len(proposal.xy) <= 30
    assert not WAREHOUSE.kept_out(proposal.xy).any()
    assert proposal.after.quality >= proposal.before.quality
    if method == "walls":
        walls = shapely.MultiLineString([wall.points for wall in WAREHOUSE.walls])
        assert shapely.distance(walls, shapely.points(proposal.xy)) == pytest.approx(0.05, abs=0.01)


def test_a_suggested_site_stands_beside_a_lone_device_and_serves_it():
    devices = [(0, 0), (300, 40), (90, 300)]
    scenario = Scenario.from_arrays(sites=[], devices=devices, demand=0.02, budget=150)
    proposal = propose(scenario, "devices", 3, Settings())
    assert cdist(proposal.xy, devices).min(axis=0) == pytest.approx(scenario.model.radius(1) / 4, rel=0.05)
    assert proposal.after.demand_met == 1


def test_sites_from_clustered_devices_beat_a_grid_of_as_many():
    for seed in range(3):
        scenario = generate(replace(SIZES["paper-large"], sites=0), "clustered", seed)
        near, grid = (suggest_sites(scenario, method, 16) for method in ("devices", "grid"))
        assert len(near) == len(grid) == 16
        near, grid = (solve(add_points(scenario, "sites", xy), "tca") for xy in (near, grid))
        assert near.quality > grid.quality
