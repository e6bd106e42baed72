"""Gestures on the field."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from chargerplace import Scenario, solve
from chargerplace.files.samples import sample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.ground import Field
from chargerplace.scenario.model import Antenna
from tests.floors import RADIO
from tests.helpers import SMALL, make

PIXEL = 1.0
# What Streamlit does when one answer overtakes another: it hands over the first, and cleans up after it at once.
OVERTAKEN_ANSWER = """async (field) => {
    const component = field.parentElement.cpLatest;
    const { default: mount } = await import(new URL(`${component.data.addresses.scripts}mount.js`, document.baseURI));
    mount(component)();
}"""


def near(expected):
    return pytest.approx(np.array(expected), abs=PIXEL)


def test_ten_clicks_50_ms_apart_give_ten_points_and_the_right_plan(visit):
    user = visit(document=Document(sample("paper-large").document.scenario, Settings("tca"))).tool("Device")
    user.page.locator(".cp-field").evaluate(OVERTAKEN_ANSWER)
    places = [(90 * k + 60, 70 * k + 100) for k in range(10)]
    for place in [user.at(*place) for place in places]:
        user.page.mouse.click(*place)
        user.page.wait_for_timeout(50)
    scenario = user.settle().scenario
    assert scenario.devices.xy[200:] == pytest.approx(np.array(places), abs=3)
    user.type("Power budget", 1500)
    plan = solve(scenario.replace(budget=1500), "tca")
    assert user.page.locator(".cp-field .scatterlayer .point").count() == 230 + plan.partly.sum()
    assert sorted(map(int, user.page.locator(".cp-field .textpoint").all_text_contents())) == sorted(
        plan.levels.values()
    )
    user.sees(f"{plan.demand_met:.0%} of demand met")
    assert user.page.locator(".cp-headline").count() == 1

    user.page.evaluate("WebSocket.prototype.send = () => {}, 0")  # A point shows before the server answers.
    user.page.mouse.click(*user.at(950, 50))
    box = user.page.locator(".cp-pending").bounding_box()
    assert (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) == pytest.approx(user.at(950, 50), abs=1.5)


def test_from_an_empty_field_to_a_plan(visit):
    user = visit().press("Open").press("Empty field").sees("Click anywhere to drop devices")
    user.click((20, 20)).tool("Site").click((22, 20)).sees("100% of demand met").sees("every demand is met")
    user.page.mouse.move(*user.at(20, 20))
    user.sees("from c1", ".hoverlayer")
    assert [user.tool("Undo").scenario.name for _ in range(3)] == ["Untitled", "Untitled", "Warehouse"]


def test_drag_delete_undo_and_redo_keep_the_zoom(visit):
    user = visit(document=SMALL)
    whole = user.view
    user.page.mouse.move(*user.at(150, 150))
    user.page.mouse.wheel(0, -300)
    user.settle().drag((150, 60), (160, 70))
    zoomed = user.view
    assert zoomed[1] - zoomed[0] < whole[1] - whole[0]
    assert user.scenario == SMALL

    assert user.drag((120, 100), (150, 130)).scenario.devices.xy[0] == near((150, 130))
    user.sees("Device s1").click((100, 100)).page.keyboard.press("Delete")
    assert user.settle().scenario.sites.ids == ("c2",)
    user.page.keyboard.press("Control+z")
    assert user.settle().scenario.sites.ids == ("c1", "c2")
    assert user.tool("Redo").scenario.sites.ids == ("c2",)
    user.toggle("Show received power")
    assert user.graph("graph.data[0].type") == "heatmap"
    assert user.view == pytest.approx(zoomed)
    assert user.press("Fit").view == pytest.approx(whole)


def test_no_tool_and_no_point_moves_when_others_come_and_go(visit):
    user = visit(document=make([], [(120, 100)], field=Field(300, 300))).toggle("Floor plan and walls")

    def places():
        boxes = {one.inner_text(): one.bounding_box() for one in user.page.locator(".cp-rail button:visible").all()}
        return boxes | {"field": user.at(0, 300)}

    before = places()
    user.tool("Site").click((100, 100)).choose("Algorithm", "Largest gain").tool("Move").click((120, 100))
    assert places().keys() - before.keys() == {"Level", "Route"}
    assert before.items() <= places().items()
    demand = user.page.get_by_role("spinbutton", name="Demand")
    box = demand.bounding_box()
    assert user.type("Demand", 5).sees("too little") and demand.bounding_box() == box


def test_walls_zones_and_groups_are_drawn_moved_and_deleted(visit):
    user = visit(document=SMALL)
    assert not user.page.get_by_role("button", name="Wall", exact=True).is_visible()
    user.toggle("Floor plan and walls").tool("Wall").click((110, 50), (111, 140), (111, 140))
    (wall,) = user.scenario.walls
    assert wall.points[0][0] == wall.points[1][0]
    user.tool("Move").drag((110, 70), (30, 70)).drag((30, 140), (60, 160))
    assert np.array(user.scenario.walls[0].points) == near([(30, 50), (60, 160)])
    assert user.tool("Delete").scenario.walls == ()

    user.tool("Zone").click((170, 180), (240, 180), (200, 240), (170, 180))
    assert user.scenario.barred.tolist() == [False, True]
    assert "Ruled out" in user.graph("graph.data.map((trace) => trace.name)")

    user.tool("Select").drag((80, 80), (220, 170)).sees("1 site, 2 devices").drag((100, 100), (110, 60))
    assert user.scenario.positions == near([(110, 60), (200, 200), (130, 60), (210, 110), (40, 250)])
    scenario = user.tool("Delete").scenario
    assert (scenario.sites.ids, scenario.devices.ids) == (("c2",), ("s3",))


def test_an_unfinished_shape_is_undone_by_the_corner_and_survives_a_refusal_and_a_change_of_tool_or_page(visit):
    user = visit(document=SMALL).type("Power budget", 150).toggle("Floor plan and walls")
    user.tool("Wall").click((30, 30), (130, 30), (130, 60), (160, 60), (160, 90)).tool("Undo")
    for key in ("Control+z", "Backspace"):
        user.page.keyboard.press(key)
    user.tool("Zone").click((170, 180), (240, 180), (200, 240)).page.keyboard.press("Escape")
    scenario = user.tool("Move").scenario
    assert (scenario.budget, len(scenario.walls), scenario.zones) == (150, 1, ())
    assert np.array(scenario.walls[0].points) == near([(30, 30), (130, 30)])

    user.tool("Zone").click((30, 230), (130, 230), (130, 260), (30, 260), (160, 245)).press("Finish")
    expect(user.sees("edges must not cross").page.locator(".cp-handle")).to_have_count(5 + 2)  # And the wall's.
    user.tool("Undo").press("Plan my floor", "link").press("Planner", "link").press("Finish")
    assert len(user.scenario.zones[0].points) == 4
    assert user.tool("Site").click((45, 31)).scenario.sites.xy[-1].tolist() == pytest.approx([45, 30], abs=1)
    assert len(repr(float(user.scenario.sites.xy[-1, 0]))) <= 5


def test_a_beams_handle_the_level_tool_and_a_box_to_fill(visit):
    floor = make([(10, 10)], [(10, 14)], 0.05, model=RADIO, antenna=Antenna(50), field=Field(20, 20))
    user = visit(document=Document(floor, Settings("gain"))).click((10, 10))
    handle = user.page.locator(".cp-overlay circle.cp-handle").bounding_box()
    user.drag_from(handle["x"] + handle["width"] / 2, handle["y"] + handle["height"] / 2, (10, 14))
    sites = user.tool("Level").click((10, 10)).scenario.sites
    assert (sites.aim_deg[0], sites.level[0]) == pytest.approx((90, 2), abs=0.9)
    added = user.toggle("Floor plan and walls").tool("Fill").drag((2, 2), (8, 6)).scenario.devices.xy[1:]
    assert len(added) and (added > 2).all() and (added < (8, 6)).all()


def test_a_floor_plan_is_placed_scaled_and_exported(visit):
    picture = io.BytesIO()
    Image.new("RGB", (400, 200), "red").save(picture, "JPEG")
    user = visit(document=Scenario()).toggle("Floor plan and walls").press("Add a drawing", "link")
    user.upload("plan.jpg", picture.getvalue())
    user.tool("Scale").click((50, 75), (200, 75)).type("Its real length", 20, "textbox")
    expect(user.page.locator(".cp-handle")).to_have_count(2)
    user.press("Set the scale")
    expect(user.page.locator(".cp-handle")).to_have_count(0)
    frame = user.scenario.floor_plan.frame
    assert (frame.width, frame.height) == pytest.approx((40, 20), rel=0.01)
    image = Image.open(io.BytesIO(user.download("PNG"))).convert("RGB")
    red, green, _ = image.getpixel((image.width // 2, image.height // 2))
    assert red > 200 > 120 > green
    assert b"data:image/jpeg" in user.download("SVG")
