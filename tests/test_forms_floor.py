"""The ways through Plan my floor. tests/browser/test_floor.py goes on to the report."""

from dataclasses import replace

import pytest

from chargerplace import Scenario
from chargerplace.files.samples import sample
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.presets import preset_in_use
from chargerplace.scenario.rooms import room_names
from chargerplace.scenario.units import FRIIS_UNITS, Units
from tests.drawing_helpers import FLAT, pdf, sheet, solid, stream
from tests.form_user import FormUser
from tests.helpers import SMALL, make
from tests.house import TAGS, floor_dxf, house_pdf, scanned_pdf

pytestmark = pytest.mark.usefixtures("in_process")


def test_hardware_from_a_preset_and_from_readings():
    user = FormUser("Hardware", Scenario()).sees("second-hand").pick("Europe").pick("e-peas AEM40940")
    user.toggle("aimed at its charger").choose("What is the device?", "E-paper").choose(
        "It is updated", "4 times a day"
    )
    scenario = user.press("Use this hardware").scenario
    assert (scenario.units, preset_in_use(scenario)) == (Units("m", "mW"), "aem40940-europe-aimed")
    assert scenario.defaults.demand_uw == pytest.approx(0.31e6 / 21_600, abs=0.05)
    user.go_to("Hardware").pick("Other").pick("From measurements").press("Fill in made-up readings").sees(
        "Typical error"
    )
    user.type("Distance and received", "10,0.2\n20,0.05\n40,0.012\n").pick("Ids of devices").sees("go by device")
    assert not user.choose("first column", "Distances").pick("Several").sees("too cheap").offers("Use this hardware")
    user.choose("How many chargers", "One").pick("What the rectifier delivers")
    sheet, fitted = scenario.model, user.press("Use this hardware").scenario.model
    assert fitted != sheet == replace(fitted, alpha=sheet.alpha, beta=sheet.beta)
    assert user.go_to("Hardware").pick("Other").pick("The paper's constants").press("Use this").scenario.model.is_papers


def test_new_hardware_leaves_demands_heights_and_budget_alone_unless_asked():
    user, before = (
        FormUser("Hardware").pick("Other").type("Transmit power", 2000),
        sample("warehouse").document.scenario,
    )
    asked = user.toggle("to buy as many levels").type("Each device needs", 50).press("Use this hardware").scenario
    assert (asked.budget, set(asked.devices.demand)) == (10_000, {0.05})
    after = FormUser("Hardware").pick("Other").type("Transmit power", 2000).press("Use this hardware").scenario
    assert (after.budget, after.devices, after.sites) == (before.budget, before.devices, before.sites)
    assert after.model.p_min == 500


def test_feet_stay_feet_an_unknown_unit_is_asked_for_and_the_sheet_survives_a_reload():
    mine = make([(0, 0), (90, 0)], [(15, 0), (75, 0)], 0.05, 2000, units=Units("ft"))
    user = FormUser("Hardware", mine).pick("Other").sees("not in use").sees("Which units are your numbers in?")
    assert not user.offers("Use this hardware")
    real = user.choose("The demands and the budget", "mW").type("Frequency", 868).press("Use this hardware").scenario
    assert (real.units, real.devices, real.sites, real.budget) == (Units("ft", "mW"), mine.devices, mine.sites, 2000)
    user = user.reloaded("Hardware").pick("Other").sees("This data sheet is in use")
    assert user.find("Frequency", "number_input")[0].value == 868
    assert user.go_to("").unfold("constants").choose("Length unit", "cm").sees("become?").scenario == real
    assert user.press("convert the numbers").scenario.sites.xy[1, 0] == pytest.approx(2743.2)


def test_walls_are_chosen_again_and_keep_their_size_in_another_unit():
    user = FormUser("Import").upload("tags.csv", TAGS).press("Use these positions").type("Each device needs", 60)
    user.press("Use this hardware").upload("house.dxf", floor_dxf(9000)).sees("very large for a building")
    assert not user.offers("Use these walls")
    user.choose("The drawing is in", "cm, which makes it 20 × 12 m").press("Use these walls")
    before = user.sees("from the nearest device").press("Move it onto the devices").scenario
    assert before.drawing.to_field.apply((9000, 9000)) == pytest.approx((0, 0), abs=0.01)
    user.press("Change the layers").choose("WALL is made of", "Concrete").press("Use these walls")
    assert (user.scenario.drawing, user.scenario.floor_plan.from_drawing) == (before.drawing, True)
    assert "Concrete" in {wall.material for wall in user.scenario.walls}
    assert len(user.press("Make the plan").scenario.sites)

    feet = user.go_to("Import").choose("The positions are in", "ft, which").scenario
    assert (feet.devices.xy.tolist(), set(feet.devices.demand)) == (before.devices.xy.tolist(), {0.06})
    assert (feet.devices.z[0], len(feet.sites)) == (pytest.approx(1 / 0.3048), 0)
    assert feet.model.radius(4) * 0.3048 == pytest.approx(before.model.radius(4))
    assert feet.drawing.to_field.scale == pytest.approx(Placement(0.01 / 0.3048).scale)
    more = user.upload("more.csv", TAGS + b"f,30,20\n").press("Use these positions").scenario
    assert (more.model, more.walls, len(more.devices)) == (feet.model, feet.walls, 6)
    assert (more.devices.z.tolist(), set(more.devices.demand)) == (pytest.approx([1 / 0.3048] * 6), {0.06})
    assert user.press("4 Plan").scenario.sites.z[0] == pytest.approx(2.5 / 0.3048)


def test_other_hardware_places_the_chargers_afresh_even_after_a_reload_and_a_failure_changes_nothing():
    user = FormUser("Import").upload("tags.csv", TAGS).press("Use these positions").pick("e-peas AEM40940")
    first = user.go_to("Drawing").sees("step 2 is not in use yet").go_to("Hardware").press("4 Plan").scenario
    user = user.reloaded("Hardware").pick("Powercast P2110B")
    before = user.type("Height of the chargers", 40).sees("does not serve").press("Use this hardware").scenario
    assert user.press("Plan without it").sees("no device").scenario == before
    second = user.go_to("Hardware").type("Height of the chargers", 3).press("4 Plan").scenario
    assert (set(first.sites.z), set(second.sites.z)) == ({2.5}, {3})
    assert len(second.sites) == len(user.plan.chargers)
    assert [preset_in_use(one) for one in (first, second)] == ["aem40940-america", "p2110b-america"]


def test_skipped_steps_and_bad_files_leave_the_scenario_as_it_was():
    user = FormUser("Import", SMALL).press("Skip this step").press("Skip this step")
    for content, words in [
        (b"AC1032\x00" + bytes(99), "Save it as DXF"),
        (scanned_pdf()[:300], "The PDF is damaged"),
        (floor_dxf()[:9000], "The DXF file is damaged"),
        (b"\x89PNG\r\n\x1a\n" + bytes(99), "not a whole PNG"),
    ]:
        user.upload("drawing", content).sees(words)
    assert (user.press("Plan without it").scenario, user.workspace.settings.covers) == (SMALL, True)


def test_hardware_that_comes_first_is_kept_for_the_positions():
    user = FormUser("Hardware").press("Start my own floor").type("Height of the devices", 0.8)
    user.choose("It reports", "every second").press("Use this hardware")
    scenario = user.go_to("Import").upload("tags.csv", TAGS).press("Use these positions").scenario
    assert (scenario.antenna.beam_deg, set(scenario.devices.z), set(scenario.devices.demand)) == (60, {0.8}, {0.0337})
    assert not scenario.walls  # The sample that was open has some.


def test_the_users_own_sites_are_aimed_for_the_usual_beam():
    mine = make([(4, 2), (14, 2), (30, 30)], [(2, 2), (12, 3)], 0.005, units=FRIIS_UNITS)
    user = FormUser("Hardware", mine).sees("no aim yet").type("Height of the chargers", 1).press("4 Plan")
    assert (user.scenario.sites.xy.tolist(), user.plan.working) == (mine.sites.xy.tolist(), 2)


def test_without_a_list_what_is_typed_survives_a_reload_and_holds_for_later_points():
    user = FormUser("Import").press("I have no list").type("Each device needs", 20).type("Height of the devices", 1.5)
    user.type("Height of the chargers", 3.5).press("Use this hardware").upload("house.pdf", house_pdf())
    user = user.sees("14.3 × 10.3 m").press("Use these walls").reloaded("Drawing")
    user.send("add", kind="devices", at=[4, 4]).choose("Area", "Kitchen").type("Spacing", 3).press("Fill this area")
    scenario = user.go_to("").send("fill", box=[[3, 10], [7, 12.5]]).press("Place them for me").sees("Expect").scenario
    assert room_names(scenario.rooms, scenario.devices.xy) == ["Living room", "Kitchen", "Kitchen", "Guest room"]
    assert (set(scenario.devices.demand), set(scenario.devices.z), set(scenario.sites.z)) == ({0.02}, {1.5}, {3.5})
    assert user.workspace.settings.chance == 0.9


def test_the_steps_speak_of_the_greatest_need_and_in_feet_and_walls_are_clicked_or_traced():
    tags = "id,x (ft),y (ft),demand (µW)\na,5,5,10\nb,40,8,20\nc,20,30,80\n".encode()
    user = FormUser("Import").upload("tags.csv", tags).sees("3 devices and")
    assert "The paper's model" not in user.text
    user.press("Use these positions").sees("serves the neediest device (80 µW)").press("Use this hardware")
    user.upload("house.dxf", floor_dxf()).sees("centimetres (65.6 × 39.4 ft)")
    assert '"ticksuffix":" ft"' in user.view("layers")["figure"]
    user.choose("The drawing is in", "cm, which").choose("WALL is made of", "Brick")
    user.click_chart("layers", 12 / 0.3048, 4.1 / 0.3048).choose("Glazing", "Glass")
    walls = user.press("Use these walls").scenario.walls
    assert {(wall.material, wall.loss_db) for wall in walls} == {("Brick", 6), ("Glass", 2)}
    user.upload("floor.pdf", scanned_pdf()).choose("The next wall is made of", "Concrete")
    user.send("wall", points=[[30, 10], [30, 25]])
    assert user.press("Make the plan").sees("Expect").scenario.walls[-1].material == "Concrete"


def test_the_styles_names_and_pages_of_a_pdf():
    scan = stream(b"\xff\xc0", b"/Subtype/Image/Width 2/Height 1/ColorSpace/DeviceGray/BitsPerComponent 8")
    resources = b"/Resources<</XObject<</X 3 0 R>>/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>"
    pages = sheet(FLAT, b"Scale 1:100", b"Lounge"), sheet(solid(0.2, [(0, 4), (9, 4)])), b"q 800 0 0 500 9 9 cm /X Do Q"
    user = FormUser("Drawing", Scenario(units=Units("m", "mW")))
    user.upload("plan.pdf", pdf(*pages, size=(842, 595), page=resources, extra=scan)).sees("12.3 × 8.3 m")
    user.click_chart("layers", 11, 0.53).sees("0.2 pt black is made of").click_chart("layers", 11, 0.53)
    user.press("Use these walls").sees("Names of the 3 rooms").type("Its name", "<b>Den</b>")
    assert [room.name for room in user.scenario.rooms] == ["<b>Den</b>", "Room 1", "Room 2"]

    user.choose("Page of the PDF", "Page 2").type("Height, m", "5' 6\"").press("Use these walls")
    (wall,) = user.sees("Removed the").scenario.walls
    assert (wall.height, wall.thickness) == pytest.approx((1.6764, 0.2))

    scanned = user.choose("Page of the PDF", "Page 3").sees("This page is a scan").scenario
    assert (scanned.walls, scanned.rooms, scanned.storey) == ((), (), "Page 3") and scanned.floor_plan


def test_the_plan_is_made_with_the_walls_that_are_being_chosen():
    user = FormUser("Import").upload("tags.csv", TAGS).press("Use these positions").press("Use this hardware")
    user.upload("house.dxf", floor_dxf()).choose("The drawing is in", "cm, which").press("4 Plan").sees("Expect")
    assert user.scenario.walls
