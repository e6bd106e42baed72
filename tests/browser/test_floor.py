"""Plan my floor, from a list of positions and a drawing to a report."""

import csv
import io

import ezdxf
import numpy as np
import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from chargerplace.scenario.placement import Placement
from tests.browser.test_field import SMALL
from tests.drawing_helpers import saved

TAGS = b"id,x,y\na,2,2\nb,18,2\nc,18,10\nd,2,10\ne,9,6\n"
_COUNT_CLICKS = (
    "window.clicks = 0; addEventListener('pointerdown', (event) => (window.clicks += event.isTrusted), true)"
)
_PAGE, _MARKS = np.array([1200, 900]), np.array([(300, 650), (950, 200)])


def floor_pdf():
    """A title page, and then a floor with two crosses."""
    pages = [Image.new("RGB", tuple(_PAGE), "white") for _ in range(2)]
    pen, output = ImageDraw.Draw(pages[1]), io.BytesIO()
    pen.rectangle((120, 90, 1080, 810), outline="black", width=6)
    for x, y in _MARKS:
        pen.line([(x - 15, y), (x + 15, y), (x, y), (x, y - 15), (x, y + 15)], fill="black", width=3)
    pages[0].save(output, "PDF", save_all=True, append_images=pages[1:])
    return output.getvalue()


def marks_on(picture):
    corner, right, _, top = picture.corners
    return np.array([corner + x * (right - corner) + (1 - y) * (top - corner) for x, y in _MARKS / _PAGE])


def house(offset=0):
    """20 by 12 m, drawn in centimetres, though the header says kilometres."""
    document = ezdxf.new(units=7)
    space = document.modelspace()
    for inset in (0, 20):
        corners = [(inset, inset), (2000 - inset, inset), (2000 - inset, 1200 - inset), (inset, 1200 - inset)]
        space.add_lwpolyline(np.add(corners, offset).tolist(), close=True, dxfattribs={"layer": "A-WALL"})
    space.add_line((1200 + offset, 20 + offset), (1200 + offset, 800 + offset), dxfattribs={"layer": "_Glazing_"})
    space.add_circle((500 + offset, 600 + offset), 60, dxfattribs={"layer": "Furniture"})
    return saved(document)


def in_view(user, name):
    expect(user.page.get_by_role("button", name=name)).to_be_in_viewport(ratio=1)
    return user.press(name)


def go_to(user, route):
    user.page.locator(f".st-key-steps a[href$={route}]").click()
    return user.settle()


def pick_file(user, name, content):
    with user.page.expect_file_chooser() as chooser:
        user.page.get_by_test_id("stFileUploaderDropzone").first.locator("button").click()
    chooser.value.set_files({"name": name, "mimeType": "", "buffer": content})


def planned(user):
    expect(user.page.locator(".st-key-results")).to_contain_text("charger", timeout=120_000)
    return user.settle()


@pytest.fixture(params=["own", "public"])
def positions(request):
    if request.param == "public":
        return (request.getfixturevalue("reference") / "data" / "mote_locs.txt").read_bytes()
    xy = np.random.default_rng(3).uniform((0, 0), (32, 22), (30, 2))
    return "".join(f"{k} {x:.2f} {y:.2f}\n" for k, (x, y) in enumerate(xy, 1)).encode()


def test_from_positions_and_a_pdf_to_a_report_in_20_clicks(visit, positions):
    user, xy = visit(), np.loadtxt(io.BytesIO(positions))[:, 1:]
    user.page.evaluate(_COUNT_CLICKS)
    user.page.locator(".st-key-menu a[href$=Import]").click()
    pick_file(user.settle(), "positions.txt", positions)
    in_view(user.sees(f"{len(xy)} devices and").settle(), "Use these positions")
    in_view(user.sees("Assumed until you change them"), "Use this hardware")
    pick_file(user, "floor.pdf", floor_pdf())
    user.sees("Page of the PDF").settle().choose("Page of the PDF", "Page 2")
    known = xy[[xy.sum(axis=1).argmin(), xy.sum(axis=1).argmax()]]
    marks = marks_on(user.scenario.floor_plan)
    user.click(marks[0], known[0], marks[1], known[1])
    planned(in_view(user, "Make the plan")).press("Save")
    report = user.download("Report").decode()
    clicks = user.page.evaluate("window.clicks")
    assert 10 < clicks <= 20

    scenario, plan = user.scenario, user.saved.plan
    rows = list(csv.DictReader(io.StringIO(user.download("Devices (CSV)").decode("utf-8-sig"))))
    x, y = (next(name for name in rows[0] if name.split()[0].split("_")[0] == axis) for axis in "xy")
    assert [[float(row[x]), float(row[y])] for row in rows] == xy.tolist()
    assert marks_on(scenario.floor_plan) == pytest.approx(known, abs=0.25)
    assert Image.open(io.BytesIO(scenario.floor_plan.image)).convert("L").getextrema()[0] < 50
    assert len(scenario.sites) == len(plan.chargers)
    assert f"{len(plan.chargers)} chargers" in report

    # The Friis equation, from the figures that the steps showed: 3 W EIRP, 6 dBi, 35% from -10 dBm, 50 µW, 1.5 m.
    link = 10 ** ((4.7712 + 6) / 10) * (299.792458 / 915 / (4 * np.pi)) ** 2
    distance = np.hypot(np.linalg.norm(xy[:, None] - scenario.sites.xy, axis=2), 1.5)
    radio = 250 * plan.site_levels * link / (distance + np.sqrt(link)) ** 2
    works = [(0.35 * (one * (one >= 0.1)).sum(axis=1) >= 0.05 * (1 - 1e-9)).all() for one in (radio, radio[:, 1:])]
    assert works == [True, False]


def test_walls_from_a_dxf_are_chosen_moved_and_keep_their_size_in_another_unit(visit):
    user = visit("Import").upload("tags.csv", TAGS).press("Use these positions").type("Each device needs", 60)
    user.press("Use this hardware").upload("house.dxf", house(9000)).sees("very large for a building")
    expect(user.page.get_by_role("button", name="Use these walls")).to_be_disabled()
    user.choose("The drawing is in", "cm, which makes it 20 × 12 m").choose("WALL is made of", "Brick")
    user.click((102, 94.1), within=".cp-chart").choose("Glazing", "Glass")
    in_view(user, "Use these walls").sees("from the nearest device").press("Move it onto the devices")
    before = user.scenario
    assert {(wall.material, wall.loss_db) for wall in before.walls} == {("Brick", 6), ("Glass", 2)}
    assert before.drawing.to_field.apply((9000, 9000)) == pytest.approx((0, 0), abs=0.01)
    user.press("Change the layers").choose("WALL is made of", "Concrete").press("Use these walls")
    assert (user.scenario.drawing, user.scenario.floor_plan.from_drawing) == (before.drawing, True)
    assert len(planned(user.press("Make the plan")).scenario.sites)

    user.page.locator(".st-key-menu a[href$=Import]").click()
    feet = user.settle().choose("The positions are in", "ft, which").scenario
    assert (feet.devices.xy.tolist(), set(feet.devices.demand)) == (before.devices.xy.tolist(), {0.06})
    assert (feet.devices.z[0], len(feet.sites)) == (pytest.approx(1 / 0.3048), 0)
    assert feet.model.radius(4) * 0.3048 == pytest.approx(before.model.radius(4))
    assert feet.drawing.to_field.scale == pytest.approx(Placement(0.01 / 0.3048).scale)
    more = user.upload("more.csv", TAGS + b"f,30,20\n").press("Use these positions").scenario
    assert (more.model, more.walls, len(more.devices)) == (feet.model, feet.walls, 6)
    assert (more.devices.z.tolist(), set(more.devices.demand)) == (pytest.approx([1 / 0.3048] * 6), {0.06})
    assert planned(user.press("4 Plan")).scenario.sites.z[0] == pytest.approx(2.5 / 0.3048)


def test_other_hardware_places_the_chargers_afresh_and_a_failure_changes_nothing(visit):
    user = visit("Import").upload("tags.csv", TAGS).press("Use these positions").press("Use this hardware")
    first = planned(user.press("Plan without it")).scenario
    user.toggle("Field and model").press("Use real hardware", "link").toggle("3 W, in a 60° beam, cautious")
    user.type("Height of the chargers", 12).sees("less than it needs").press("Use this hardware")
    before = user.scenario
    assert user.press("Plan without it").sees("reaches no device").scenario == before
    go_to(user, "Hardware").type("Height of the chargers", 3).press("Use this hardware")
    second = planned(user.press("Plan without it")).sees("all 5 devices work").scenario
    assert (set(first.sites.z), set(second.sites.z)) == ({2.5}, {3})
    assert len(second.sites) == len(user.saved.plan.chargers) > len(first.sites)


def test_skipped_steps_and_bad_files_leave_the_scenario_as_it_was(visit):
    user = visit("Import", SMALL).press("Skip this step").press("Skip this step")
    for content, words in [
        (b"AC1032\x00" + bytes(99), "Save it as DXF"),
        (floor_pdf()[:300], "The PDF is damaged"),
        (house()[:9000], "The DXF file is damaged"),
        (b"\x89PNG\r\n\x1a\n" + bytes(99), "not a whole PNG"),
    ]:
        user.upload("drawing", content).sees(words)
    document = planned(user.press("Plan without it")).saved.document
    assert (document.scenario, document.settings.covers) == (SMALL, True)


@pytest.mark.parametrize("menu", ["Save", "Open"])
def test_the_keyboard_enters_a_menu(visit, menu):
    user = visit(document=SMALL)
    opener = user.page.get_by_role("button", name=menu).first
    for _ in range(2):
        opener.press("Enter")
        expect(user.settle().page.locator("[data-testid=stPopoverBody] :focus")).to_have_count(1)
        user.page.keyboard.press("Tab")
        expect(user.page.locator("[data-testid=stPopoverBody] :focus")).to_have_count(1)
        user.page.keyboard.press("Escape")
        user.settle()
        expect(opener).to_be_focused()


def test_hardware_that_comes_first_is_kept_for_the_positions(visit):
    user = visit("Import").press("I have no list").toggle("3 W, in a 60° beam").type("Height of the devices", 0.8)
    go_to(user.press("Use this hardware"), "Import").upload("tags.csv", TAGS).press("Use these positions")
    scenario = user.scenario
    assert (scenario.antenna.beam_deg, set(scenario.devices.z), set(scenario.devices.demand)) == (60, {0.8}, {0.05})


def test_the_bar_plans_with_what_is_on_show(visit):
    user = visit("Import").upload("tags.csv", TAGS)
    assert len(planned(user.press("4 Plan")).scenario.devices) == 5
    go_to(user.press("Plan my floor", "link"), "Hardware").toggle("3 W, in a 60° beam")
    go_to(user, "Drawing").sees("The hardware of step 2 is not in use yet")
    go_to(user.upload("house.dxf", house()).sees("Layers that").press("4 Plan").sees("is not finished"), "Hardware")
    user.sees("The drawing of step 3 is not in use yet").type("Height of the chargers", 3)
    scenario = planned(user.press("4 Plan")).scenario
    assert (scenario.antenna.beam_deg, set(scenario.sites.z)) == (60, {3})


def test_walls_traced_in_the_drawing_step_count_in_the_first_plan(visit):
    user = visit("Import").upload("tags.csv", TAGS).press("Use these positions").press("Use this hardware")
    user.upload("floor.pdf", floor_pdf()).sees("The next wall").settle().choose("The next wall is made of", "Concrete")
    user.tool("Wall").click((12, 3), (12, 9), (12, 9))
    scenario = planned(user.press("Make the plan")).sees("all 5 devices work").scenario
    assert [wall.material for wall in scenario.walls] == ["Concrete"]


def test_the_steps_speak_of_the_greatest_need_and_in_feet(visit):
    tags = "id,x (ft),y (ft),demand (µW)\na,5,5,10\nb,40,8,20\nc,20,30,80\n".encode()
    user = visit("Import").upload("tags.csv", tags).sees("3 devices and")
    expect(user.page.locator("body")).not_to_contain_text("The paper's model")
    user.press("Use these positions").sees("19 ft").sees("serves the neediest device (80 µW)").press(
        "Use this hardware"
    )
    user.upload("house.dxf", house()).sees("centimetres (65.6 × 39.4 ft)").sees("40 ft", within=".cp-chart")


def test_the_menu_marks_the_entry_that_a_page_belongs_to(visit):
    user = visit()
    routes = {
        "Plan my floor": ["Hardware", "Drawing"],
        "Course": ["Step_through", "Why_greedy_works", "Counterexamples", "Find_a_trap"],
    }
    bold = "(all) => all.filter((one) => getComputedStyle(one).fontWeight >= 600).map((one) => one.innerText)"
    for entry, pages in routes.items():
        for route in pages:
            assert user.open(route).page.locator(".st-key-menu a p").evaluate_all(bold) == [entry], route
    assert user.press("Planner", "link").page.locator(".st-key-menu a p").evaluate_all(bold) == ["Planner"]
