"""Storeys that are planned apart, under one file, one history and one bill."""

import json
from dataclasses import fields, replace

import numpy as np
import pytest

from chargerplace import Scenario, ScenarioError, load
from chargerplace.cli.main import main
from chargerplace.files import links
from chargerplace.files.documents import building_bytes, document_bytes, open_bytes, open_file
from chargerplace.files.exports import building_tables
from chargerplace.planning.building import SHARED, Building
from chargerplace.planning.building_plans import plans_for
from chargerplace.planning.document import Document
from chargerplace.scenario import editing
from chargerplace.scenario.conversion import converted, relabelled
from chargerplace.scenario.presets import PRESETS
from chargerplace.scenario.readings import in_force, installed, with_readings
from chargerplace.scenario.units import Units
from chargerplace.ui.core.workspace import Workspace
from tests.helpers import make
from tests.house import house_pdf

FLOOR = make([(0, 0), (60, 0)], [(10, 5), (50, 20)], units=Units("m", "mW"))
HOUSE = Building.of([FLOOR.replace(storey=str(k), budget=100 * k) for k in range(1, 7)], Document(FLOOR))
ROWS = "id,x,y,floor\n" + "".join(f"{name},{x},0,{floor}\n" for floor in (2, "Ground", 1) for name, x in ("a0", "b9"))


@pytest.fixture
def run(tmp_path, monkeypatch, capsys, in_process):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rows.csv").write_text(ROWS)

    def command(line, code=0):
        assert main(line.split()) == code
        return capsys.readouterr()

    return command


def test_every_field_is_shared_or_a_storeys_own():
    own = "field budget sites devices description walls zones rooms floor_plan origin drawing floor_z defaults storey"
    assert {one.name for one in fields(Scenario) if one.compare} == {
        *SHARED,
        *own.split(),
        *("merged_storeys", "measured_with"),
    }


def test_prices_and_the_goal_follow_but_points_and_limits_do_not():
    workspace = Workspace(HOUSE)
    workspace.edit(lambda one: editing.add_points(one.replace(charger_cost=9, budget=1), "devices", [(1, 1)]))
    workspace.configure(goal="cover", chance=0.9, max_cost=18)
    other = workspace.building.storeys[1]
    assert other.scenario == HOUSE.storeys[1].scenario.replace(charger_cost=9)
    assert (other.settings.goal, other.settings.chance, other.settings.max_cost) == ("cover", 0.9, None)


@pytest.mark.parametrize("change", [converted, relabelled])
@pytest.mark.parametrize("units", [Units("ft", "mW"), Units("m", "W"), Units("cm", "µW")])
def test_a_change_of_units_means_the_same_on_every_storey(change, units):
    workspace = Workspace(HOUSE)
    assert workspace.edit(lambda one: change(one, units))
    assert workspace.building == HOUSE.edited(lambda one: change(one, units))


def test_undo_and_redo_show_the_storey_that_they_change():
    workspace = Workspace(HOUSE)
    workspace.show_storey(2)
    assert not workspace.can_undo
    workspace.edit(lambda one: one.replace(budget=1))
    workspace.show_storey(4)
    workspace.undo()
    assert workspace.building == replace(HOUSE, shown=2)
    workspace.show_storey(0)
    workspace.redo()
    assert (workspace.scenario.storey, workspace.scenario.budget) == ("3", 1)
    workspace.commit_building(workspace.building.without_shown())
    workspace.undo()
    assert workspace.scenario.storey == "3"


def test_a_building_keeps_every_plan_in_its_file_and_opens_from_a_link():
    building, workspace = replace(HOUSE, shown=3), Workspace(Document(FLOOR))
    plans = plans_for(building.storeys, [None] * 6)
    assert workspace.open(lambda: open_bytes(building_bytes(building, plans), "file"))
    assert workspace.building == building == links.unpack(links.pack(building)).building
    assert [plan.levels for plan in workspace.finished_plans()] == [plan.levels for plan in plans]
    assert building_bytes(Building((Document(FLOOR),))) == document_bytes(Document(FLOOR))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"storey": "2"', '"storey": "1"', "Two storeys are called '1'"),
        ('"budget": 300.0', '"budget": -1', "storey number 3: The budget"),
        ('"x": 50.0', '"x": "far"', r"line \d+: Device 's2'"),
        ('"shown": 0', '"shown": 6', '"shown"'),
        ('"version": 1', '"version": 9', "format version 9"),
    ],
)
def test_a_faulty_file_is_refused_by_place(old, new, message):
    with pytest.raises(ScenarioError, match=message):
        open_bytes(building_bytes(HOUSE).replace(old.encode(), new.encode(), 1), "file")


def test_each_storey_is_imported_by_itself_and_no_command_drops_one(run):
    assert "3 storeys, 6 devices" in run("import --devices rows.csv --floor each -o house.json").out
    building = open_file("house.json").building
    assert building.names == ["Ground", "1", "2"]
    assert {one.scenario.devices.ids for one in building.storeys} == {("a", "b")}
    assert "is a building" in run("solve house.json", 2).err
    with pytest.raises(ScenarioError, match="is a building"):
        load("house.json")


def test_all_storeys_are_read_alike_and_a_list_without_any_is_no_building(run, tmp_path):
    line = "import --devices rows.csv --floor each -o house.json"
    (tmp_path / "rows.csv").write_text("x\ty\tfloor\n1,250\t2\t1\n1,5\t2\t2\n")
    run(line)
    assert open_file("house.json").document.scenario.devices.xy.tolist() == [[1.25, 2]]
    (tmp_path / "rows.csv").write_text("x,y,floor\n1 ft,2 ft,1\n3,4,2\n")
    assert "'3' has no unit" in run(line, 2).err
    (tmp_path / "rows.csv").write_text("x,y\n1,2\n")
    assert "not a building" in run(line).err


def test_a_storey_or_a_merger_is_named_in_the_file(run):
    run("import --devices rows.csv --floor ground -o one.json")
    run("import --devices rows.csv --floor all -o all.json")
    assert (load("one.json").storey, load("all.json").merged_storeys) == ("Ground", ("Ground", "1", "2"))


def test_points_join_the_storey_that_is_named(run, tmp_path):
    (tmp_path / "more.csv").write_text("id,x,y\nc,4,4\n")
    run("import --devices rows.csv --floor each -o house.json")
    line = "import --add-to house.json --devices more.csv -o house.json"
    assert "--floor NAME" in run(line, 2).err
    run(f"{line} --floor 01")
    assert [len(one.scenario.devices) for one in open_file("house.json").building.storeys] == [2, 3, 2]


def test_storeys_share_one_origin_and_one_hardware(run, tmp_path):
    (tmp_path / "rows.csv").write_text("lon,lat,floor\n8,47,1\n8.0001,47,1\n8,47,2\n")
    run(f"import --devices rows.csv --floor each --hardware {next(iter(PRESETS))} -o house.json")
    first, second = (one.scenario for one in open_file("house.json").building.storeys)
    assert (first.devices.xy[0] == second.devices.xy[0]).all()
    assert all(getattr(first, name) == getattr(second, name) for name in SHARED)
    assert first.data_sheet and first.devices.demand[0] == second.devices.demand[0]


def test_the_pages_of_a_pdf_become_storeys_or_go_to_those_of_a_list(run, tmp_path):
    (tmp_path / "house.pdf").write_bytes(house_pdf(storeys=2))
    run("import --walls house.pdf --floor each -o house.json")
    building = open_file("house.json").building
    assert building.names == ["Ground floor", "First floor"]
    assert all(len(one.scenario.rooms) == 9 for one in building.storeys)
    line = "import --devices rows.csv --unit m --walls house.pdf --floor each -o house.json"
    assert "2 floor plans for 3 storeys" in run(line, 2).err
    (tmp_path / "rows.csv").write_text("x,y,floor\n5,5,1\n5,5,0\n")
    assert "page 1 to '0', page 2 to '1'" in run(line).err


def test_one_bill_one_report_and_one_table_for_all_storeys(run, tmp_path):
    (tmp_path / "sites.csv").write_text("x,y\n4,0\n")
    run("import --devices rows.csv --sites sites.csv --floor each -o house.json")
    result = json.loads(run("cover house.json --charger-cost 70 --json -o house.json").out)
    assert (result["working"], result["cost"], [one["cost"] for one in result["storeys"]]) == (6, 210, [70] * 3)
    assert "planned apart" in run("cover house.json --max-cost 1", 2).err
    run("report house.json -o report.html")
    assert "3 chargers" in (tmp_path / "report.html").read_text()
    tables = building_tables([one.plan for one in open_file("house.json").storeys])
    assert (tables["chargers"]["storey"], len(tables["devices"]["id"])) == (["Ground", "1", "2"], 6)


def test_a_list_of_another_storey_never_joins_a_floor_in_silence(run):
    run("import --devices rows.csv --floor 1 -o one.json")
    assert "too few chargers" in run("import --add-to one.json --devices rows.csv --floor 2 -o both.json").err
    assert load("both.json").merged_storeys == ("1", "2")
    assert editing.cleared(load("both.json")).merged_storeys == ()
    run("import --add-to one.json --devices rows.csv --floor each -o house.json")
    assert open_file("house.json").building.names == ["1", "Ground", "2"]


def test_readings_on_every_storey_outlast_a_new_unit_but_not_new_hardware_or_heights():
    def measured(floor):
        return with_readings(installed(PRESETS["all-round"].applied(floor), np.array([4, 0])), {"s1": 1})

    def readings_after(change):
        workspace = Workspace(HOUSE.edited(measured))
        assert workspace.edit(change)
        return [bool(in_force(one.scenario)[0] == 1) for one in workspace.building.storeys[:2]]

    assert readings_after(lambda floor: relabelled(floor, Units("m", "µW"))) == [True, True]
    assert readings_after(PRESETS["all-round"].applied) == [True, True]
    assert readings_after(PRESETS["p2110b-europe"].applied) == [False, False]
    assert readings_after(lambda floor: editing.set_heights(floor, "devices", 9)) == [False, True]
