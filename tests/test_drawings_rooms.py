"""Rooms: found from the walls, named from the text, carried along, and given devices."""

from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely

from chargerplace import Scenario, ScenarioError
from chargerplace.drawings.drawing import Text
from chargerplace.drawings.dxf import parse
from chargerplace.drawings.room_finding import rooms_of, with_rooms
from chargerplace.scenario import lining_up
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.ground import DrawingFrame, Wall
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.populating import filled, one_in_every_room
from chargerplace.scenario.rooms import Room, floor_areas, renamed, room_names
from chargerplace.scenario.units import Units
from tests.drawing_helpers import INNER, OUTER, saved

WALLS = tuple(map(Wall, [OUTER, *INNER]))
MIDDLES = np.array([(3, 4), (9, 6.5), (9, 2.5)])


def names(*texts):
    return room_names(rooms_of(WALLS, 1, [Text(*text) for text in texts]), MIDDLES)


@pytest.fixture
def floor():
    rooms = rooms_of(WALLS, 1, [Text(name, *xy, 0.2) for name, xy in zip(("AA", "BB", "CC"), MIDDLES, strict=True)])
    bare = Scenario(units=Units("m", "mW"))
    return lining_up.with_drawing(bare, DrawingFrame(Placement()), WALLS, None, rooms)


@pytest.mark.parametrize(
    ("texts", "name"),
    [
        ([], "Room 1"),
        ([("Sofa", 1, 1, 0.1), ("Lounge", 3, 4, 0.2), ("48,0 m²", 3, 3.7, 0.2), ("5050 XO", 1, 7, 0.3)], "Lounge"),
        ([("MASTER", 3, 4.3, 0.2), ("BEDROOM", 3, 4, 0.2), ("13'8 x 14'", 3, 3.7, 0.2)], "MASTER BEDROOM"),
        ([("Kitchen", 2, 7, 0.2), ("Dining", 3, 2, 0.2), ("Fridge", 5, 5, 0.2)], "Kitchen / Dining"),
        ([("Office", 3, 4, 0.2), ("1.04", 3, 3.7, 0.2)], "Office 1.04"),
        ([("B12", 3, 4, 0.2), ("See the engineer's notes", 3, 1, 0.2)], "B12"),
        ([("Küche 12.5 m2", 3, 4, 0.2)], "Küche"),
        ([("Garden", -2, 4, 0.5)], "Room 1"),
    ],
)
def test_the_name_of_a_room(texts, name):
    assert names(*texts)[0] == name


def test_a_hall_with_a_wide_gate_is_a_room_and_an_open_yard_is_none():
    hall = [(12, 0), (30, 0), (30, 20), (0, 20), (0, 0), (7, 0), (7, 1)]
    office, yard = [(20, 8), (24, 8), (24, 12), (20, 12), (20, 8)], [(30, 0), (45, 0)]
    rooms = rooms_of([Wall(hall), Wall(office), Wall(yard)], 1)
    assert room_names(rooms, np.array([(5, 10), (22, 10), (35, 5)])) == ["Room 1", "Room 2", ""]


def test_no_two_rooms_share_a_name():
    assert names(("Bed", 3, 4, 1), ("Bed", 9, 6, 1), ("Bed 1", 9, 2, 1)) == ["Bed 2", "Bed 3", "Bed 1"]


def test_the_text_of_a_dxf():
    document = ezdxf.new()
    space = document.modelspace()
    space.add_line((0, 0), (1, 1))
    space.add_mtext(r"{\fArial|b1;Master}\Pbedroom", {"insert": (3, 4), "char_height": 0.2})
    document.blocks.new("tag")
    space.add_blockref("tag", (9, 6)).add_attrib("NAME", "Bath", (9, 6))
    document.layers.add("OLD").off()
    space.add_text("Attic", dxfattribs={"insert": (9, 2), "layer": "OLD"})
    assert names(*parse(saved(document)).texts) == ["Master bedroom", "Bath", "Room 1"]


def test_rooms_follow_their_drawing(floor):
    turn = Placement(2, 30, 5, -1)
    assert room_names(lining_up.move_sheet(floor, "drawing", turn).rooms, turn.apply(MIDDLES)) == ["AA", "BB", "CC"]
    for in_feet in (converted(floor, Units("ft", "mW")), lining_up.with_length_unit(floor, "ft")):
        assert room_names(in_feet.rooms, MIDDLES / 0.3048) == ["AA", "BB", "CC"]
    assert lining_up.rescale(floor, "drawing", 1, 2, everything=True).rooms[0].outline.area == pytest.approx(4 * 48)
    assert lining_up.without_drawing(floor).rooms == ()


def test_rooms_that_are_found_again_keep_their_names(floor, in_process):
    shelf, partition = Wall([(6, 1), (12, 1)], height=1.5), Wall([(0, 2), (6, 2)])
    edited = floor.replace(rooms=renamed(floor.rooms, 1, " Bath "), walls=(*floor.walls, shelf, partition))
    assert [room.name for room in with_rooms(edited).rooms] == ["AA", "Bath", "CC", "Room 1"]
    with pytest.raises(ScenarioError, match="enclose no room"):
        with_rooms(floor.replace(walls=(partition,)))


def test_one_device_in_every_room_that_has_none(floor):
    ell = Room([(0, 0), (9, 0), (9, 1), (1, 1), (1, 9), (0, 9)], "L")
    hall, office = (
        Room([(20, 0), (30, 0), (30, 10), (20, 10)], "Hall"),
        Room([(24, 4), (26, 4), (26, 6), (24, 6)], "In"),
    )
    once = one_in_every_room(floor.replace(rooms=(ell, hall)))
    twice = one_in_every_room(once.replace(rooms=(ell, hall, office)))
    assert room_names(twice.rooms, twice.devices.xy) == ["L", "In", "Hall"]
    with pytest.raises(ScenarioError, match="already"):
        one_in_every_room(twice)


@pytest.mark.parametrize("turn", [0, 30])
def test_an_area_is_filled_along_its_sides_and_clear_of_walls(floor, turn):
    placement = Placement(turn_deg=turn)
    floor = lining_up.move_sheet(floor, "drawing", placement)
    room = filled(floor, floor_areas(floor.rooms)[0], 2)
    lattice = [[x, y] for y in (1, 3, 5, 7) for x in (1, 3, 5)]
    assert placement.inverse().apply(room.devices.xy) == pytest.approx(np.array(lattice), abs=0.002)
    thick = floor.replace(walls=tuple(replace(wall, thickness=0.5) for wall in floor.walls))
    whole = filled(thick, shapely.union_all(floor_areas(floor.rooms)).buffer(0.01), 4)
    walls = shapely.MultiLineString([wall.points for wall in floor.walls])
    assert len(whole.devices) == 6 and shapely.distance(shapely.points(whole.devices.xy), walls).min() > 0.28
    for spacing, message in ((2, "already"), (1e-4, "wider spacing"), (0, "spacing")):
        with pytest.raises(ScenarioError, match=message):
            filled(room, floor_areas(floor.rooms)[0], spacing)


@pytest.mark.parametrize("turn", [0, 17, 45, -30])
def test_rooms_that_lie_askew_of_each_other_are_filled_along_their_own_sides(floor, turn):
    rooms = shapely.union(shapely.box(100, 120, 108, 126), shapely.box(130, 100, 150, 110))
    xy = filled(floor, shapely.affinity.rotate(rooms, turn, (0, 0)), 2).devices.xy
    upright = Placement(turn_deg=turn).inverse().apply(xy)
    assert len(xy) == 4 * 3 + 10 * 5
    assert upright % 2 == pytest.approx(1, abs=0.01)


def test_devices_that_leave_a_wall_do_not_land_on_each_other(floor):
    walled = floor.replace(walls=(Wall([(1, 0), (1, 8)], thickness=0.6),))
    once = filled(walled, shapely.box(0, 3, 2, 3.2), 0.2)
    assert sorted(once.devices.xy[:, 0]) == pytest.approx([0.1, 0.3, 0.5, 0.65, 1.35, 1.5, 1.7, 1.9])
    with pytest.raises(ScenarioError, match="already"):
        filled(once, shapely.box(0, 3, 2, 3.2), 0.2)
