"""The app without a mouse, without colour or sight, and under a finger."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from chargerplace.scenario.ground import Field
from tests.helpers import make

PAGES = ["", "Import", "Compare", "Course", "Step_through"]
OURS = '[class^="cp-"], [class*=" cp-"]'
SMALL_TARGETS = """() =>
    [...document.querySelectorAll('.st-key-menu a, .st-key-page :is(button, a, summary, select, input)')]
    .filter((one) => one.checkVisibility({ visibilityProperty: true }))
    .filter((one) => !one.matches('input:not([type=range]), p:not([class]) a, [data-testid=stElementToolbar] *'))
    .filter((one) => Math.min(one.offsetWidth, one.offsetHeight) < 36)
    .map((one) => one.outerHTML.slice(0, 160))"""


def test_the_field_is_worked_by_keyboard(visit):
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


def test_axe_finds_no_serious_fault_in_our_markup_and_a_finger_hits_every_control(visit):
    user, faults = visit(has_touch=True), []
    for path in PAGES:
        user.open(path)
        if not path:
            user.click((7, 32.5))
        faults += [(path, "small", target) for target in user.page.evaluate(SMALL_TARGETS)]
        assert user.page.locator("h1").count() == 1, path
        for scheme, ink in (("dark", "rgb(228, 232, 240)"), ("light", "rgb(29, 36, 51)")):
            user.page.emulate_media(color_scheme=scheme)
            expect(user.page.locator("h1")).to_have_css("color", ink)
            found = Axe().run(user.settle().page, context=OURS).response["violations"]
            serious = (one for one in found if one["impact"] in ("serious", "critical"))
            faults += [(path, scheme, one["id"], node["html"][:160]) for one in serious for node in one["nodes"]]
    assert not faults, "\n".join(map(str, faults))
