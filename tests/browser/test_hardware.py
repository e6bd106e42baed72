"""Real hardware, and the units of the user's numbers."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from chargerplace import Scenario
from chargerplace.files.samples import sample
from chargerplace.scenario.presets import preset_in_use
from chargerplace.scenario.units import Units
from tests.helpers import make


def from_planner(user):
    return user.toggle("Field and model").press("Use real hardware", "link")


def other(user):
    user.page.get_by_text("From a data sheet, from measurements").click()
    return user.settle()


def test_hardware_from_a_preset_and_from_readings(visit):
    user = from_planner(visit(document=Scenario())).sees("second-hand")
    user.toggle("Europe").toggle("e-peas AEM40940").page.get_by_text("aimed at its charger").click()
    user.settle().choose("What is the device?", "E-paper").choose("It is updated", "4 times a day")
    scenario = user.press("Use this hardware").scenario
    assert (scenario.units, preset_in_use(scenario)) == (Units("m", "mW"), "aem40940-europe-aimed")
    assert scenario.defaults.demand_uw == pytest.approx(0.31e6 / 21_600, abs=0.05)
    sheet = scenario.model
    other(user.open("Hardware")).toggle("From measurements").press("Fill in made-up readings").sees("Typical error")
    assert user.graph("graph.data.at(-1).name", ".cp-chart") == "Residuals"
    user.type("Distance and received", "10,0.2\n20,0.05\n40,0.012\n", "textbox")
    user.toggle("Ids of devices").sees("go by device").choose("first column", "Distances").toggle("Several")
    expect(user.sees("too cheap").page.get_by_role("button", name="Use this hardware")).to_have_count(0)
    user.choose("How many chargers", "One").toggle("What the rectifier delivers")
    user.page.wait_for_function("document.querySelector('.cp-chart .cp-graph')._fullLayout.xaxis.range[1] > 40")
    fitted = user.press("Use this hardware").scenario.model
    assert fitted != sheet == replace(fitted, alpha=sheet.alpha, beta=sheet.beta)
    assert other(user.open("Hardware")).toggle("The paper's constants").press("Use this").scenario.model.is_papers


def test_new_hardware_leaves_demands_heights_and_budget_alone_unless_asked(visit):
    user, before = other(from_planner(visit())).type("Transmit power", 2000), sample("warehouse").document.scenario
    user.toggle("The model's constants and the power budget").page.get_by_text("to buy as many levels").click()
    asked = user.settle().type("Each device needs", 50).press("Use this hardware").scenario
    assert (asked.budget, set(asked.devices.demand)) == (10_000, {0.05})
    after = (
        other(from_planner(user.open(document=before))).type("Transmit power", 2000).press("Use this hardware").scenario
    )
    assert (after.budget, after.devices, after.sites) == (before.budget, before.devices, before.sites)
    assert after.model.p_min == 500


def test_feet_stay_feet_an_unknown_unit_is_asked_for_and_the_sheet_survives_a_reload(visit):
    mine = make([(0, 0), (90, 0)], [(15, 0), (75, 0)], 0.05, 2000, units=Units("ft"))
    user = other(visit("Hardware", mine)).sees("not in use").sees("Which units are your numbers in?")
    expect(user.page.get_by_role("button", name="Use this hardware")).to_have_count(0)
    user.choose("The demands and the budget", "mW").type("Frequency", 868).press("Use this hardware")
    real = user.scenario
    assert (real.units, real.devices, real.sites, real.budget) == (Units("ft", "mW"), mine.devices, mine.sites, 2000)
    other(user.open("Hardware")).sees("This data sheet is in use")
    expect(user.page.get_by_role("spinbutton", name="Frequency")).to_have_value("868")
    user.press("Planner", "link").toggle("Field and model").choose("Length unit", "cm").sees("become?")
    assert user.scenario == real
    assert user.press("convert the numbers").scenario.sites.xy[1, 0] == pytest.approx(2743.2)
