"""What Plan my floor is told stays with the scenario."""

import json

import pytest

from chargerplace import ScenarioError
from chargerplace.files.documents import document_bytes, open_bytes
from chargerplace.planning.document import Document
from chargerplace.scenario import guidance, lining_up
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.editing import Selection, add_points, move, set_values
from chargerplace.scenario.ground import DrawingFrame, Wall
from chargerplace.scenario.hardware import usual_charger_height
from chargerplace.scenario.needs import need_origin
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.points import Devices
from chargerplace.scenario.units import Units
from tests.helpers import from_data


def reloaded(scenario):
    return open_bytes(document_bytes(Document(scenario)), "file").document.scenario


def told():
    floor = guidance.with_need(guidance.empty_floor(), 0.00518, "bluetooth", 60)
    return reloaded(guidance.with_height(guidance.with_height(floor, "sites", 3.5), "devices", 1.5))


def with_both(scenario):
    return add_points(add_points(scenario, "devices", [(1, 1), (2, 2)]), "sites", [(3, 3)])


def test_points_that_come_later_get_what_was_told_in_any_unit_and_on_any_level():
    floor = with_both(told())
    assert (floor.devices.demand[0], floor.devices.z[0], floor.sites.z[0]) == (0.00518, 1.5, 3.5)
    other = with_both(converted(told(), Units("cm", "µW")).replace(floor_z=-400))
    assert (other.devices.demand[0], other.devices.z[0], other.sites.z[0]) == (5.18, -250, -50)
    assert usual_charger_height(told()) == 3.5


def test_one_edited_device_changes_nothing_for_the_next_but_editing_all_does():
    floor = with_both(told())
    one, both = (set_values(floor, "devices", ids, "demand", 0.02) for ids in (("s2",), ("s1", "s2")))
    assert [with_both(each).devices.demand[-1] for each in (one, both)] == [0.00518, 0.02]
    assert need_origin(floor).startswith("Bluetooth sensor that reports once a minute.")
    assert need_origin(one) == ""


def test_only_what_the_files_lacked_is_proposed():
    listed = guidance.empty_floor().replace(devices=Devices.at([(1, 1)], 0.05))
    bare = reloaded(guidance.with_missing(listed, {"demand", "devices"}, set()))
    assert (guidance.lacks_need(listed), guidance.heights(listed, "devices")) == (False, [0])
    assert (guidance.lacks_need(bare), guidance.heights(bare, "devices")) == (True, [1])
    answered = guidance.with_height(guidance.with_need(bare, 0.05), "devices", 0)
    assert (guidance.lacks_need(answered), guidance.heights(answered, "devices")) == (False, [0])


def test_another_unit_converts_typed_heights_and_leaves_those_of_a_list():
    assert guidance.in_unit(with_both(told()), "cm").devices.z[0] == 150
    assert guidance.in_unit(told().replace(devices=Devices.at([(1, 1)], z=2)), "cm").devices.z[0] == 2


def test_placed_chargers_stay_the_routes_own_until_the_user_works_on_them():
    walled = lining_up.with_drawing(told(), DrawingFrame(Placement()), (Wall([(3, 0), (3, 9)]),), None)
    placed = reloaded(guidance.as_placed(with_both(walled)))
    untouched = [
        placed,
        lining_up.move_sheet(placed, "drawing", Placement(x=1)),
        add_points(placed, "devices", [(5, 5)]),
    ]
    edited = [move(placed, Selection(sites=("c1",)), 1, 0), set_values(placed, "sites", ("c1",), "status", "Installed")]
    assert [len(guidance.own_part(one).sites) for one in untouched + edited] == [0, 0, 0, 1, 1]


@pytest.mark.parametrize(
    ("lowest", "asked"), [([1], []), ([101], [0]), ([1, 1.8], []), ([0.2, 2.9], [0, 1]), ([1, 4, 7], [0, 1, 2])]
)
def test_the_floors_level_is_asked_where_heights_are_elevations(lowest, asked):
    storeys = [told().replace(devices=Devices.at([(1, 1)], z=z)) for z in lowest]
    assert guidance.unknown_floor_levels(storeys) == asked
    assert guidance.unknown_floor_levels([one.replace(floor_z=0) for one in storeys]) == []


@pytest.mark.parametrize("wrong", [{"demand_uw": -1}, {"device_height_m": "high"}, {"missing": 3}, {"placed": []}])
def test_bad_defaults_in_a_file_are_named(wrong):
    with pytest.raises(ScenarioError, match=next(iter(wrong))):
        from_data(json.loads(document_bytes(Document(told()))) | {"defaults": wrong})
