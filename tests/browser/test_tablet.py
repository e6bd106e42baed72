"""The app under a finger, and without colour or sight."""

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.test_field import near
from tests.browser.visitor import new_page
from tests.helpers import SMALL

PAGES = dict.fromkeys(["Planner", "Plan my floor", "Compare", "Course"], "link") | {"Step-through": "button"}
OURS = '[class^="cp-"], [class*=" cp-"]'
SMALL_TARGETS = """() =>
    [...document.querySelectorAll('.st-key-menu a, .st-key-page :is(button, a, summary, select, input)')]
    .filter((one) => one.checkVisibility({ visibilityProperty: true }))
    .filter((one) => !one.matches('input:not([type=range]), p:not([class]) a, [data-testid=stElementToolbar] *'))
    .filter((one) => Math.min(one.offsetWidth, one.offsetHeight) < 36)
    .map((one) => one.outerHTML.slice(0, 160))"""


@pytest.fixture(scope="module")
def touch_page(browser):
    page = new_page(browser, has_touch=True)
    yield page
    page.context.close()


@pytest.fixture
def tablet(touch_page):
    touch_page.set_viewport_size({"width": 820, "height": 1180})
    return touch_page


def test_axe_finds_no_serious_fault_in_our_markup_and_a_finger_hits_every_control(visit, tablet):
    user, faults = visit(page=tablet).click((7, 32.5)), []
    for path, role in PAGES.items():
        user.press(path, role)
        faults += [(path, "small", target) for target in user.page.evaluate(SMALL_TARGETS)]
        assert user.page.locator("h1").count() == 1, path
        for scheme, ink in (("dark", "rgb(228, 232, 240)"), ("light", "rgb(29, 36, 51)")):
            user.page.emulate_media(color_scheme=scheme)
            expect(user.page.locator("h1")).to_have_css("color", ink)
            found = Axe().run(user.settle().page, context=OURS).response["violations"]
            serious = (one for one in found if one["impact"] in ("serious", "critical"))
            faults += [(path, scheme, one["id"], node["html"][:160]) for one in serious for node in one["nodes"]]
    assert not faults, "\n".join(map(str, faults))


def test_the_field_is_worked_by_touch(visit, tablet):
    tablet.emulate_media(color_scheme="dark")
    user = visit(document=SMALL, page=tablet)
    session = user.page.context.new_cdp_session(user.page)

    def swipe(*fingers):
        paths = [np.linspace(user.at(*start), user.at(*end), 6) for start, end in fingers]
        for step in range(6):
            points = [{"x": path[step][0], "y": path[step][1], "id": k} for k, path in enumerate(paths)]
            session.send(
                "Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": points}
            )
            user.page.wait_for_timeout(40)
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return user.settle()

    user.page.get_by_role("button", name="Site", exact=True).tap()
    user.page.touchscreen.tap(*user.at(250, 40))
    assert user.settle().scenario.sites.xy[2:] == near([(250, 40)])
    assert swipe(((40, 250), (80, 220))).scenario.devices.xy[2] == near((80, 220))
    before = user.view
    assert swipe(((30, 30), (60, 30))).view[0] == pytest.approx(before[0] - 30, abs=2)
    after = swipe(((140, 260), (120, 260)), ((180, 260), (200, 260))).view
    assert after[1] - after[0] == pytest.approx((before[1] - before[0]) / 2, rel=0.05)
    assert len(user.scenario.sites) == 3
    assert user.page.evaluate("document.documentElement.scrollWidth") == 820
    assert user.graph("graph.layout.font.color") == "#e4e8f0"


def test_no_button_is_covered_or_covers_the_preview(visit, tablet):
    user = visit("Import", page=tablet).upload("a.csv", b"x,y\n1,2\n9,9\n")
    plot, buttons = (user.page.locator(f".cp-chart .cp-{part}").bounding_box() for part in ("plot", "corner"))
    assert buttons["y"] >= plot["y"] + plot["height"]
    user.page.get_by_test_id("stDataFrame").tap()
    user.page.get_by_role("button", name="Remove the file").tap(timeout=10_000)
    expect(user.page.get_by_test_id("stDataFrame")).to_have_count(0)
