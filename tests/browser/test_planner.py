"""The Planner's controls, and work that must not be lost."""

import io
import json
import sys
from dataclasses import replace

import openpyxl
from playwright.sync_api import expect

from chargerplace import solve
from chargerplace.files import links
from chargerplace.files.documents import document_bytes, open_bytes
from chargerplace.files.samples import sample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.units import Units
from tests.helpers import HOSTILE, SMALL, hostile_scenario
from tools.browser import free_port, server


def test_the_first_screen_shows_a_solved_sample_without_scrolling(visit):
    user = visit().sees("Proven optimal").sees("more than the paper's TCA")
    for part in (".cp-field", ".cp-headline", ".cp-served", ".st-key-controls"):
        expect(user.page.locator(part)).to_be_in_viewport(ratio=1)
    assert user.page.locator(".cp-field").bounding_box()["width"] > 1366 / 2
    user.press("Least cost", "radio").sees("devices to work")
    expect(user.page.locator(".st-key-controls")).to_be_in_viewport(ratio=1)


def test_controls_follow_the_algorithm_and_survive_a_page_switch(visit):
    user = visit(document=SMALL).toggle("More options")
    assert not user.page.get_by_text("Level of every charger").count()
    user.choose("Algorithm", "GPA").choose("Level of every charger", "3").type("Power budget", 150).type(
        "Power levels", 5
    )
    assert not user.page.get_by_text("Keep each site's own level").count()
    user.type("Power budget", -5).sees("The budget must not be negative")
    user.press("Compare", "link").press("Planner", "link")
    expect(user.page.get_by_role("spinbutton", name="Power budget")).to_have_value("150")
    assert (user.saved.document.settings, user.scenario.model.max_level) == (Settings("gpa", 3), 5)
    assert list(user.saved.plan.levels.values()) == [3]
    user.choose("Algorithm", "Largest gain").tool("Level").click((100, 100))
    assert user.scenario.sites.level.tolist() == [2, 1]


def test_manual_mode_scores_and_brings_back_only_a_plan_that_the_user_made(visit):
    switch = "Set the levels myself"
    user = visit(document=SMALL).toggle("More options").toggle(switch).toggle(switch)
    user.type("Power budget", 50).toggle(switch)
    assert user.saved.document.manual == solve(SMALL.replace(budget=50)).levels != solve(SMALL).levels
    user.press("All off").toggle(switch).toggle(switch).sees("levels that you set earlier")
    assert user.saved.document.manual == {}
    user.click(*[(100, 100)] * 4, (200, 200)).sees("over the budget by 200").sees("Best (ours)", ".st-key-results")
    assert user.sees("Your plan").saved.document.manual == {"c1": 4, "c2": 1}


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
    assert "Utility (mW)" in user.download("Download this table").decode().splitlines()[0]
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


def test_save_open_export_and_share(visit, tmp_path):
    user = visit().press("Save")
    content, warehouse = user.download("Save the scenario file"), sample("warehouse").document
    assert open_bytes(content, "saved").document == warehouse
    assert openpyxl.load_workbook(io.BytesIO(user.download("Both (xlsx)"))).sheetnames == ["chargers", "devices"]
    assert user.download("Devices (CSV)").count(b"\n") == len(warehouse.scenario.devices) + 1
    assert json.loads(user.download("Map (GeoJSON)"))["type"] == "FeatureCollection"

    (tmp_path / "report.html").write_bytes(user.download("Report"))

    user.open("?scenario=nonsense").sees("The link is damaged").sees("Warehouse")
    plan, slow = solve(SMALL, "tca"), Document(SMALL, Settings(time_limit=600))
    saved = document_bytes(slow, replace(plan, bound=2 * plan.quality))
    user.press("Open").press("File", "tab").upload("good.json", saved).sees("Within 50.0% of the best possible")
    user.press("Open").press("File", "tab").upload("bad.json", content.replace(b'"demand": 0.08', b'"demand": NaN', 1))
    assert user.sees("Device 'shelf tag 1': demand must be a finite number").saved.document == slow
    link = user.press("Save").page.get_by_test_id("stCode").inner_text().strip()
    assert links.unpack(link.removeprefix(f"{user.address}/?scenario=")).document == slow

    user.page.goto((tmp_path / "report.html").as_uri())
    expect(user.page.locator("#field .imagelayer image, #curve .scatterlayer")).to_have_count(2)


def test_a_users_text_stays_text_everywhere(visit, tmp_path):
    scenario = hostile_scenario().replace(units=Units("<i>m</i>", "**W** :red[x]"))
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
    for page, words in (("Compare", scenario.name), ("Step_through?show=planner", f"{HOSTILE[0]} at level 4")):
        user.open(page).sees(words)
        assert not user.page.locator(markup).count()
    user.page.goto((tmp_path / "report.html").as_uri())
    for name in HOSTILE:
        user.sees(name, "table")
    assert not user.page.locator(markup).count()


def test_a_reload_and_a_restart_bring_back_each_visitors_own_work(visit, tmp_path):
    port = free_port()
    command = [sys.executable, "-m", "chargerplace", "app", "paper-small", "--no-browser", "--port"]
    with server(tmp_path, command, port) as address:
        user = visit(server=(address, tmp_path)).sees("The paper's small size").tool("Site").click((150, 150))
        mine = user.choose("Algorithm", "TCA").saved.document
        user.page.reload()
        assert user.settle().saved.document == mine
        cookies, own = user.page.context.cookies(), user.page.url
        user.page.context.clear_cookies()
        assert user.open("?" + own.split("?")[1]).saved.document == sample("paper-small").document
        user.page.context.add_cookies(cookies)
        user.open("?" + own.split("?")[1]).tool("Site").click((50, 50))
    with server(tmp_path, command, port):
        expect(user.page.get_by_test_id("stApp")).to_have_attribute(
            "data-test-connection-state", "CONNECTED", timeout=90_000
        )
        assert len(user.settle().click((250, 50)).scenario.sites) == 11


def test_suggested_sites_show_their_gain_before_they_are_added(visit):
    user = visit(document=SMALL).toggle("Suggest sites").sees("→ 100.0%")
    assert user.scenario == SMALL
    assert user.graph("graph.data.at(-1).name") == "Suggested"
    user.page.get_by_role("button", name="Add all").click()
    user.settle().sees("100% of demand met")
