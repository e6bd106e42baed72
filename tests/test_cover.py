"""The second goal, held against enumeration with a plain statement of the physics."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chargerplace import Scenario, ScenarioError, cover, load, save, solve
from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.hindrances import hindrances
from chargerplace.analysis.buying.placing.placer import place
from chargerplace.analysis.buying.spending import spending_curve
from chargerplace.cli.main import main
from chargerplace.files.documents import document_bytes, open_bytes, open_file
from chargerplace.files.samples import sample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, cover_with
from chargerplace.scenario.editing import set_values
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.model import Antenna
from chargerplace.solvers.cover import solver
from chargerplace.solvers.cover.bounds import attainable_cost
from tests.floors import RADIO, grid_floor, plain_powers, random_floor
from tests.helpers import from_data, make

SAMPLE = sample("what-to-buy").document.scenario


def standing(scenario, powers, levels):
    works = powers[np.arange(len(levels)), levels].sum(axis=0) >= scenario.devices.demand * (1 - 1e-9)
    return int(works[scenario.devices.critical].sum()), int(works.sum())


def enumerated(scenario, powers, max_cost):
    sites, top, results = scenario.sites, scenario.model.max_level, []
    options = [
        [sites.level[k]] if sites.installed[k] else [0] if scenario.barred[k] else [0, top] for k in range(len(sites))
    ]
    prices = [scenario.charger_cost if np.isnan(own) else own for own in sites.cost]
    for levels in itertools.product(*options):
        cost = sum(prices[k] for k, level in enumerate(levels) if level and not sites.installed[k])
        if max_cost is None or cost <= max_cost + 1e-9:
            results.append((*standing(scenario, powers, list(levels)), -round(cost, 9)))
    return max(results)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from([None, None, 0, 0.3, 1, 2, 3.5]))
def test_it_equals_enumeration_with_walls_and_no_level_can_be_lowered(seed, max_cost):
    scenario = random_floor(seed)
    plan, powers = cover(scenario, max_cost), plain_powers(scenario)
    assert (plan.critical_working, plan.working, -plan.cost) == enumerated(scenario, powers, max_cost)
    assert standing(scenario, powers, plan.site_levels) == (plan.critical_working, plan.working)
    assert (plan.proven_optimal, plan.cost_bound) == (True, pytest.approx(plan.cost))
    assert np.array_equal(plan.site_levels[scenario.sites.installed], scenario.sites.level[scenario.sites.installed])
    for site in plan.bought:
        assert standing(scenario, powers, plan.site_levels - (np.arange(len(powers)) == site))[1] < plan.working


def test_without_highs_the_search_is_nearly_always_best_and_its_claims_are_always_true(monkeypatch):
    monkeypatch.setattr(solver, "_PROVED_AT_ONCE", -1)
    monkeypatch.setattr(solver, "_PROVED_SOON", -1)
    found = []
    for seed, max_cost in itertools.product(range(14), (None, 2)):
        scenario = random_floor(seed)
        plan, best = cover(scenario, max_cost), enumerated(scenario, plain_powers(scenario), max_cost)
        found.append((plan.critical_working, plan.working, -plan.cost) == best)
        assert plan.cost_bound <= -best[2] + 1e-9
        assert found[-1] or not plan.proven_optimal
    assert np.mean(found) > 0.95


@pytest.mark.parametrize("max_cost", [None, 6])
def test_a_larger_floor_is_repeatable_and_a_time_limit_only_helps(max_cost):
    scenario = grid_floor(36, 30, 3, 120)
    plan, longer = cover(scenario, max_cost), cover(scenario, max_cost, time_limit=0.3)
    assert plan.to_dict() == cover(scenario, max_cost).to_dict()
    assert 0.75 * plan.cost < plan.cost_bound <= plan.cost <= (max_cost or 11)
    assert longer.cost_bound <= longer.cost
    assert plan.working == 120 or max_cost


def test_a_first_plan_shows_at_once_and_a_stopped_search_keeps_it():
    seen, watch = [], Watch(on_progress=lambda share, stage: stage.startswith("Searching") and watch.stop.set())
    plan = cover_with(grid_floor(120, 80, 4, 2000), Settings(time_limit=3600), watch=watch, on_plan=seen.append)
    assert seen[0].working == plan.working == 2000
    assert plan.cost_bound < plan.cost <= seen[0].cost


def test_the_power_budget_does_not_apply():
    plan = cover(make([(0, 0), (200, 0)], [(40, 0), (240, 0)], budget=0, levels=4, installed=[True, False]))
    assert (plan.levels, plan.cost, plan.power_used, plan.upper_bound) == ({"c1": 4, "c2": 4}, 1, 400, None)
    assert cover(Scenario()).to_dict()["working"] == 0


def test_a_floor_rises_to_a_sum_that_can_be_paid():
    prices = np.array([250.0] * 20 + [420] * 2)
    assert [attainable_cost(floor, prices) for floor in (0, 1, 260, 2190, 2490, 1e5)] == [0, 250, 420, 2250, 2500, 1e5]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: SAMPLE.replace(charger_cost=-1), "price of a charger must not be negative"),
        (lambda: set_values(SAMPLE, "sites", ("office",), "cost", -5), "Site 'office': cost must not be negative"),
        (lambda: Antenna(0), r"beam_deg\) must be above 0"),
        (lambda: SAMPLE.replace(margin_db=-3), "margin in dB must not be negative"),
        (lambda: place(SAMPLE.replace(charger_cost=1, sites=replace(SAMPLE.sites, cost=300)), Settings()), "has none"),
        (lambda: cover(SAMPLE, -1), "most to spend must not be negative"),
        (lambda: place(SAMPLE, Settings(), height=30), "from a height of 30 m it reaches no device"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ScenarioError, match=message):
        change()


def test_a_limit_that_buys_nothing_says_so():
    assert answer.obstacles(cover(SAMPLE, 100))[0] == "The limit of €100 buys no charger: the cheapest costs €250."


@pytest.mark.parametrize(
    ("parts", "why"),
    [
        ({"installed": True}, "An installed charger is set too low"),
        ({"excluded": True}, "Only ruled-out or keep-out sites would do"),
        ({"antenna": Antenna(30)}, "No beam points there"),
        ({"walls": (Wall([(-5, 3), (5, 3)], 20),)}, "Walls take too much of the power"),
        ({"margin_db": 6}, "Short of the margin"),
        ({"demand": 0.2}, "No site is near enough"),
        ({"demand": 900}, "One charger cannot give that much"),
    ],
)
def test_a_device_that_cannot_work_is_named_with_its_cause(parts, why):
    plan = cover(make([(0, 0)], [(0, 7)], **{"demand": 0.05, "model": RADIO} | parts))
    assert [(one.why, one.devices.tolist()) for one in hindrances(plan)] == [(why, [0])]
    assert answer.obstacles(plan)[0].partition(": ")[2].startswith(f"'s1'.\n{why}. ")


def test_chargers_can_be_left_at_the_top_level():
    plan = cover_with(SAMPLE, Settings(top_levels=True))
    assert (plan.levels, plan.proven_optimal) == (dict.fromkeys(cover(SAMPLE).levels, 4), True)


def test_the_proof_says_when_critical_devices_or_aims_decide():
    assert "with the critical ones first" in answer.proof(cover(SAMPLE, 1100))
    assert "at these sites and aims" in answer.proof(cover(SAMPLE.replace(antenna=Antenna(60))))


def test_the_proof_names_a_limit_only_if_it_could_matter():
    floor = make([(0, 0), (400, 0)], [(0, 0), (400, 0), (5000, 0)], 0.01)
    assert ["within the limit" in answer.proof(cover(floor, limit)) for limit in (None, 1, 2)] == [False, True, False]


def test_the_spending_curve_runs_from_nothing_to_everything():
    floor = grid_floor(30, 20, 5, 20)
    curve, whole = spending_curve(floor, Settings()), cover(floor)
    assert (curve[0].cost, curve[0].working, curve[-1].cost, curve[-1].working) == (0, 0, whole.cost, whole.working)
    assert all(a.cost < b.cost and a.working < b.working for a, b in itertools.pairwise(curve))
    assert curve[2].working == cover(floor, curve[2].cost).working


def test_the_command_places_writes_and_reports(tmp_path, capsys):
    source, output = str(tmp_path / "floor.json"), str(tmp_path / "placed.json")
    save(SAMPLE.replace(devices=SAMPLE.devices.take(np.flatnonzero(SAMPLE.devices.critical))), source)
    assert main(["cover", source, "--place", "--margin", "2", "--max-cost", "250", "-o", output, "--json"]) == 0
    printed, opened = json.loads(capsys.readouterr().out), open_file(output)
    assert (opened.notes, opened.plan.to_dict(), opened.plan.tried > 0) == ([], printed, True)
    assert (opened.document.scenario.margin_db, printed["cost"], 0 < printed["working"] < 8) == (2, 250, True)
    assert main(["cover", "what-to-buy"]) == 0
    assert "14 chargers. Expect 57 of 68 devices to work" in capsys.readouterr().out
    assert main(["cover", "what-to-buy", "--height", "3"]) == 2


def test_a_stored_proof_does_not_outlive_a_price():
    content = document_bytes(Document(SAMPLE, Settings(goal="cover")), cover(SAMPLE))
    assert open_bytes(content, "file").plan.proven_optimal
    for old, new in ((b'"charger_cost": 250', b'"charger_cost": 25'), (b'"cost_bound": 3840', b'"cost_bound": 3841')):
        assert open_bytes(content.replace(old, new), "file").plan is None


def test_the_reference_cases(reference):
    lines = (reference / "cases" / "cover.jsonl").read_text().splitlines()
    assert lines
    for case in map(json.loads, lines):
        scenario, expected = from_data(case["scenario"]), dict(case["expect"])
        if "exact" in expected:
            assert solve(scenario, "exact").quality == pytest.approx(expected.pop("exact"), rel=1e-6)
        plan = cover(scenario, case["max_cost"])
        assert ({name: getattr(plan, name) for name in expected}, plan.proven_optimal) == (expected, True)
    for name, known in json.loads((reference / "cases" / "cover-best-known.json").read_text()).items():
        plan = cover(load(reference / "cases" / f"{name}.json"))
        assert plan.working == known["working"]
        assert plan.cost_bound <= known["best_known"] >= plan.cost / 1.02
