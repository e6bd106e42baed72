"""The buyer's questions, asked in the app."""

import pytest
from playwright.sync_api import expect

from chargerplace import cover
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.editing import set_heights
from chargerplace.scenario.ground import Field
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.units import Units
from tests.floors import RADIO
from tests.helpers import make

HEADLINE = ".cp-headline"


def test_each_goal_shows_its_own_controls_and_neither_sounds_better_than_it_is(visit):
    user = visit().sees("but 25 of 68 devices get too little").type("Power budget", 20_000)
    user.sees("need not be the cheapest").press("Find the fewest chargers").sees("make all 68 devices work", HEADLINE)
    assert not user.page.get_by_text("Power budget").count()
    expect(user.page.locator(".st-key-controls")).to_be_in_viewport(ratio=1)
    user.type("Most chargers to buy", 3, "textbox").sees("3 new chargers", HEADLINE).sees(
        "Left out by the spending limit"
    )
    user.type("Price of a charger", -1, "textbox").sees("must not be negative")
    user.type("Price of a charger", 80, "textbox").sees("Cost240").type("Most to spend", 3, "textbox").sees(
        "The limit of 3 buys no charger: the cheapest costs 80"
    )
    user.type("Most to spend", "", "textbox").sees("make all 68 devices work", HEADLINE)
    assert user.press("Most power", "radio").sees("of demand met").scenario.budget == 20_000
    assert not user.page.get_by_text("Place them for me").count()


def test_every_step_of_the_manuals_demo_changes_the_answer(visit):
    user = visit().press("Open").press("what to buy").sees("14 chargers make all 68").sees("€3,840")
    user.sees("Real links vary").sees("Losing the charger at 'cold store'").sees("of the ICNIRP public limit")
    user.drag((31.8, 7.6), (46.5, 24.5)).sees("15 chargers make all 68", HEADLINE).tool("Undo")
    user.type("Safety margin", 3).sees("make 66 of 68", HEADLINE).sees("Not safe: 'door sensor 2'")
    before = user.scenario
    placed = user.press("Place them for me").sees("14 chargers make all 68", HEADLINE).sees("positions tried").saved
    assert placed.plan.site_levels[len(before.sites) :].all()
    assert user.tool("Undo").scenario == before
    user.tool("Redo").press("Compare", "link").sees("What does each charger buy?")
    cost, working = user.graph("[graph.data[0].x.at(-4), graph.data[0].y.at(-4)]", ".cp-chart")
    user.click((cost, working), within=".cp-chart").press("Planner", "link").sees(f"make {working} of 68", HEADLINE)
    assert user.saved.document.settings.max_cost == cost
    assert f"make {working} of 68 devices work" in user.press("Save").download("Report").decode()


def test_a_site_is_aimed_with_its_handle_and_priced_and_a_device_made_critical(visit):
    floor = make([(10, 10)], [(10, 14)], 0.05, model=RADIO, antenna=Antenna(50), field=Field(20, 20))
    user = visit(document=Document(set_heights(floor, "sites", 2), Settings(goal="cover"))).sees("No beam points there")
    user.click((10, 10)).drag((10 + 0.6 * RADIO.radius(4), 10), (10, 14)).sees("1 charger makes the device work")
    assert (user.scenario.sites.aim_deg[0], user.scenario.sites.tilt_deg[0]) == pytest.approx((90, 27), abs=1)
    user.type("Price at this site", 75, "textbox").sees("Cost75", ".cp-facts")
    user.click((10, 14)).sees("dB to spare", ".st-key-inspector").toggle("Critical: served first").sees("1 of 1 work")
    user.toggle("Field and model").type("Height of all devices", 1).type("Beam width", 0, "textbox").sees("above 0")
    assert (user.scenario.devices.z.tolist(), user.scenario.antenna) == ([1], Antenna(50))
    assert user.saved.plan.to_dict() == cover(user.scenario).to_dict()


def test_the_theme_menu_leaves_with_the_top_of_the_page(visit):
    user = visit().press("Edit sites", "tab")
    user.page.get_by_text("Type in the last row").scroll_into_view_if_needed()
    expect(user.page.get_by_test_id("stMainMenu")).not_to_be_in_viewport()


def test_placing_again_replaces_the_last_try_and_an_installed_charger_keeps_its_level(visit):
    floor = make([], [(2, 2), (8, 2)], 0.1, model=RADIO, units=Units("m", "mW"), field=Field(10, 10))
    user = visit(document=Document(floor, Settings(goal="cover"))).sees("no sites yet").press("Place them for me")
    assert user.sees("1 charger makes all 2").scenario.sites.z.tolist() == [2.5]
    placed = user.type("Height, m", 3).press("Place them for me").saved
    assert placed.document.scenario.sites.z.tolist() == [3]
    user.click(placed.document.scenario.sites.xy[0]).choose("Status", "Installed").sees("0 new chargers and the 1")
    assert user.saved.plan.levels == placed.plan.levels
    user.type("Most chargers", "2.000", "textbox").sees("mean 2000 or 2?")
