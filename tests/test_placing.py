import threading
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

from chargerplace import Scenario, ScenarioError, cover, load, save
from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.exposure import exposure
from chargerplace.analysis.buying.hindrances import hindrances
from chargerplace.analysis.buying.naming import in_number_order
from chargerplace.analysis.buying.placing.placer import aim, place
from chargerplace.analysis.buying.placing.space import enclosure_of
from chargerplace.analysis.buying.placing.suggest import METHODS, propose, suggest_sites
from chargerplace.basics import limits
from chargerplace.cli.main import main
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, cover_with, evaluate
from chargerplace.scenario import editing, readings
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.editing import Selection
from chargerplace.scenario.ground import Field, Wall, Zone
from chargerplace.scenario.hardware import with_data_sheet
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.mounting import mounts
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.rooms import Room
from chargerplace.scenario.units import Units
from tests.floors import RADIO, grid_floor, plain_powers

QUICK = {"effort": 0.03}
BOX = Wall([(0, 0), (12, 0), (12, 6), (0, 6), (0, 0)], 12)
PARTITION = Wall([(6, 0), (6, 6)], 25)


def floor(devices, *walls, demand=0.05, **parts):
    parts = {"field": Field(12, 6), "model": RADIO, "units": Units("m", "mW")} | parts
    return Scenario(devices=Devices.at(devices, demand, z=1), walls=walls, **parts)


def building(seed):
    """An L, a block with a courtyard, or a box, with partitions, doors and open leaves, turned by some angle."""
    generator = np.random.default_rng(seed)
    width, depth = generator.uniform(14, 22, 2)
    cuts = (shapely.box(width / 2, depth / 2, 99, 99), shapely.box(4, 4, width - 4, depth - 4), shapely.Polygon())
    indoors = shapely.box(0, 0, width, depth) - cuts[seed % 3]
    across = [[(x, -1), (x, 99)] for x in generator.uniform(2, width - 2, 2)] + [[(-1, y := depth / 3), (99, y)]]
    lines = [
        *shapely.get_rings(indoors),
        *shapely.get_parts(shapely.intersection(shapely.linestrings(across), indoors)),
    ]
    walls, leaves = [], []
    for line in lines:
        corners, loss = shapely.get_coordinates(line), generator.choice([2, 6, 25])
        for start, end in pairwise(corners):
            along = (end - start) / (length := np.hypot(*(end - start)))
            if length < 5 or generator.random() < 0.4:
                walls.append(([start, end], loss))
                continue
            jamb = start + along * generator.uniform(1.5, length - 2.5)
            walls += [([start, jamb], loss), ([jamb + 0.9 * along, end], loss)]
            leaves += [[jamb, jamb + 0.9 * along[::-1] * (-1, 1)]] * generator.integers(2)
    xy = generator.random((200, 2)) * (width, depth)
    xy = xy[shapely.contains_xy(indoors.buffer(-0.3), *xy.T)][:20]
    turn = Placement(1, generator.choice([0, 31]), 100, -50).apply
    walls = [Wall(turn(line).tolist(), loss) for line, loss in [*walls, *((leaf, 3) for leaf in leaves)]]
    scenario = floor(turn(xy), *walls, field=Field.around(np.vstack([wall.points for wall in walls])))
    return scenario, shapely.transform(indoors, turn), shapely.MultiLineString([turn(leaf) for leaf in leaves])


def walls_between(scenario, start, ends):
    links = shapely.linestrings([[start, end] for end in ends])
    return shapely.crosses(links[:, None], [shapely.LineString(wall.points) for wall in scenario.walls]) @ [
        wall.loss_db for wall in scenario.walls
    ]


def worked_out(plan):
    """How many devices work, by the plain statement of the physics."""
    received = plain_powers(plan.scenario)[np.arange(len(plan.site_levels)), plan.site_levels].sum(axis=0)
    return (received >= plan.scenario.devices.demand * (1 - 1e-9)).sum()


@pytest.mark.parametrize("seed", range(12))
def test_every_charger_hangs_indoors_and_clear_and_a_centimetre_changes_nothing(seed):
    scenario, indoors, leaves = building(seed)
    mount = ("both", "walls", "ceiling", "both")[seed // 3]
    placed = place(scenario.replace(antenna=Antenna(90) if seed > 8 else None), Settings(), mount, 2.5, **QUICK)
    plan, xy = placed.after, placed.new_sites.xy
    assert (placed.note, plan.working, worked_out(plan)) == ("", 20, 20)
    assert shapely.contains_xy(indoors, *xy.T).all()
    assert np.array_equal(xy, xy.round(2))
    assert (
        shapely.distance(shapely.points(xy), shapely.MultiLineString([w.points for w in scenario.walls])).min() > 0.03
    )
    assert not shapely.dwithin(shapely.points(xy), leaves, 0.25).any()
    assert mount == "both" or set(mounts(plan.scenario)) == {mount.removesuffix("s")}
    for at in xy:
        devices = scenario.devices.xy[np.hypot(*(scenario.devices.xy - at).T) < RADIO.radius(4)]
        for angle in np.arange(8) * np.pi / 4:
            moved = at + 0.01 * np.array([np.cos(angle), np.sin(angle)])
            assert np.array_equal(walls_between(scenario, moved, devices), walls_between(scenario, at, devices))


@pytest.mark.parametrize("mount", ["both", "walls", "ceiling"])
@pytest.mark.parametrize("outer", [BOX, Wall([(0, 0), (12, 0)], 12)])
def test_no_charger_serves_both_sides_of_a_partition(mount, outer):
    plan = place(floor([(4, 2), (8, 2)], outer, PARTITION), Settings(), mount, 2.5).after
    assert (plan.working, plan.cost, plan.proven_optimal) == (2, 2, True)
    assert "among the positions tried" in answer.proof(plan)


@pytest.mark.parametrize(
    ("walls", "mount", "words"),
    [
        ((), "both", "There are no walls, so chargers may hang anywhere"),
        ((), "walls", "the edges of the field stand in"),
        ((replace(PARTITION, height=1.8),), "both", "No wall is as high as the chargers"),
        ((PARTITION,), "both", "The walls enclose no area"),
        ((Wall([(0, 0), (6, 0), (6, 6), (0, 6), (0, 0)], 25),), "both", "'s2' lies outside the walls"),
    ],
)
def test_without_an_enclosure_it_says_so_and_still_places(walls, mount, words):
    placed = place(floor([(4, 2), (8, 2)], *walls), Settings(), mount, 2.5)
    assert (placed.after.working, words in placed.note) == (2, True)
    assert mount != "walls" or set(mounts(placed.after.scenario)) == {"wall"}


def test_a_room_closes_a_gate_that_is_too_wide_for_a_door():
    hall = floor([(6, 3)], Wall([(2, 0), (0, 0), (0, 6), (12, 6), (12, 0), (10, 0)]))
    assert not enclosure_of(hall, 2.5).holds_all
    assert enclosure_of(hall.replace(rooms=(Room(BOX.points[:4]),)), 2.5).area.area == pytest.approx(72)


def test_no_charger_hangs_on_a_closed_double_door():
    door = Wall([(5, 0), (7, 0)], 3)
    scenario = floor([(6, 1)], Wall([(5, 0), (0, 0), (0, 6), (12, 6), (12, 0), (7, 0)], 12), door)
    placed = place(scenario, Settings(), "walls", 2)
    assert placed.after.working == 1
    assert shapely.LineString(door.points).distance(shapely.Point(placed.new_sites.xy[0])) > 0.3


def test_a_device_in_a_metal_cupboard_gets_a_charger_of_its_own():
    cupboard = Wall([(20, 20), (21, 20), (21, 21), (20, 21), (20, 20)], 40)
    plan = place(floor([(20.1, 20.2), (5, 5)], cupboard, field=Field(40, 40)), Settings(), "both", 2).after
    assert (plan.working, plan.cost) == (2, 2)


def test_placing_beats_a_grid_keeps_out_of_zones_and_adds_nothing_where_nothing_helps():
    scenario = grid_floor(41, 32, 4, 54).replace(zones=(Zone([(0, 0), (5, 0), (5, 5), (0, 5)]),))
    placed = place(scenario, Settings())
    assert placed.after.cost < placed.before.cost
    assert not scenario.kept_out(placed.new_sites.xy).any()
    again = place(placed.after.scenario, Settings())
    assert (again.added, again.after.cost) == (0, placed.after.cost)


def test_a_second_try_is_no_worse_unless_it_asks_for_other_positions():
    scenario = grid_floor(24, 16, 4, 40).replace(sites=Sites.at(), antenna=Antenna(50))
    first = place(scenario, Settings(), "both", 2.5, effort=0.1).after
    hasty = place(scenario, Settings(time_limit=1e-3), "both", 2.5, last=first).after
    assert (hasty.working, hasty.cost) == (first.working, first.cost)
    assert set(place(scenario, Settings(), "both", 3, last=first, **QUICK).new_sites.z) == {3}


def shop(count=1500):
    generator = np.random.default_rng(0)
    devices = Devices.at(generator.random((count, 2)) * (12, 6), 0.05, z=generator.uniform(0.3, 1.9, count))
    return floor([]).replace(devices=devices, antenna=Antenna(60))


def test_a_crowd_of_devices_is_served_within_any_limit_on_pairs(monkeypatch):
    monkeypatch.setattr(limits, "PAIRS", 60_000)
    monkeypatch.setattr("chargerplace.physics.reach._PAIRS_PER_BATCH", 30_000)
    placed = place(shop(), Settings(), **QUICK)
    assert (placed.after.working, set(placed.new_sites.z)) == (1500, {2.61})
    assert pdist(placed.new_sites.xy).min() >= 0.1


def test_a_limit_holds_and_the_search_can_be_followed_and_stopped():
    shares, stop = [], threading.Event()
    plan = place(
        shop(600), Settings(max_cost=2), "both", 3, Watch(stop, lambda at, _: shares.append(at)), **QUICK
    ).after
    assert (plan.cost, plan.stopped, 300 < plan.working < 600) == (2, False, True)
    assert 0 == shares[0] < 0.5 < max(shares) <= 1
    plan = place(shop(600), Settings(), "both", 3, Watch(stop, lambda at, _: at > 0.4 and stop.set()), **QUICK).after
    assert (plan.stopped, plan.proven_optimal, plan.working > 500) == (True, False, True)


@pytest.mark.parametrize("step", [3, 6])
def test_own_sites_are_aimed_and_nothing_else_changes(step):
    sites = Sites.at(Field(12, 6).grid(12 // step, 6 // step), z=3, installed=np.arange(72 // step**2) == 0, aim_deg=20)
    scenario = shop(200).replace(sites=sites)
    found = aim(scenario, Settings(), **QUICK)
    plan, turned = found.after, found.after.scenario.sites
    assert replace(turned, aim_deg=20, tilt_deg=0) == sites
    assert (turned.aim_deg[0], turned.tilt_deg[0]) == (20, 0)
    assert worked_out(plan) == plan.working > found.before.working + 30
    with pytest.raises(ScenarioError, match="no beam"):
        aim(scenario.replace(antenna=None), Settings())


@pytest.mark.parametrize("asked", [{"survive": 1}, {"chance": 0.9}])
def test_placing_keeps_to_what_is_asked(asked):
    plan = place(floor([(4, 2), (8, 2)], BOX, PARTITION), Settings(**asked), "both", 2.5, **QUICK).after
    assert (plan.working, plan.cost) == (2, 4 if "survive" in asked else 2)
    assert plan.chances.min() >= asked.get("chance", 0)
    assert cover(plan.scenario, **asked).working == 2


@pytest.mark.parametrize("asked", [{}, {"survive": 1}, {"chance": 0.9}])
def test_chargers_that_all_want_one_spot_hang_apart(asked):
    scenario = floor([(4, 2)], BOX, demand=2.2, sites=Sites.at([(4, 2.05)], 1, z=2.5, installed=True))
    plan = place(scenario, Settings(**asked), "ceiling", 2.5, **QUICK).after
    assert (plan.working, plan.cost > 1, plan.tried > 0) == (1, True, True)
    assert pdist(plan.scenario.sites.xy[plan.chargers]).min() >= 0.299


def test_a_device_in_a_keep_out_zone_is_not_told_to_get_a_site_there():
    zone = Zone([(0, 0), (6, 0), (6, 6), (0, 6)])
    plan = cover(floor([(4, 2)], PARTITION, sites=Sites.at([(8, 2)], z=2.5), zones=(zone,)))
    assert "just outside the keep-out zone" in hindrances(plan)[0].help


def test_of_equally_cheap_plans_a_safe_one_is_taken():
    scenario = floor([(3, 3), (33, 3)], field=Field(36, 6), antenna=Antenna(60))
    plan = place(scenario, Settings(chance=0.8), "both", 2.5, **QUICK).after
    assert (plan.cost, plan.chances.min() > 0.99) == (2, True)


def test_new_chargers_mend_a_measured_floor_with_a_rectifier():
    sheet = DataSheet(rectifier=((-12, 0.08), (-10, 0.35), (-6, 0.55)))
    scenario = with_data_sheet(floor([(4, 2), (8, 2)], BOX, sites=Sites.at([(6, 3)], 4, z=2.5, installed=True)), sheet)
    assert place(scenario, Settings()).added == 0
    placed = place(readings.with_readings(scenario, {"s2": 0.001}), Settings())
    assert (placed.before.working, placed.after.working, placed.added) == (1, 2, 1)


@pytest.mark.parametrize(("unit", "step"), [("mm", 10), ("ft", 0.02), ("in", 0.2)])
def test_positions_are_round_in_any_unit(unit, step):
    scenario = converted(floor([(4, 2), (8, 2)], BOX, PARTITION), Units(unit, "mW"))
    placed = place(scenario, Settings(), "walls")
    assert (placed.after.working, mounts(placed.after.scenario)) == (2, ["wall"] * 2)
    assert placed.new_sites.xy / step == pytest.approx((placed.new_sites.xy / step).round())


@pytest.mark.parametrize(
    ("at", "reach", "expected"),
    [
        pytest.param((6, 3), 0, (5.95, 3), id="in the wall: towards the nearest device"),
        pytest.param((6.01, 3), 0, (6.05, 3), id="on its own side"),
        pytest.param((6.2, 3), 0.25, (6.05, 3), id="within reach"),
        pytest.param((6.2, 3), 0.1, (6.2, 3), id="out of reach"),
        pytest.param((6, 0.02), 0, (5.95, 0.05), id="at a junction"),
    ],
)
def test_a_dropped_site_hangs_on_one_face_and_goes_with_its_wall(at, reach, expected):
    scenario = floor([(4, 2), (9, 2)], BOX, PARTITION, sites=Sites.at([at], z=2.5))
    hung = editing.dropped(scenario, Selection(sites=("c1",)), reach)
    assert hung.sites.xy.tolist() == [list(expected)]
    assert cover(hung).working == 1
    moved = editing.move(hung, Selection(walls=(1,)), 1, 0).sites.xy[0, 0]
    assert moved == pytest.approx(expected[0] + (expected[0] != 6.2))


def test_chargers_keep_clear_of_a_walls_thickness():
    scenario = floor([(4, 2), (9, 2)], replace(BOX, thickness=0.4), replace(PARTITION, thickness=0.3))
    bodies = shapely.union_all([shapely.LineString(one.points).buffer(one.thickness / 2) for one in scenario.walls])
    placed = place(scenario, Settings(), "walls", 2.5).after.scenario
    dropped = editing.dropped(scenario.replace(sites=Sites.at([(6.1, 3)])), Selection(sites=("c1",)))
    for one in (placed, dropped):
        assert shapely.distance(bodies, shapely.points(one.sites.xy)) == pytest.approx(0.05, abs=0.011)
        assert set(mounts(one)) == {"wall"}
    assert editing.move(dropped, Selection(walls=(1,)), 1, 0).sites.xy.tolist() == [[7.2, 3]]


def test_a_saved_site_in_a_wall_keeps_its_result_and_one_above_a_shelf_stays_put():
    assert cover(floor([(4, 2), (8, 2)], PARTITION, sites=Sites.at([(6, 3)], z=2.5))).working == 2
    scenario = floor([(4, 2)], replace(PARTITION, height=2), sites=Sites.at([(6, 3)], z=2.5))
    assert editing.dropped(scenario, Selection(sites=("c1",)), 1) == scenario
    assert editing.move(scenario, Selection(walls=(0,)), 1, 0).sites == scenario.sites


@pytest.mark.parametrize("method", METHODS)
def test_suggested_sites_are_indoors_and_in_no_wall(method):
    scenario = floor([(4, 2), (6, 4), (8, 2)], BOX, PARTITION, field=Field(20, 14, -4, -4))
    points = shapely.points(suggest_sites(scenario, method, 9))
    assert shapely.contains(shapely.box(0, 0, 12, 6), points).all()
    assert shapely.distance(points, shapely.MultiLineString([BOX.points, PARTITION.points])).min() > 0.04


def test_suggested_sites_face_the_devices():
    scenario = floor([(1, 1), (1, 5)], antenna=Antenna(40), budget=2000)
    assert propose(scenario, "grid", 2, Settings()).after.demand_met > 0.8  # Facing east, they give nothing.


def test_heads_are_measured_from_the_floors_level():
    low = with_data_sheet(floor([(4, 2)], sites=Sites.at([(4, 3)], z=2.4)), DataSheet())
    high = editing.set_heights(editing.set_heights(low, "devices", 409), "sites", 410.4)
    with pytest.raises(ScenarioError, match=r"z = 409 m.*floor's level"):
        exposure(evaluate(high, {"c1": 4}), "FCC")
    here, there = (exposure(evaluate(one, {"c1": 4}), "FCC") for one in (low, high.replace(floor_z=408)))
    assert (there.peak, there.head) == (pytest.approx(here.peak), 2)


@pytest.mark.parametrize(
    ("parts", "asked", "why"),
    [
        (
            {"antenna": Antenna(30), "walls": (PARTITION,)},
            {},
            "No beam points there, and walls take too much of the power",
        ),
        (
            {"walls": (replace(PARTITION, loss_db=9),), "margin_db": 9},
            {},
            "Walls take too much of the power, and short of the margin",
        ),
        ({}, {"survive": 1}, "It depends on one charger"),
        ({}, {"chance": 0.99}, "Too little power to spare"),
    ],
)
def test_causes_are_named_together(parts, asked, why):
    plan = cover_with(floor([(4, 2)], sites=Sites.at([(8, 2)], z=2.5)).replace(**parts), Settings(**asked))
    assert [one.why for one in hindrances(plan)] == [why]


@pytest.mark.parametrize(("installed", "verdict"), [(True, "Not safe"), (False, "Will not work")])
@pytest.mark.parametrize(("margin", "asked"), [(0, {"survive": 1}), (9, {})])
def test_only_a_device_that_this_plan_feeds_is_merely_not_safe(installed, verdict, margin, asked):
    sites = Sites.at([(8, 2)], 4, z=2.5, installed=installed)
    plan = cover_with(floor([(4, 2)], sites=sites, margin_db=margin), Settings(**asked))
    assert len(plan.chargers) == installed
    assert answer.obstacles(plan)[0].startswith(f"{verdict}: 's1'.")


def test_placed_chargers_are_numbered_in_the_order_of_a_walk():
    corridor = floor([(x, 2) for x in (42, 2, 82, 22, 62)], field=Field(90, 4))
    plan = place(corridor, Settings(), **QUICK).after
    along = plan.scenario.sites.xy[in_number_order(plan), 0]
    assert (len(along), plan.working, bool(plan.tried)) == (5, 5, True)
    assert (np.diff(along) > 0).all()


def test_the_command_aims_says_where_it_placed_and_takes_the_floors_level(tmp_path, capsys):
    source, result = str(tmp_path / "floor.json"), str(tmp_path / "planned.json")
    save(floor([(2, 2)], PARTITION, sites=Sites.at([(4, 3)], z=2.5), antenna=Antenna(40)), source)
    assert main(["cover", source, "--aim", "--floor-level", "0.5", "-o", result]) == 0
    assert (cover(load(source)).working, cover(load(result)).working, load(result).floor_z) == (0, 1, 0.5)
    assert main(["cover", source, "--place"]) == 0
    notes = capsys.readouterr().err
    assert "The walls enclose no area" in notes
    assert "The new chargers hang at 2.5 m" in notes


def test_the_reference_floors(reference):
    folder = reference / "cases" / "placing"
    assert place(load(folder / "partition.json"), Settings(), height=2.5).after.cost == 2
    corner = load(folder / "open-corner.json")
    placed = place(corner, Settings(), height=2.5)
    assert placed.after.working == 2
    assert shapely.contains_xy(shapely.Polygon(corner.walls[0].points), *placed.new_sites.xy.T).all()
    with pytest.raises(ScenarioError, match="elevations"):
        exposure(cover(load(folder / "elevations.json")), "FCC")
