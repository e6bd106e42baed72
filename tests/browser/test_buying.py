"""The buyer's questions, asked in the app."""

import re

from playwright.sync_api import expect

from chargerplace.analysis.buying import answer
from tests.helpers import ROOT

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
    user.press("The bill", "tab").type("Price of a receiver", 12, "textbox").sees(
        f"Up front€{plan.cost + 68 * 12:,.0f}"
    )
    assert user.saved.plan.to_dict() == plan.to_dict()
    user.page.set_default_timeout(120_000)  # The report makes other plans for comparison.
    report = user.download("Report").decode()
    assert all(words in report for words in (answer.headline(plan)[1], "68 × €12", f"Charger {count + 1} <span>"))
