from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from chargerplace import Model, Scenario, ScenarioError, solve
from chargerplace.analysis.explaining.coverage import covered_share, outlines, power_map
from chargerplace.physics.outlines import area_within
from chargerplace.physics.reach import reach_of
from chargerplace.physics.walls import WallIndex
from chargerplace.planning.solving import evaluate
from chargerplace.scenario.editing import Selection, delete, move
from chargerplace.scenario.generate import SIZES, generate
from chargerplace.scenario.ground import Field, Wall, Zone
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.points import Devices, Sites
from chargerplace.solvers.registry import ALGORITHMS
from tests.floors import RADIO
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
    probes = walled.field.grid(150, 150)
    table, wrong, covered = reach_of(walled.replace(devices=Devices.at(probes))).table, 0, 0
    for site, ring in enumerate(outlines(evaluate(walled, dict.fromkeys(walled.sites.ids, 5)))):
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


@pytest.mark.parametrize("floor", [0, 407.5, -3])
@pytest.mark.parametrize(("height", "loss"), [(None, 10), (2.6, 10), (2.5, 10), (2.49, 0), (0, 0)])
def test_a_low_wall_weakens_only_links_at_or_below_its_top(height, loss, floor):
    """The link falls from 3 to 1, and meets the wall a quarter of the way along, at 2.5."""
    walls = (Wall([(2, -9), (2, 9)], 10, height=height),)
    sites, devices = Sites.at([(0, 0)], z=floor + 3), Devices.at([(8, 0)], z=floor + 1)
    scenario = Scenario(model=Model(p_th=1e-4), sites=sites, devices=devices, walls=walls, floor_z=floor)
    assert reach_of(scenario).losses.db.tolist() == [loss]


def test_a_change_of_height_is_traced_again():
    shelf = Wall([(2, -9), (2, 9)], 3, height=2)
    scenario = Scenario(sites=Sites.at([(0, 0)], z=3), devices=Devices.at([(8, 0)], z=1), walls=(shelf,))
    before = reach_of(scenario)
    for change in (
        {"walls": (replace(shelf, height=2.6),)},
        {"walls": (replace(shelf, height=None),)},
        {"sites": Sites.at([(0, 0)], z=2)},
        {"floor_z": 1},
    ):
        assert (before.losses.db[0], reach_of(scenario.replace(**change), before).losses.db[0]) == (0, 3)


@pytest.mark.parametrize(("hung", "plane", "antenna"), [(3, 1, None), (0.5, 2.2, None), (3, 1, Antenna(90))])
def test_outlines_and_the_heatmap_follow_low_walls(hung, plane, antenna):
    generator, field = np.random.default_rng(3), Field(16, 16)
    walls = tuple(
        Wall((16 * generator.random((3, 2))).tolist(), generator.choice([3, 20]), height=height)
        for height in (1.4, 1.8, 2, 2, None, 0.2)
    )
    sites, probes = Sites.at([(8, 8)], z=hung, tilt_deg=40), field.grid(141, 141)
    scenario = Scenario(
        field=field, model=RADIO, sites=sites, devices=Devices.at(probes, z=plane), walls=walls, antenna=antenna
    )
    plan = evaluate(scenario, {"c1": 4})
    area, reached = area_within(outlines(plan)), plan.received > 0
    assert (shapely.contains_xy(area, *probes.T) != reached).sum() < 0.02 * reached.sum()
    assert power_map(plan).power.ravel() == pytest.approx(plan.received)


def test_the_shadow_of_a_shelf_is_a_hole_in_the_outline():
    shelf = Wall([(1, -1), (1, 1)], 40, height=2)
    scenario = Scenario(
        field=Field(40, 40, -20, -20), model=RADIO, sites=Sites.at([(0, 0)], z=3), devices=Devices.at([(5, 0)], z=1)
    )
    free, shaded = (covered_share(evaluate(scenario.replace(walls=walls), {"c1": 4})) for walls in ((), (shelf,)))
    assert (free - shaded) * 1600 == pytest.approx(3, abs=0.35)  # A trapezoid with sides of 2 and 4, 1 apart.
