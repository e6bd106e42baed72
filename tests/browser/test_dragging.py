"""The plan follows the hand."""

import pytest
from playwright.sync_api import expect

from chargerplace.scenario.ground import Field, Wall
from tests.helpers import make

FLOOR = make(
    [(50, 50), (250, 250)], [(55, 50)], budget=50, field=Field(300, 300), walls=(Wall([(150, 0), (150, 99)], 40),)
)
CHARGER = "graph.data.find((trace) => trace.name === 'Charger')?.x[0]"


def hold(user, start, *places):
    user.page.mouse.move(*user.at(*start))
    user.page.mouse.down()
    for place in places:
        user.page.mouse.move(*user.at(*place), steps=8)


def test_the_plan_flips_before_the_button_is_released_and_the_drag_is_one_step(visit):
    user = visit(document=FLOOR)
    hold(user, (55, 50), (150, 200))
    user.sees("0% of demand met").sees("1 of 1 device gets too little")
    user.page.mouse.move(*user.at(245, 250), steps=20)
    user.sees("100% of demand met")
    user.page.wait_for_function(f"((graph) => {CHARGER})(document.querySelector('.cp-field .cp-graph')) === 250")
    box = user.page.locator(".cp-overlay circle.cp-pending").bounding_box()
    assert (box["x"] + 5, box["y"] + 5) == pytest.approx(user.at(245, 250), abs=2)
    assert user.scenario == FLOOR
    user.page.mouse.move(*user.at(240, 245))
    user.page.mouse.up()
    assert user.settle().scenario.devices.xy[0] == pytest.approx((240, 245), abs=1)
    assert (user.tool("Undo").scenario, user.graph(CHARGER)) == (FLOOR, 50)


def test_a_wall_is_followed_too_and_a_cancelled_drag_leaves_no_trace(visit):
    user = visit(document=FLOOR.replace(devices=make([], [(70, 50)], 0.01).devices))
    before = user.scenario
    hold(user, (150, 30), (60, 30))
    user.sees("0% of demand met").sees("gets too little")
    user.page.keyboard.press("Escape")
    user.page.mouse.move(*user.at(62, 40))
    user.page.mouse.up()
    assert user.settle().sees("100% of demand met").scenario == before


def test_the_budgets_slider_is_followed_and_is_one_step(visit):
    user = visit().sees("5,000 of 5,000 mW")
    slider = user.page.get_by_role("slider", name="Slide the budget")
    box = slider.bounding_box()
    user.page.mouse.move(box["x"] + 0.2 * box["width"], box["y"] + box["height"] / 2)
    user.page.mouse.down()
    user.page.mouse.move(box["x"], box["y"] + 5, steps=10)
    user.sees("750 of 750 mW")
    assert user.scenario.budget == 5000
    user.page.mouse.up()
    expect(user.settle().page.get_by_role("spinbutton", name="Power budget")).to_have_value("750")
    for _ in range(2):
        slider.press("ArrowRight")
    assert user.settle().scenario.budget == 1250
    assert user.tool("Undo").tool("Undo").tool("Undo").scenario.budget == 5000
    expect(slider).to_have_value("20")
