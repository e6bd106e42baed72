from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from chargerplace import Model, ScenarioError, solve
from chargerplace.analysis.explaining.coverage import covered_share, outlines, power_map
from chargerplace.physics.reach import reach_of
from chargerplace.physics.walls import WallIndex
from chargerplace.planning.solving import evaluate
from chargerplace.scenario.editing import Selection, delete, move
from chargerplace.scenario.generate import SIZES, generate
from chargerplace.scenario.ground import Field, Wall, Zone
from chargerplace.scenario.points import Devices
from chargerplace.solvers.registry import ALGORITHMS
from tests.helpers import make


def crossings(start, end, *paths):
    return WallIndex(tuple(Wall(path, 1) for path in paths)).loss(np.array([[*start, *end]], dtype=float), 1e-6)[0]


@pytest.mark.parametrize(
    ("paths", "expected"),
    [
        pytest.param([[(5, -1), (5, 1)]], 1, id="plain"),
        pytest.param([[(5, 1), (5, 2)]], 0, id="beside"),
        pytest.param([[(11, -1), (11, 1)]], 0, id="beyond"),
        pytest.param([[(4, -1), (5, 0), (4, 1)]], 1, id="joint"),
        pytest.param([[(4, 1), (5, 0), (6, 1)]], 1, id="grazed joint"),
        pytest.param([[(4, -1), (5, 0), (5, 0), (4, 1)]], 1, id="repeated corner"),
        pytest.param([[(3, -1), (3, 1), (7, 1), (7, -1)]], 2, id="one wall twice"),
        pytest.param([[(3, 0), (5, 2), (7, 0), (5, -2), (3, 0)]], 2, id="closed, through its seam"),
        pytest.param([[(3, -1), (3, 0), (7, 0), (7, 1)]], 1, id="a stretch along it"),
        pytest.param([[(5, -1), (5, 1)], [(5, -1), (5, 1)]], 2, id="two walls"),
        pytest.param([[(0, -1), (0, 1)], [(10, -1), (10, 1)]], 0, id="both mounted"),
        pytest.param([[(-1, 0), (4, 0), (4, 3)]], 0, id="mounted, leaving along it"),
        pytest.param([[(0, -1), (0, 1), (5, 1), (5, -1)]], 1, id="mounted, then through another side"),
        pytest.param([[(-5, -0.005 + 5e-7), (5, 0.005 + 5e-7)]], 0, id="mounted at a shallow angle"),
    ],
)
@pytest.mark.parametrize("angle", [0, 0.3, np.pi / 2, 4])
def test_crossings_are_counted_by_the_rules(paths, expected, angle):
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    (start, end), *walls = ((np.array(path) @ turn + 0.1).tolist() for path in ([(0, 0), (10, 0)], *paths))
    assert crossings(start, end, *walls) == crossings(end, start, *walls) == expected


@given(st.integers(0, 10**6))
def test_losses_equal_those_from_shapely(seed):
    generator = np.random.default_rng(seed)
    walls = tuple(Wall(generator.random((3, 2)).tolist(), generator.uniform(0, 9)) for _ in range(6))
    lines = generator.random((20, 4))
    expected = [
        sum(
            w.loss_db
            * len(shapely.get_coordinates(shapely.LineString(line.reshape(2, 2)) & shapely.LineString(w.points)))
            for w in walls
        )
        for line in lines
    ]
    assert WallIndex(walls).loss(lines, 1e-9) == pytest.approx(expected)


def test_the_threshold_applies_after_the_loss():
    scenario = make([(0, 0)], [(10, 0)], 1, walls=(Wall([(5, -9), (5, 9)], 6),))
    received = [evaluate(scenario, {"c1": level}).quality for level in (1, 2)]
    assert received == pytest.approx([0, 0.04 * 10**-0.6])


@pytest.fixture(scope="module")
def walled():
    generator = np.random.default_rng(0)
    starts = generator.random((60, 2)) * 1000
    walls = (
        Wall([a.tolist(), (a + generator.uniform(-120, 120, 2)).tolist()], generator.uniform(1, 8)) for a in starts
    )
    return generate(SIZES["paper-large"]).replace(walls=tuple(walls))


def test_an_edit_traces_only_what_it_touches(walled):
    before = reach_of(walled)
    assert reach_of(walled.replace(budget=1), before) is before
    edits = [
        move(walled, one, 9, 4) for one in (Selection(sites=("c1",)), Selection(devices=("s3",)), Selection(walls=(5,)))
    ]
    for edited in (
        *edits,
        delete(walled, Selection(devices=("s1",), walls=(0, 1))),
        walled.replace(walls=(*walled.walls, walled.walls[2])),
    ):
        reused, fresh = reach_of(edited, before), reach_of(edited)
        assert np.array_equal(reused.table.base, fresh.table.base)
        assert reused.losses.traced < fresh.losses.traced / 5
    moved = reach_of(edits[0], before).losses
    assert moved.traced == (moved.lines[:, :2] == edits[0].sites.xy[0]).all(axis=1).sum()


def test_outlines_agree_with_the_power_table(walled):
    sites, probes = np.arange(len(walled.sites)), walled.field.grid(150, 150)
    table, wrong, covered = reach_of(walled.replace(devices=Devices.at(probes))).table, 0, 0
    for site, ring in enumerate(outlines(walled, sites, np.full(len(sites), 5))):
        reached = table.received(np.array([5]), np.array([site])) > 0
        wrong += (shapely.contains_xy(shapely.Polygon(ring), *probes.T) != reached).sum()
        covered += reached.sum()
    assert wrong < 0.01 * covered


def test_a_wall_shades_the_covered_area_and_the_heatmap():
    scenario = make([(100, 100)], [], field=Field(200, 200))
    assert covered_share(evaluate(scenario, {"c1": 2})) == pytest.approx(np.pi * 50**2 / 200**2, rel=0.002)
    plan = evaluate(scenario.replace(walls=(Wall([(100.01, 0), (100.01, 200)], 40),)), {"c1": 2})
    assert covered_share(plan) == pytest.approx(np.pi * 50**2 / 200**2 / 2, rel=0.01)
    heat = power_map(plan)
    assert heat.power[:, heat.x < 100].any()
    assert not heat.power[:, heat.x > 101].any()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_zones_bar_sites_but_an_installed_charger_stays(algorithm):
    zone = Zone([(-9, -9), (200, -9), (200, 9), (-9, 9)])
    places = [(0, 0), (100, 0), (200, 0), (400, 0)]
    scenario = make(places, places, 1, 800, 2, [False, True, False, False], zones=(zone,))
    levels = solve(scenario, algorithm).levels
    assert (levels.keys(), levels["c2"]) == ({"c2", "c4"}, 2)


def test_installed_chargers_over_the_budget_are_refused_clearly():
    with pytest.raises(ScenarioError, match="installed chargers alone draw 150, which exceeds the budget of 100"):
        solve(make([(0, 0)], [], budget=100, levels=3, installed=True))


def test_a_zone_that_crosses_itself_is_refused():
    with pytest.raises(ScenarioError, match="must not cross"):
        replace(Zone([(0, 0), (1, 0), (1, 1)]), points=[(0, 0), (1, 1), (1, 0), (0, 1)])


@pytest.mark.parametrize("p_th", [1e-4, 1e-12, 1e-30])
def test_a_tiny_threshold_changes_neither_the_power_nor_the_walls(p_th):
    scenario = make([(0, 0)], [(10, 0), (-10, 0)], 1, 50, model=Model(p_th=p_th), walls=(Wall([(5, -9), (5, 9)], 10),))
    plan = solve(scenario)
    assert plan.received == pytest.approx([0.002, 0.02])
    assert covered_share(plan) == pytest.approx(1)
