"""The Import page."""

from chargerplace.files.samples import sample
from tests.browser.test_field import SMALL


def test_import_with_a_corrected_column_can_be_undone(visit):
    content = "Survey\nName;across;Y;Z\n007;1,5;2;9\nb;4;6;9\nc;3;3;9\n".encode("utf-16")
    user = visit("Import", SMALL).upload("tags.csv", content).sees("No column was found for x")
    user.page.get_by_role("combobox", name="x", exact=True).click()
    user.press("2: across", "option").sees("height column 'Z' is ignored").sees("a grid of")
    user.press("Planner", "link").press("Import", "link").sees("tags.csv").sees("3 devices")
    user.page.get_by_text("to suit this field").click()
    scenario = user.settle().press("Import and open").scenario
    assert (scenario.name, scenario.devices.ids, scenario.devices.xy[0].tolist()) == (
        "tags",
        ("007", "b", "c"),
        [1.5, 2],
    )
    assert scenario.model.radius(4) < 5
    assert user.tool("Undo").scenario == SMALL


def test_an_import_by_touch_can_keep_the_open_model(visit):
    user = visit("Import", has_touch=True, viewport={"width": 820, "height": 1180}).upload("a.csv", b"x,y\n1,2\n")
    user.page.get_by_test_id("stDataFrame").tap()
    user.page.get_by_role("button", name="Remove the file").tap(timeout=10_000)
    user.settle().upload("b.csv", b"x,y\n1,2\n30,20\n").toggle(
        "Keep the open scenario's charger model and units (m, mW)"
    )
    scenario, warehouse = user.press("Import and open").scenario, sample("warehouse").document.scenario
    assert (scenario.name, scenario.model, scenario.units, scenario.walls) == (
        "b",
        warehouse.model,
        warehouse.units,
        (),
    )


def test_pasted_cells_are_added_and_a_bad_row_is_named(visit):
    user = visit("Import", SMALL).type("paste cells", "id\tx\ty\na\t1\t2\nb\t?\t4\n", "textbox").sees("Line 3 (id 'b')")
    user.type("paste cells", "id\tx\ty\na\t1\t2\nb\t3\t4\n", "textbox").toggle("Add to the open one").press(
        "Import and open"
    )
    assert user.scenario.devices.ids == (*SMALL.devices.ids, "a", "b")
