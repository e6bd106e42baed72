"""The app without a mouse."""

import pytest
from playwright.sync_api import expect

from chargerplace.scenario.ground import Field
from tests.helpers import make


def test_the_field_and_the_menus_are_worked_by_keyboard(visit):
    user = visit(document=make([(100, 100)], [(110, 100), (280, 280)], field=Field(300, 300)))
    field = user.page.locator(".cp-field")

    def press(*keys):
        for key in keys:
            user.page.keyboard.press(key)
        return user.settle()

    press("Tab", "Enter")
    expect(field).to_be_focused()
    press("n", "n", "n", "Shift+N").sees("Device s1").sees("Utility 0.02").sees("device s1 at 110, 100", ".cp-field")
    assert press("n", "Delete").sees("100% of demand met").scenario.devices.ids == ("s1",)
    (x, y), (_, above) = press(
        "s", "Enter", "Shift+ArrowUp", "Escape", *["ArrowDown"] * 2, "d", "Enter"
    ).scenario.positions[[-1, 1]]
    assert (x, y) == pytest.approx((280, 280), abs=1)
    assert above > 285
    expect(user.page.get_by_role("status").filter(has_text="of demand met")).to_have_attribute("aria-live", "polite")

    for menu in ("Save", "Open", "Open"):
        opener = user.page.get_by_role("button", name=menu).first
        opener.press("Enter")
        expect(user.settle().page.locator("[data-testid=stPopoverBody] :focus")).to_have_count(1)
        user.page.keyboard.press("Tab")
        expect(user.page.locator("[data-testid=stPopoverBody] :focus")).to_have_count(1)
        user.page.keyboard.press("Escape")
        user.settle()
        expect(opener).to_be_focused()
