"""The buyer's questions, asked in the app."""

import re

import pytest
from playwright.sync_api import expect

from chargerplace import cover
from chargerplace.analysis.buying import answer
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.editing import set_heights
from chargerplace.scenario.ground import Field
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.units import Units
from tests.floors import RADIO
from tests.helpers import ROOT, make

HEADLINE = ".cp-headline"


def test_the_manuals_demo_goes_from_a_chance_to_readings_a_mended_plan_and_the_report(visit):
    user = visit().press("Open").press("what to buy").sees("16 chargers", HEADLINE).sees("Losing charger")
    user.choose("How sure?", "On paper").sees("14 chargers. Expect 57 of 68", HEADLINE).press("Plan for 90%")
    count = len(user.press("Place them for me").sees("15 chargers", HEADLINE).saved.plan.bought)
    user.press("These are installed").sees(f"0 new chargers. With the {count} installed", HEADLINE)
    before = user.press("Measure and mend", "tab").scenario
    box = user.page.get_by_role("textbox", name="Each device's id")
    box.fill("shelf tag 99, 1")
    expect(user.press("Use these readings").sees("'shelf tag 99'") and box).to_have_value("shelf tag 99, 1")
    box.fill(re.search(r"```text\n(.*?)```", (ROOT / "docs" / "buying.md").read_text(), re.DOTALL)[1])
    user.press("Use these readings").sees("2 fall short").sees(f"Add charger {count + 1}").sees("below the prediction")
    assert (user.scenario.model, user.scenario.scatter_db) == (before.model, None)
    assert user.press("Use this for the other links").scenario.model.alpha < before.model.alpha
    user.page.locator(".cp-field").scroll_into_view_if_needed()
    user.click(before.devices.xy[before.devices.index["scanner 8"]]).type("Measured", "20 uW", "textbox")
    plan = user.sees("3 fall short").saved.plan
    user.press("The bill", "tab").type("A receiver", 12, "textbox").sees(f"Up front€{plan.cost + 68 * 12:,.0f}")
    assert user.saved.plan.to_dict() == plan.to_dict()
    user.page.set_default_timeout(120_000)  # The report makes other plans for comparison.
    report = user.download("Report").decode()
    assert all(words in report for words in (answer.headline(plan)[1], "68 × €12", f"Charger {count + 1} <span>"))


def test_a_click_on_either_curve_makes_its_point_the_plan(visit):
    floor = make([(3, 5)], [(0, 0), (6, 0)], 0.05, model=RADIO, units=Units("m", "mW"), field=Field(8, 8, -1, -1))
    user = visit(document=Document(floor, Settings(goal="cover", max_cost=1))).press("What certainty costs", "tab")
    user.page.locator(".cp-chart").scroll_into_view_if_needed()
    curve = user.sees("Your plan", ".cp-chart").graph("graph.data[1].y", ".cp-chart")
    user.click((5, curve[5]), within=".cp-chart").sees("each has at least 99%", HEADLINE).sees("past your limit")
    assert user.saved.plan.cost == user.saved.document.settings.max_cost == curve[5] > 1
    assert user.graph("graph.data[1].y", ".cp-chart") == curve
    user.click((0, 1), within=".cp-chart").sees("the weakest has", HEADLINE)
    assert user.scenario.sites == floor.sites
    user.press("Compare", "link").sees("keeps to the sites").click((0, 0), within=".cp-chart")
    user.press("Planner", "link").sees("0 chargers.", HEADLINE).type("Most chargers", "", "textbox")
    user.toggle("Survive any one charger's failure").sees("It depends on one charger")


def test_a_site_is_aimed_with_its_handle_and_priced_and_a_device_made_critical(visit):
    floor = make([(10, 10)], [(10, 14)], 0.05, model=RADIO, antenna=Antenna(50), field=Field(20, 20))
    user = visit(document=Document(set_heights(floor, "sites", 2), Settings(goal="cover"))).sees("No beam points there")
    user.click((10, 10)).drag((10 + 0.6 * RADIO.radius(4), 10), (10, 14)).sees("1 charger. The device has a chance")
    assert (user.scenario.sites.aim_deg[0], user.scenario.sites.tilt_deg[0]) == pytest.approx((90, 27), abs=1)
    user.type("Price at this site", 75, "textbox").sees("Cost75", ".cp-facts")
    user.click((10, 14)).sees("dB to spare", ".st-key-inspector").toggle("Critical: served first").sees(
        "Weakest critical"
    )
    user.toggle("Field and model").type("Height of all devices", 1).type("Beam width", 0, "textbox").sees("above 0")
    assert (user.scenario.devices.z.tolist(), user.scenario.antenna) == ([1], Antenna(50))
    assert user.saved.plan.to_dict() == cover(user.scenario).to_dict()


def test_placing_again_replaces_the_last_try_and_an_installed_charger_keeps_its_level(visit):
    floor = make([], [(2, 2), (8, 2)], 0.1, model=RADIO, units=Units("m", "mW"), field=Field(10, 10))
    user = visit(document=Document(floor, Settings(goal="cover"))).sees("no sites yet").press("Place them for me")
    assert user.sees("of 2 devices to work").scenario.sites.z.tolist() == [2.5]
    placed = user.type("Height, m", 3).press("Place them for me").saved
    assert placed.document.scenario.sites.z.tolist() == [3]
    user.click(placed.document.scenario.sites.xy[0]).choose("Status", "Installed").sees("0 new chargers. With the 1")
    assert user.saved.plan.levels == placed.plan.levels
