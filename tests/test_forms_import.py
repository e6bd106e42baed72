"""The questions of the Import page."""

from chargerplace.files.samples import sample
from chargerplace.scenario.presets import PRESETS, USUAL
from tests.form_user import FormUser
from tests.helpers import SMALL


def test_an_import_can_keep_the_open_model():
    user = FormUser("Import").upload("b.csv", b"x,y\n1,2\n30,20\n").toggle("charger model and units (m, mW)")
    scenario, warehouse = user.press("Use these positions").scenario, sample("warehouse").document.scenario
    assert (scenario.name, scenario.model, scenario.units, scenario.walls) == (
        "b",
        warehouse.model,
        warehouse.units,
        (),
    )


def test_pasted_cells_are_added_and_a_bad_row_is_named():
    user = FormUser("Import", SMALL).type("paste cells", "id\tx\ty\na\t1\t2\nb\t?\t4\n").sees("Line 3 (id 'b')")
    user.type("paste cells", "id\tx\ty\na\t1\t2\nb\t3\t4\n").pick("Add to the open one").press("Use these positions")
    assert user.scenario.devices.ids == (*SMALL.devices.ids, "a", "b")


def test_questions_come_before_the_preview_and_can_be_answered_again():
    content = b"id,floor,x,y,alt\na,1,47.37691,8.54172,2\nb,2,47.37712,8.54203,3\nc,2,47.37655,8.54251,4\n"
    user = FormUser("Import", SMALL).upload("tags.csv", content).sees("look like degrees")
    assert not user.offers("Use these positions")
    user.pick("Latitude in column 3").pick("Read the heights").sees("names 2 storeys").pick("1 point")
    user.sees("1 device and").choose("names 2 storeys", "2 points").sees("2 devices and")
    assert "--" not in user.text
    scenario = user.press("Use these positions").scenario
    assert (scenario.devices.ids, scenario.devices.z.tolist(), round(scenario.origin.lat)) == (("b", "c"), [3, 4], 47)


def test_feet_added_to_a_scenario_without_units_are_asked_about():
    user = FormUser("Import", SMALL).upload("a.csv", b"id,x (ft),y (ft)\nnew,100,50\n").pick("Add to the open one")
    scenario = user.sees("Which unit are those in?").pick("m").press("Use these positions").scenario
    assert (scenario.units.length, scenario.devices.xy[-1].round(6).tolist()) == ("m", [30.48, 15.24])
    assert scenario.devices.xy[:-1].tolist() == SMALL.devices.xy.tolist()


def test_a_level_column_of_sites_can_be_made_the_storey():
    user = FormUser("Import", SMALL).upload("s.csv", b"id,Level,x,y\na,1,0,0\nb,2,10,10\nc,2,20,20\n", "of sites")
    user.sees("If it is the storey").pick("Replace in the open one").choose("Storey", "2: Level")
    sites = user.sees("names 2 storeys").pick("2 points").press("Use these positions").scenario.sites
    assert (sites.ids, sites.level.tolist()) == (("b", "c"), [1, 1])


def test_repeated_ids_beside_times_are_offered_as_tracks():
    log = "id,time,x,y\n" + "".join(f"cart,{t},{10 * (t // 4)},{3 * (t // 4)}\n" for t in range(12))
    user = FormUser("Import", SMALL).upload("log.csv", log.encode()).sees("Are these tracks?")
    user.pick("Tracks of devices that move").sees("into 3 stays").type("Most stays", 2).sees("into 2 stays")
    devices = user.press("Use these positions").scenario.devices
    assert (devices.ids, len(devices.stays[0])) == (("cart",), 2)


def test_a_floor_of_an_unlikely_size_is_asked_about():
    user = FormUser("Import").upload("a.csv", b"x,y\n0,0\n24000,9000\n").sees("Which unit is that in?")
    assert not user.offers("Use these positions")
    scenario = user.choose("The positions are in", "mm, which makes the floor 24 × 9 m").press("Use these").scenario
    assert (scenario.units.length, scenario.devices.xy[1].tolist(), len(scenario.sites)) == ("mm", [24000, 9000], 0)


def test_a_column_of_storeys_makes_a_building_whose_floors_levels_are_asked():
    content = b"id,floor,x,y,height\na,1,2,2,1\nb,1,9,6,1\nc,2,2,2,4\nd,2,12,8,4.2\n"
    user = FormUser("Import").upload("b.csv", content).pick("Read the heights").pick("Each storey")
    user.sees("4 devices on 2 storeys").press("Use these positions").sees("look like elevations")
    assert not user.offers("Use this hardware")
    user.type("Level of Storey 1", 0).type("Level of Storey 2", 3).type("Height of the chargers", 2.8).press("4 Plan")
    storeys = [one.scenario for one in user.workspace.building.storeys]
    assert [(one.devices.z.tolist(), set(one.sites.z)) for one in storeys] == [([1, 1], {2.8}), ([4, 4.2], {5.8})]
    assert {(one.data_sheet, *set(one.devices.demand)) for one in storeys} == {(PRESETS[USUAL].sheet, 0.00518)}


def test_import_with_a_corrected_column_can_be_undone():
    content = "Survey\nName;across;Y;Z\n007;1,5;2;9\nb;4;6;9\nc;3;3;9\n".encode("utf-16")
    user = FormUser("Import", SMALL).upload("tags.csv", content).sees("No column was found for x")
    user.choose("x", "2: across").pick("Leave it out").sees("no sites").choose("The positions are in", "No unit")
    user.toggle("Lay a grid of candidate sites").sees("a grid of").go_to("").go_to("Import").sees("tags.csv")
    scenario = user.sees("3 devices and").toggle("to suit this field").press("Use these positions").scenario
    assert (scenario.name, scenario.devices.ids) == ("tags", ("007", "b", "c"))
    assert scenario.devices.xy[0].tolist() == [1.5, 2]
    assert scenario.model.radius(4) < 5
    assert user.go_to("").send("undo").scenario == SMALL
