"""The Import page."""

from playwright.sync_api import expect

from tests.helpers import SMALL


def test_import_with_a_corrected_column_can_be_undone(visit):
    content = "Survey\nName;across;Y;Z\n007;1,5;2;9\nb;4;6;9\nc;3;3;9\n".encode("utf-16")
    user = visit("Import", SMALL).upload("tags.csv", content).sees("No column was found for x")
    user.page.get_by_role("combobox", name="x", exact=True).click()
    user.press("2: across", "option").toggle("Leave it out").sees("no sites")
    user.choose("The positions are in", "No unit").toggle("Lay a grid of candidate sites").sees("a grid of")
    user.press("Planner", "link").page.locator("a[href$=Import]").first.click()
    user.settle().sees("tags.csv").sees("3 devices and")
    user.page.get_by_text("to suit this field").click()
    scenario = user.settle().press("Use these positions").scenario
    assert (scenario.name, scenario.devices.ids, scenario.devices.xy[0].tolist()) == (
        "tags",
        ("007", "b", "c"),
        [1.5, 2],
    )
    assert scenario.model.radius(4) < 5
    assert user.press("Planner", "link").tool("Undo").scenario == SMALL


def test_a_file_can_be_removed_by_touch(visit):
    user = visit("Import", has_touch=True, viewport={"width": 820, "height": 1180}).upload("a.csv", b"x,y\n1,2\n")
    user.page.get_by_test_id("stDataFrame").tap()
    user.page.get_by_role("button", name="Remove the file").tap(timeout=10_000)
    expect(user.page.get_by_test_id("stDataFrame")).to_have_count(0)
