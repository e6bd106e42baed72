"""The Planner's layout, its tables and its keys."""

from playwright.sync_api import expect

from chargerplace.scenario.ground import Field, FloorPlan
from chargerplace.scenario.units import Units
from tests.helpers import HOSTILE, SMALL, hostile_scenario
from tests.test_lining_up import marked_picture


def test_the_first_screen_shows_a_solved_sample_without_scrolling(visit):
    user = visit().sees("Proven optimal").sees("more than the paper's TCA")
    for part in (".cp-field", ".cp-headline", ".cp-served", ".st-key-controls"):
        expect(user.page.locator(part)).to_be_in_viewport(ratio=1)
    expect(user.page.locator(".cp-cookie-warning")).to_have_count(0)
    assert user.page.locator(".cp-field").bounding_box()["width"] > 1366 / 2
    user.press("Least cost", "radio").sees("devices to work")
    expect(user.page.locator(".st-key-controls")).to_be_in_viewport(ratio=1)


def test_the_result_of_a_click_is_in_view_and_ctrl_z_works_anywhere(visit):
    user = visit()
    budget = user.page.get_by_role("spinbutton", name="Power budget")
    user.type("Power budget", 3000).page.keyboard.press("Control+z")
    expect(user.settle().sees("5,000 of 5,000").page.get_by_role("spinbutton", name="Power budget")).to_have_value(
        "5000"
    )
    user.type("Power budget", 4000).page.keyboard.type("7")
    user.page.keyboard.press("Control+z")
    expect(budget).to_have_value("4000")
    assert user.settle().scenario.budget == 4000

    expect(user.press("Utility", "tab").page.get_by_test_id("stDataFrame")).to_be_in_viewport(ratio=1)
    user.toggle("More options").press("Keep today's plan")
    expect(user.page.locator(".st-key-changing")).to_be_in_viewport(ratio=1)


def test_the_tables_edit_the_same_data_by_keyboard(visit):
    user = visit(document=SMALL).press("Edit devices", "tab").select_last_cell()
    enter = user.enter_in_cell
    # Each new demand shows in the share of demand that is met.
    enter("0.3").sees("15% of demand met")
    enter("0.4").sees("7% of demand met")
    assert user.settle().scenario.devices.demand.tolist() == [0.3, 0.4, 0.02]
    assert enter("-1").sees("Device 's3': demand must not be negative").scenario.devices.demand[2] == 0.02
    for tab in ("Utility", "Chargers", "Edit sites"):
        expect(user.press(tab, "tab").page.get_by_test_id("stDataFrame")).to_be_visible()
    expect(user.page.get_by_test_id("stMainMenu")).not_to_be_in_viewport()


def test_a_users_text_stays_text_everywhere(visit, tmp_path):
    picture = FloorPlan(marked_picture(), Field(40, 20))
    scenario = hostile_scenario().replace(units=Units("<i>m</i>", "**W** :red[x]"), floor_plan=picture)
    user, markup = (
        visit(document=scenario),
        "b:text-is('x'), a[href='b'], img[src='x'], .katex, em:text-is('z'), strong:text-is('W')",
    )
    for name, place in zip(HOSTILE, scenario.devices.xy, strict=True):
        user.page.mouse.move(*user.at(*place))
        user.sees(f"{name}Receives", ".hoverlayer")
    user.click(scenario.devices.xy[0]).sees(f"Device {HOSTILE[0]}").sees(scenario.name)
    assert "**W** :red[x]" in user.page.locator(".st-key-controls").inner_text().replace("\u2060", "")
    assert not user.page.locator(markup).count()
    (tmp_path / "report.html").write_bytes(user.press("Save").download("Report"))
    user.press("Compare", "link").sees(scenario.name)
    assert not user.page.locator(markup).count()
    user.open("Step_through?show=planner").sees(f"{HOSTILE[0]} at level 4")
    assert not user.page.locator(markup).count()
    assert not user.press("Guess first").sees(f"{HOSTILE[0]} at level 4 · cost").page.locator(markup).count()
    user.page.goto((tmp_path / "report.html").as_uri())
    expect(user.page.locator("#field :is(.scatterlayer, .imagelayer image), #curve .scatterlayer")).to_have_count(3)
    for name in HOSTILE:
        user.sees(name, "table")
    assert not user.page.locator(markup).count()
