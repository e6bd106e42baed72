"""Chances and the loss of a charger, held against an independent simulation and against enumeration."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

from benchmarks.simulation import drawn_links, open_floor_chances
from chargerplace import Scenario, ScenarioError, cover, load, save, solve
from chargerplace.cli.main import main
from chargerplace.files.documents import document_bytes, open_bytes, open_file
from chargerplace.physics.scatter import normal_draws
from chargerplace.planning import covering
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, cover_plan, cover_with, level_array
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.routes import with_route
from chargerplace.scenario.units import Units
from chargerplace.solvers.cover import checked
from tests.floors import RADIO, grid_floor, plain_power, plain_powers, random_floor
from tests.helpers import from_data, make

METRES = Units("m", "mW")
ROOM = grid_floor(24, 18, 3, 25)


def busy_floor(seed, sites=7):
    """With walls, beams, prices, installed and ruled-out sites, critical devices, and one device that moves."""
    floor = random_floor(seed, sites, 8).replace(units=METRES)
    return with_route(floor, "s1", [(5, 5, 1), (9, 8, 3)])


def drawn(scenario, levels, draws=8000):
    """By stay, draw and site: what each gives, after the threshold."""
    bare, spots = scenario.replace(margin_db=0), scenario.devices.spots
    positions = np.column_stack([scenario.sites.xy, scenario.sites.z])
    gains = drawn_links(positions, np.ones(len(levels)), 4.5, draws, 1)
    places = np.column_stack([spots.xy, scenario.devices.z[spots.owner]]).tolist()
    powers = np.array([[plain_power(bare, site, h, place) for site, h in enumerate(levels)] for place in places])
    links = powers[:, None] * gains
    return links * (links >= scenario.model.p_th)


def simulated(scenario, links, on, survive=0):
    devices = scenario.devices
    losses = [on & (np.arange(len(on)) != lost) for lost in np.flatnonzero(on)] if survive else []
    stays = [(links @ left >= devices.spot_demand[:, None]).mean(axis=1) for left in (on, *losses)]
    return np.multiply.reduceat(stays, devices.spots.first, axis=1).min(axis=0)


def every_purchase(scenario, max_cost):
    sites = scenario.sites
    options = [[True] if sites.installed[k] else [False, not scenario.barred[k]] for k in range(len(sites))]
    for on in map(np.array, set(itertools.product(*options))):
        if (cost := round(scenario.site_costs[on].sum(), 9)) <= (np.inf if max_cost is None else max_cost):
            yield on, cost


def rank(scenario, works):
    return int(works[scenario.devices.critical].sum()), int(works.sum())


def top_levels(scenario):
    return np.where(scenario.sites.installed, scenario.sites.level, 4)


def test_one_link_has_the_chance_of_a_normal_draw_whatever_the_margin():
    floor = make([(0, 0)], [(5, 0), (9, 0), (14, 0)], 0.05, model=RADIO, installed=True, levels=4, budget=1000)
    spare = 10 * np.log10(4 / (np.array([5, 9, 14]) + 0.09) ** 2 / 0.05)
    for plan in (cover(floor), solve(floor.replace(margin_db=6)), cover(floor, chance=0.5)):
        assert plan.chances == pytest.approx(ndtr(spare / 4.5), abs=1e-3)
    assert cover(floor.replace(scatter_db=0)).chances.tolist() == [1, 0, 0]


def test_two_chargers_on_one_spot_are_one_draw_unless_the_unit_is_unknown():
    floor = make([(0, 0), (0, 0)], [(9.91, 0)], 0.04, model=RADIO, installed=True, levels=4)
    assert cover(floor).chances == pytest.approx([0.75], abs=0.01)
    assert cover(floor.replace(units=METRES)).chances == pytest.approx([0.5], abs=0.005)


def test_the_draws_correlate_by_distance_among_many_chargers():
    positions = np.random.default_rng(0).random((60, 3)) * (20, 20, 2)
    wanted = np.exp(-np.linalg.norm(positions[:, None] - positions, axis=2) / 3)
    assert abs(np.cov(normal_draws(positions / 0.3048, 0.3048, 16384)) - wanted).max() < 0.05


@pytest.mark.parametrize("seed", range(4))
def test_chances_agree_with_an_independent_simulation(seed):
    floor = busy_floor(seed)
    levels = np.where(floor.barred, 0, floor.sites.level)
    plan, links = cover_plan(floor, levels), drawn(floor, levels, 40_000)
    assert plan.chances == pytest.approx(simulated(floor, links, levels > 0), abs=0.015)
    assert plan.chances_after_loss == pytest.approx(simulated(floor, links, levels > 0, 1), abs=0.015)


@pytest.mark.parametrize(("seed", "max_cost", "survive"), list(itertools.product(range(2), (None, 2), (0, 1))))
@pytest.mark.parametrize("enumerates", [True, False])
def test_no_plan_clearly_beats_what_is_claimed_for_a_chance(seed, max_cost, survive, enumerates, monkeypatch):
    monkeypatch.setattr(checked, "_ENUMERATED_SITES", 14 if enumerates else 0)
    floor = busy_floor(seed + 10 * survive, 6)
    plan = cover_with(floor, Settings(max_cost=max_cost, chance=0.7, survive=survive), effort=0.05)
    links, own = drawn(floor, top_levels(floor), 3000), (plan.critical_working, plan.working)
    assert (simulated(floor, links, plan.site_levels > 0, survive)[plan.full] > 0.67).all()
    assert plan.cost_bound <= plan.cost <= (max_cost or np.inf)
    assert (plan.site_levels[plan.bought] == 4).all()
    for on, cost in every_purchase(floor, max_cost):
        other = rank(floor, simulated(floor, links, on, survive) > 0.73)
        assert other <= own or not (plan.most_proven or enumerates)
        assert other < own or cost >= (plan.cost if enumerates else plan.cost_bound) - 1e-9


@pytest.mark.parametrize("exact", [True, False])
def test_surviving_equals_enumeration_and_no_level_can_be_lowered(exact, monkeypatch):
    monkeypatch.setattr(covering, "_EXACT_ENTRIES", 10**6 if exact else -1)
    for seed, max_cost in itertools.product(range(12 if exact else 4), (None, 3)):
        floor = random_floor(seed, 7)
        powers, plan = plain_powers(floor), cover_with(floor, Settings(max_cost=max_cost, survive=1), effort=0.05)

        def survivors(levels, powers=powers, floor=floor):
            links = np.sort(powers[np.arange(len(levels)), levels], axis=0)
            return rank(floor, links[:-1].sum(axis=0) >= floor.devices.demand * (1 - 1e-9))

        best = max((*survivors(on * top_levels(floor)), -cost) for on, cost in every_purchase(floor, max_cost))
        assert (*survivors(plan.site_levels), -plan.cost) == best == (plan.critical_working, plan.working, -plan.cost)
        assert plan.proven_optimal
        for site in plan.bought:
            assert survivors(plan.site_levels - (np.arange(7) == site))[1] < plan.working


def test_a_room_keeps_its_promise_with_fewer_chargers_than_a_margin_and_in_any_unit():
    plan = cover(ROOM, chance=0.95)
    assert plan.working == 25
    assert open_floor_chances(plan).min() > 0.94
    margins = (cover_with(ROOM.replace(margin_db=k), Settings(top_levels=True)) for k in range(10))
    assert 0 < plan.cost_bound <= plan.cost <= next(one.cost for one in margins if one.chances.min() >= 0.95)
    assert cover(ROOM, plan.cost, chance=0.95).levels == plan.levels
    in_feet = cover_plan(converted(ROOM, Units("ft", "µW")), plan.site_levels)
    assert in_feet.chances == pytest.approx(plan.chances, abs=1e-3)


def test_a_first_plan_shows_before_any_simulation_and_a_stopped_search_keeps_one_that_passes():
    seen, watch = [], Watch(on_progress=lambda share, stage: stage.startswith("Searching") and watch.stop.set())
    plan = cover_with(ROOM, Settings(time_limit=3600, chance=0.9), watch=watch, on_plan=seen.append)
    assert seen[0].cost > 0
    assert (plan.working, plan.levels, plan.proven_optimal) == (25, seen[-1].levels, False)


def test_a_device_that_needs_the_luck_of_far_chargers_gets_them_and_a_hopeless_one_costs_nothing():
    ring = 17 * np.column_stack([np.cos(turn := np.arange(20) * np.pi / 10), np.sin(turn)])
    floor = make(ring, [(0, 0), (500, 0)], 0.04, model=RADIO, units=METRES)
    plan = cover_with(floor, Settings(chance=0.8), effort=0.1)
    assert (plan.full.tolist(), plan.most_proven, plan.received[0]) == ([True, False], True, 0)
    assert 9 <= plan.cost_bound <= plan.cost <= 12


@pytest.mark.parametrize("options", [{"chance": 0.9}, {"survive": 1}, {"chance": 0.9, "survive": 1}])
def test_floors_with_nothing_to_decide(options):
    for floor, working in ((Scenario(), 0), (make([], [(0, 0)]), 0), (make([(0, 0)], []), 0)):
        plan = cover(floor, **options)
        assert (plan.working, plan.cost, plan.proven_optimal, plan.chances.sum()) == (working, 0, True, 0)
    assert cover(make([(0, 0)], [(1, 1)], demand=0), **options).working == 1


def test_without_scatter_a_chance_is_the_plain_plan_with_no_margin():
    plan = cover(ROOM.replace(scatter_db=0), chance=0.9)
    assert (plan.cost, plan.working, plan.proven_optimal) == (cover(ROOM.replace(margin_db=0)).cost, 25, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"chance": 90}, "such as 0.9 for 90%, but is 90"),
        ({"chance": 1}, "below 1"),
        ({"chance": 0}, "above 0"),
        ({"chance": float("nan")}, "finite"),
        ({"survive": 2}, "from 0 to 1, but is 2"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ScenarioError, match=message):
        cover(ROOM, **options)


def test_the_scatter_and_the_unit_count_in_a_saved_plan_only_under_a_chance():
    floor = busy_floor(1).replace(scatter_db=4)
    for chance, (old, new) in itertools.product((None, 0.8), ((b'db": 4.0', b'db": 6'), (b'"m"', b'"ft"'))):
        plan = cover(floor, chance=chance)
        content = document_bytes(Document(floor, plan.settings), plan)
        assert open_bytes(content, "file").plan.to_dict() == plan.to_dict()
        assert (open_bytes(content.replace(old, new), "file").plan is None) == bool(chance)


def test_the_command_line_asks_only_what_its_flags_say(tmp_path, capsys):
    save(busy_floor(1), path := tmp_path / "floor.json")
    assert main(["cover", str(path), "--chance", "0.7", "--survive", "1", "--json", "-o", str(path)]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == open_file(path).plan.to_dict() == cover(load(path), chance=0.7, survive=1).to_dict()
    assert len(printed["chances"]) == 8
    assert main(["cover", str(path), "--json"]) == 0
    captured = capsys.readouterr()
    assert json.loads(captured.out) == cover(load(path)).to_dict()
    assert "add --chance 0.7" in captured.err


def test_a_plan_is_judged_afresh_when_its_scenario_is_replaced():
    plan = cover(busy_floor(2), chance=0.7)
    assert replace(plan, scenario=plan.scenario.replace(scatter_db=9)).chances.tolist() != plan.chances.tolist()


def test_the_reference_cases(reference):
    lines = (reference / "cases" / "real-floors.jsonl").read_text().splitlines()
    assert lines
    for case in map(json.loads, lines):
        plan = cover(floor := from_data(case["scenario"]), **case["options"])
        assert ({name: getattr(plan, name) for name in case["expect"]}, plan.proven_optimal) == (case["expect"], True)
        assert cover_plan(floor, level_array(floor, case["levels"])).chances == pytest.approx(
            case["chances"], abs=0.012
        )
